import type { Workspace } from "@jumpcut/autodiff/internal";
import type { Grid } from "../form/system.ts";
import type { Transfer } from "../functions/transfer.ts";
import { Flows } from "../outputs/flows.ts";
import type { Measurement } from "../outputs/measurement.ts";
import { measure } from "../outputs/outputs.ts";
import { buildGrid, type Solved, type SolveGridOptions, solveGrid } from "../solver/solved.ts";
import { compare, type Difference } from "./compare.ts";
import { extrapolate } from "./extrapolate.ts";

/** One of a stage's two grids, with what was read off it. */
export interface Reading extends Solved {
  readonly flows: Flows;
  readonly outputs: readonly Measurement[];
}

/**
 * The problem on a grid, and on one with cells half as long. The two differ by whatever the coarser
 * gets wrong, be it the field, the shapes or the data. Trilinear elements are of second order, so a
 * third of that is the finer one's error, and adding it gives a better answer than either.
 */
export interface Stage {
  readonly coarse: Reading;
  /** Its polynomials are the better answer's. */
  readonly fine: Reading & { readonly transfer: Transfer };
  /** A third, or what stands for it where the cells are not quite halved. For cubic elements, 0. */
  readonly gain: number;
  readonly difference: Difference;
  /** The better answer's outputs. */
  readonly values: readonly number[];
}

/** Its `guess` is for the coarse grid. `onCycle` and `keepsSolver` are for the fine one. */
export interface StagePlan extends SolveGridOptions {
  readonly coarse: Grid;
  /** With how many times as long the coarse cells are. By default, each of those is halved. */
  readonly fine?: { readonly grid: Grid; readonly ratio: number };
}

export async function solveStage(
  workspace: Workspace,
  { guess, pause, onCycle, keepsSolver, ...grids }: StagePlan,
): Promise<Stage> {
  const coarse = read(await solveGrid(workspace, grids.coarse, { guess, pause }));
  const { geometry, cover } = coarse.grid.mesh;
  const { grid, ratio } = grids.fine ?? {
    grid: await buildGrid(geometry, cover.refined(), pause),
    ratio: 2,
  };
  const fine = read(
    await solveGrid(workspace, grid, { guess: coarse, pause, onCycle, keepsSolver }),
  );
  const transfer = fine.transfer as Transfer;
  const { mesh, basis } = fine.grid;
  const { polynomials } = fine;
  const gain = basis.order === 1 ? 1 / (ratio ** 2 - 1) : 0;
  const difference = compare(mesh, polynomials, transfer, coarse.polynomials);
  if (gain > 0) extrapolate({ mesh, polynomials, transfer }, coarse.grid, difference.means, gain);
  // A value at a point is read off the better field. Sums also err by their shapes, so gain their own.
  const values = fine.outputs.map(
    ({ value, atPoint }, i) =>
      (gain > 0 ? atPoint?.() : undefined) ?? value + gain * (value - coarse.outputs[i].value),
  );
  return { coarse, fine: { ...fine, transfer }, gain, difference, values };
}

function read(solved: Solved): Reading {
  const flows = new Flows(solved);
  const size = solved.solver.sizeOf(solved.u.values);
  const { outputs } = solved.grid.mesh.geometry.model;
  return {
    ...solved,
    flows,
    outputs: outputs.map((output) => measure(solved, flows, output, size)),
  };
}
