"""Finds the peer's converged solutions, and its quickest order and mesh for each target.

    search.py reference NAME    writes bench/results/race/NAME.reference.json
    search.py settings NAME     writes bench/results/race/NAME.settings.json

The search goes by processor time, so it can share a machine.
"""

import itertools
import json
import sys
import time
from pathlib import Path

import numpy as np

import peer
import shapes

RESULTS = Path(__file__).parent.parent / "results" / "race"


def setting(order, near, far, growth):
    return {"order": order, "near": round(near, 4), "far": far, "growth": growth}


# A reference, and a coarser mesh whose difference from it shows how far it has converged.
REFERENCES = {
    "ellipsoid": (setting(4, 0.05, 0.16, 0.3), setting(4, 0.07, 0.22, 0.3)),
    "ring": (setting(4, 0.05, 0.16, 0.3), setting(4, 0.07, 0.22, 0.3)),
    "cube": (setting(4, 0.003, 0.25, 0.9), setting(4, 0.006, 0.3, 0.9)),
    "heat-sink": (setting(3, 0.05, 2, 0.6), setting(3, 0.1, 3, 0.6)),
}

# The targets; the first size near the interface; then orders, largest sizes and growths to combine.
SMOOTH = ((1e-3, 1e-4), 0.5, (3, 4, 2), (0.3, 0.5, 0.2), (0.3, 0.15, 0.6))
SEARCHES = {
    "ellipsoid": [SMOOTH],
    "ring": [SMOOTH],
    "cube": [
        ((1e-3,), 0.04, (4, 3), (0.35, 0.6), (1, 1.4)),
        ((1e-4,), 0.008, (4,), (0.3,), (0.9,)),
    ],
    "heat-sink": [((5e-3,), 40, (2, 3, 4, 1), (40, 15, 8), (1, 2, 0.5))],
}

# No series of meshes gains faster than this power of its time, so one that would have to is dropped.
BEST_RATE = 2.5


def relative_error(values, reference):
    return float(np.linalg.norm(values - reference) / np.linalg.norm(reference))


def save(name, kind, content):
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.{kind}.json").write_text(json.dumps(content, separators=(",", ":")) + "\n")


def find_reference(name):
    count = 0 if name == "heat-sink" else 2000
    points = np.random.default_rng(0).uniform(-1, 1, (count, 3)).round(3)
    fine, coarse = (peer.run(name, one, 1e-9)[2](points) for one in REFERENCES[name])
    content = {
        "setting": REFERENCES[name][0],
        "change": relative_error(coarse, fine),
        "points": points.ravel().tolist(),
        "values": [float(f"{value:.7g}") for value in fine],
    }
    save(name, "reference", content)


def quickest(name, targets, first, *choices):
    """Refines each combination near the interface, for as long as it may yet win a target."""
    reference = json.loads((RESULTS / f"{name}.reference.json").read_text())
    points = np.reshape(reference["points"], (-1, 3))
    best = {target: (200, None) for target in targets}

    for order, far, growth in itertools.product(*choices):
        near = min(first, far)
        while True:
            tried, near = setting(order, near, far, growth), near * 0.8
            try:
                seconds, _, sample = peer.run(name, tried, targets[-1] / 10, time.process_time)
            except Exception as failure:  # gmsh raises no narrower kind, and may turn a cell inside out.
                print(tried, failure, flush=True)
                if near < far / 8:
                    break
                continue
            error = relative_error(sample(points), reference["values"])
            print(tried, f"{seconds:.3f} s, {error:.2e}", flush=True)
            for target in targets:
                if error <= target and seconds < best[target][0]:
                    best[target] = (seconds, tried)
            hopes = (
                seconds < record and error * (seconds / record) ** BEST_RATE < target < error
                for target, (record, _) in best.items()
            )
            if not any(hopes):
                break
    return [{"target": target, "setting": best[target][1]} for target in targets]


def find_settings(name):
    save(name, "settings", [entry for search in SEARCHES[name] for entry in quickest(name, *search)])


if __name__ == "__main__":
    shapes.start()
    {"reference": find_reference, "settings": find_settings}[sys.argv[1]](sys.argv[2])
