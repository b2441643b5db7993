// The scheme cells on a porous image, beside PETSc's conjugate gradients with BoomerAMG, on one thread each.
//
//   images.ts IMAGE LABEL    that label conducts, and the first and last pages are held
//   --defaults               also BoomerAMG as PETSc sets it, which takes far more memory

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { HeapVector, Workspace } from "@jumpcut/autodiff/internal";
import { readImage } from "@jumpcut/geometry/internal";
import { conjugateGradients } from "../packages/nbm/src/grid/multigrid/conjugate-gradients.ts";
import { Aggregation } from "../packages/nbm/src/studies/images/aggregation.ts";
import { Cells } from "../packages/nbm/src/studies/images/cells.ts";
import { REDUCTION } from "../packages/nbm/src/studies/images/effective.ts";
import { pathsAlong } from "../packages/nbm/src/studies/images/percolation.ts";
import { cpuSecondsSince, peakMegabytes } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

interface Lap {
  /** Of the processor. */
  readonly seconds: number;
  readonly iterations: number;
  readonly residual: number;
  readonly conductivity: number;
  readonly megabytes: number;
}

const [file, label] = process.argv.slice(2);
const { shape, labels } = readImage(file);
const phases = new Uint8Array(labels.length).map((_, at) => Number(labels[at] === Number(label)));
const paths = pathsAlong(
  { shape, spacing: [1, 1, 1], phases, mu: Float64Array.of(0, 1), isPeriodic: false },
  2,
);

async function ourLap(): Promise<Lap> {
  const start = process.cpuUsage();
  const [cells, workspace] = [new Cells(paths, 2), new Workspace(1)];
  const cycle = new Aggregation(workspace, cells);
  const loads = new HeapVector(workspace, cells.count);
  cells.loadInto(loads.values);
  let iterations = 0;
  const onCycle = async (): Promise<void> => {
    iterations++;
  };
  const u = await conjugateGradients(workspace, cycle, loads, {
    reduction: REDUCTION,
    floor: 0,
    onCycle,
  });
  const [seconds, megabytes] = [cpuSecondsSince(start), peakMegabytes()];
  // The true residual, as the peer gives it.
  const product = new HeapVector(workspace, cells.count);
  cycle.matrix.multiply(u, product);
  cells.loadInto(loads.values);
  product.combine(-1, 1, loads);
  const residual = Math.sqrt(product.dot(product) / loads.dot(loads));
  const conductivity = cells.meanFluxes(u.values)[2];
  const lap = { seconds, iterations, residual, conductivity, megabytes };
  workspace.release();
  return lap;
}

function peerLap(residual: number, settings: "tuned" | "defaults"): Lap {
  const folder = mkdtempSync(join(tmpdir(), "jumpcut-"));
  try {
    writeFileSync(join(folder, "pores.raw"), paths.phases);
    const script = fileURLToPath(new URL("images/peer.py", import.meta.url));
    const words = [script, join(folder, "pores.raw"), ...shape, residual, settings].map(String);
    const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
    return JSON.parse(execFileSync("/usr/bin/python3", words, { encoding: "utf8", env }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const ours = await ourLap();
const laps = {
  jumpcut: ours,
  "PETSc, BoomerAMG tuned for 3D": peerLap(ours.residual, "tuned"),
  ...(process.argv.includes("--defaults") && {
    "PETSc, BoomerAMG by default": peerLap(ours.residual, "defaults"),
  }),
};
const rows = Object.entries(laps).map(([name, lap]) => [
  name,
  lap.conductivity.toPrecision(7),
  lap.residual.toExponential(1),
  lap.iterations,
  lap.seconds.toFixed(1),
  (lap.seconds / ours.seconds).toFixed(1),
  Math.round((lap.megabytes * 2 ** 20) / labels.length),
]);
const header = [
  "",
  "conductivity",
  "residual",
  "iterations",
  "CPU s",
  "time / ours",
  "peak bytes a voxel",
];
publish("images-peer", table(header, rows));
