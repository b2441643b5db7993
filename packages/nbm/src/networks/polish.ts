import type { GridAnswer, GridOptions, Refinement } from "../grid/answer.ts";
import { orderOf } from "../grid/fields.ts";
import { NotConverged } from "../grid/multigrid/conjugate-gradients.ts";
import { GridRun } from "../grid/solve.ts";
import type { Model } from "../problem/model.ts";
import { AS_LONG } from "./forecast.ts";
import { SMOOTH } from "./rival.ts";

/**
 * With no tolerance, cubic elements get the time that the networks would have taken. The
 * tighter tolerance is only an aim, so missing it is no fault.
 */
export async function polished(
  model: Model,
  grid: GridAnswer,
  options: GridOptions,
): Promise<GridAnswer> {
  const { refinements } = grid;
  const [last, most] = [refinements[refinements.length - 1], AS_LONG[model.dimension]];
  if (options.tolerance || grid.stop !== "tolerance" || last.error <= SMOOTH) return grid;
  if (last.unknowns > most || orderOf(grid.solution) !== 3) return grid;

  // Refinement starts afresh, and its first grids are no news.
  const isNew = ({ unknowns }: Refinement): boolean => unknowns > last.unknowns;
  const later = (each: Refinement) => ({ ...each, seconds: last.seconds + each.seconds });
  let count = refinements.length;
  const onRefinement = (each: Refinement): void => {
    if (isNew(each)) options.onRefinement?.(later(each), count++);
  };
  const finer = await new GridRun(model, { ...options, tolerance: SMOOTH, onRefinement })
    .adaptive((each) => isNew(each) && each.unknowns > most)
    .catch((error: unknown) => {
      if (!(options.signal?.aborted || error instanceof NotConverged)) throw error;
      return grid;
    });
  const stop = options.signal?.aborted ? "signal" : "tolerance";
  const added = finer.refinements.filter(isNew).map(later);
  const isBetter = finer.stop !== "stalled" && (added.at(-1)?.error ?? 1) < last.error;
  if (!isBetter) return { ...grid, stop };
  const warnings = finer.warnings.filter(({ about }) => about !== "tolerance");
  return { ...finer, refinements: [...refinements, ...added], stop, toleranceMet: true, warnings };
}
