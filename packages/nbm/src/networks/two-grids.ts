import { trimHeap, Workspace } from "@jumpcut/autodiff/internal";
import { solveStage } from "../grid/adapt/stage.ts";
import { latticeCover, Survey } from "../grid/adapt/survey.ts";
import type { GridSolution, GridWarning } from "../grid/answer.ts";
import { checkLevels, checkRegions } from "../grid/checks.ts";
import { Geometry } from "../grid/cutting/geometry.ts";
import { firstCells } from "../grid/mesh/first-cells.ts";
import { latticeOf } from "../grid/mesh/frame.ts";
import { buildGrid } from "../grid/solver/solved.ts";
import { unresolved } from "../grid/warnings.ts";
import type { Model } from "../problem/model.ts";
import { pauser } from "../training/pause.ts";

export interface TwoGridOptions {
  /** About how many cells the finer grid has where nothing is small. */
  readonly cells: number;
  /** Whether to pass over small shapes and narrow data. */
  readonly isCoarse?: boolean;
  readonly threads: number;
  readonly signal?: AbortSignal;
}

export interface TwoGridAnswer {
  readonly solution: GridSolution;
  /** What extrapolating from the two grids added. */
  readonly error: { readonly rmse: number; readonly max: number };
  readonly warnings: readonly GridWarning[];
}

/** It sets the first cells, and how closely shapes are followed. */
const TOLERANCE = 0.04;

/**
 * Solves a model once, on trilinear elements and on their halves. That suits data which are rough
 * everywhere and dear to evaluate: cubic elements would sample them ten times as often, for nothing.
 */
export async function solveOnTwoGrids(
  model: Model,
  { cells, isCoarse, threads, signal }: TwoGridOptions,
): Promise<TwoGridAnswer> {
  const lattice = latticeOf(model, firstCells(model, TOLERANCE, 1), TOLERANCE);
  const geometry = new Geometry(model, lattice, 1);
  const survey = isCoarse ? undefined : new Survey(geometry);
  const cover = latticeCover(geometry, levelFor(geometry, cells), survey?.firstCover());
  const pause = pauser(signal);
  const grid = await buildGrid(geometry, cover, pause);
  const workspace = new Workspace(threads);
  try {
    const stage = await solveStage(workspace, { coarse: grid, pause, keepsSolver: false });
    const { fine, gain, difference } = stage;
    return {
      solution: {
        atlas: fine.atlas.data,
        terms: fine.polynomials.terms,
        errors: difference.byElement.map((change) => -gain * change),
      },
      error: { rmse: gain * difference.rmse, max: gain * difference.max },
      warnings: [
        ...checkRegions(grid.mesh),
        ...unresolved(survey?.unresolved),
        ...checkLevels(stage, TOLERANCE),
      ],
    };
  } finally {
    workspace.release();
    trimHeap();
  }
}

/** The level whose halves are nearest in number to so many cells. */
function levelFor({ model, lattice }: Geometry, cells: number): number {
  const first = firstCells(model, TOLERANCE, 1).reduce((product, count) => product * count);
  return lattice.level + Math.max(0, Math.round(Math.log2(cells / first) / model.dimension) - 1);
}
