import type { Refinement } from "../grid/answer.ts";
import type { GridRun } from "../grid/solve.ts";
import type { Model } from "../problem/model.ts";
import { allSurfaces } from "./landing.ts";

/** By the dimension: a grid with so many unknowns takes about as long as the networks do. */
export const AS_LONG = { 2: 20_000, 3: 100_000 };
/** Refinement that starts from more cells has reached that size by its second grid. */
const MANY_CELLS = 1000;

/** The power of the spacing as which the error falls at best. */
const BEST_ORDER = 4;

/** Whether a model's shapes are all curved, and so tightly that even its first grid is dear. */
export function hasTightCurves(model: Model, run: GridRun): boolean {
  const surfaces = allSurfaces(model);
  if (model.dimension < 3 || surfaces.length === 0) return false;
  if (surfaces.some(({ kind }) => kind !== "curved")) return false;
  return run.start.cover.leaves().length > MANY_CELLS;
}

/** The power of the mean spacing as which the error has fallen. One refinement is given the best. */
function orderOf({ dimension }: Model, refinements: readonly Refinement[]): number {
  const [first, last] = [refinements.at(-3) ?? refinements[0], refinements[refinements.length - 1]];
  if (first === last) return BEST_ORDER;
  const order =
    (dimension * Math.log(first.error / last.error)) / Math.log(last.unknowns / first.unknowns);
  return Math.min(Math.max(order || 0, 1), BEST_ORDER);
}

/** How many times its present unknowns the grid will need to reach an error. */
export function growthTo(error: number, model: Model, refinements: readonly Refinement[]): number {
  const last = refinements[refinements.length - 1];
  return (last.error / error) ** (model.dimension / orderOf(model, refinements));
}
