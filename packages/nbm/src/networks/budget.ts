import type { GridAnswer, GridOptions, Refinement } from "../grid/answer.ts";
import { solveOnGrid } from "../grid/solve.ts";
import type { Model } from "../problem/model.ts";

/** Solves on the grid, but refines no further once `isEnough` says so. Its `stop` is then "signal". */
export async function solveUntil(
  model: Model,
  { signal, onRefinement, ...options }: GridOptions,
  isEnough: (refinement: Refinement, index: number) => boolean,
): Promise<GridAnswer> {
  const own = new AbortController();
  const forward = (): void => own.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", forward);
  const refinements: Refinement[] = [];
  try {
    const answer = await solveOnGrid(model, {
      ...options,
      signal: own.signal,
      onRefinement(refinement, index) {
        onRefinement?.(refinement, index);
        refinements.push(refinement);
        if (isEnough(refinement, index)) own.abort();
        // Left to itself, the grid would notice only once it had built the next one.
        own.signal.throwIfAborted();
      },
    });
    return { ...answer, refinements };
  } finally {
    signal?.removeEventListener("abort", forward);
  }
}
