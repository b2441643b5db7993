// Problems whose linear systems try multigrid, and the count of its cycles on them.

import { Workspace } from "@jumpcut/autodiff/internal";
import { latticeCover } from "../grid/adapt/survey.ts";
import { Geometry } from "../grid/cutting/geometry.ts";
import { assemble, residualOf } from "../grid/form/assemble.ts";
import { heldFunction } from "../grid/form/held.ts";
import type { System } from "../grid/form/system.ts";
import type { Order } from "../grid/functions/basis.ts";
import { uniformCells } from "../grid/mesh/first-cells.ts";
import { latticeOf } from "../grid/mesh/frame.ts";
import { LinearSolver } from "../grid/solver/linear.ts";
import { gridOf } from "../grid/solver/solved.ts";
import { pose } from "../problem/pose.ts";
import type { KnownProblem } from "./known/known.ts";

type Problem = KnownProblem["problem"];

const CUBE = { min: [-1, -1, -1], max: [1, 1, 1] } as const;
const FIELD = { others: { value: "x + y / 2" } } as const;
const AROUND = { name: "around", mu: 1 } as const;
const sphere = (radius: number): string => `hypot(x - 0.03, y - 0.02, z - 0.01) - ${radius}`;

/** A ball in a field, with μ = `contrast` inside and 1 outside. */
export function ball(contrast: number): Problem {
  const regions = [AROUND, { name: "ball", shape: sphere(0.5), mu: contrast }];
  return { domain: CUBE, regions, walls: FIELD };
}

function shell(mu: number): Problem {
  const layer = { name: "shell", shape: sphere(0.502), mu };
  const regions = [AROUND, layer, { name: "core", shape: sphere(0.5), mu: 1 }];
  return { domain: CUBE, regions, walls: FIELD };
}

export const HARD_SYSTEMS: Readonly<Record<string, Problem>> = {
  "a shell 0.002 thick, μ = 1e6": shell(1e6),
  "a shell 0.002 thick, μ = 1e-6": shell(1e-6),
  "a held void": {
    domain: CUBE,
    regions: [AROUND, { name: "void", shape: sphere(0.4), surface: { value: 1 } }],
    walls: FIELD,
  },
  "a floating conductor": {
    domain: CUBE,
    regions: [AROUND, { name: "conductor", shape: sphere(0.4), surface: { total: 1 } }],
    walls: FIELD,
  },
  "periodic walls, contrast 1e6": {
    ...ball(1e6),
    walls: { x: { periodic: 1 }, y: "periodic", z: "periodic" },
  },
  "open walls, contrast 1e6": {
    domain: CUBE,
    regions: [AROUND, { name: "ball", shape: sphere(0.5), mu: 1e6, f: 1 }],
    walls: { others: "open" },
  },
  "a box of 1 × 1 × 0.001, contrast 1e6": {
    domain: { min: [0, 0, 0], max: [1, 1, 0.001] },
    regions: [AROUND, { name: "disc", shape: "hypot(x - 0.5, y - 0.5) - 0.3", mu: 1e6 }],
    walls: { xmin: { value: 0 }, xmax: { value: 1 }, others: "insulated" },
  },
  "a disc in a plane, contrast 1e6": {
    domain: { min: [-1, -1], max: [1, 1] },
    regions: [AROUND, { name: "disc", shape: "hypot(x - 0.03, y) - 0.5", mu: 1e6 }],
    walls: FIELD,
  },
};

/** The system on a uniform grid with so many cells along the longest side. */
export function uniformSystem(problem: Problem, cells: number, order: Order = 1): System {
  const { model } = pose(problem);
  const geometry = new Geometry(
    model,
    latticeOf(model, uniformCells(model, cells + 1), 1e-5),
    order,
  );
  const grid = gridOf(geometry, latticeCover(geometry));
  return assemble(grid, heldFunction(grid));
}

/** Solves from zero until the error has fallen by 1e-8. */
export async function solveFromZero(
  system: System,
  threads = 1,
): Promise<{ cycles: number; change: Float64Array }> {
  const workspace = new Workspace(threads);
  // The first cycle measures the error that is to fall.
  let cycles = -1;
  const onCycle = async (): Promise<void> => {
    cycles++;
  };
  try {
    const residual = residualOf(system, heldFunction(system.grid));
    const solver = new LinearSolver(system, workspace);
    const change = await solver.solve(residual, { reduction: 1e-8, floor: 0, onCycle });
    return { cycles, change };
  } finally {
    workspace.release();
  }
}
