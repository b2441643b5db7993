"""Times one case of bench/engine.ts in PyTorch. Takes the case as JSON, prints JSON."""

import json
import os
import statistics
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import torch

torch.set_num_threads(1)
case = json.loads(sys.argv[1])
dtype = getattr(torch, case["dtype"])


def filled(shape, scale):
    """The same numbers as `filled` in cases.ts."""
    index = torch.arange(torch.Size(shape).numel(), dtype=torch.float64)
    return (torch.sin(index * index + 1) * scale).reshape(shape).to(dtype)


def network_step(sizes, activation, points):
    x = filled([points, sizes[0]], 1)
    layers = [
        (filled([a, b], a**-0.5).requires_grad_(), filled([b], 0.1).requires_grad_())
        for a, b in zip(sizes, sizes[1:])
    ]

    def step():
        h = x
        for weights, bias in layers[:-1]:
            h = activation(torch.addmm(bias, h, weights))
        loss = torch.addmm(layers[-1][1], h, layers[-1][0]).square().mean()
        gradients = torch.autograd.grad(loss, [p for layer in layers for p in layer])
        return loss.item() + gradients[0][0, 0].item()

    return step


def product(size):
    a = filled([size, size], 1)
    b = filled([size, size], 0.5)
    return lambda: (a @ b)[0, 0].item()


if "sizes" in case:
    call = network_step(case["sizes"], getattr(torch, case["activation"]), case["points"])
else:
    call = product(case["size"])

times = []
end = time.perf_counter() + 2.5
while len(times) < 4 or time.perf_counter() < end:
    start = time.perf_counter()
    check = call()
    times.append(1000 * (time.perf_counter() - start))
milliseconds = statistics.median(times[len(times) // 4 :])
print(json.dumps({"milliseconds": milliseconds, "check": check}))
