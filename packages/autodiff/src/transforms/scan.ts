import { together } from "../core/evaluate.ts";
import { checkOptions } from "../core/options.ts";
import { checkShape, sameShape } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { treeFrom, treeLeaves, treeMap, treePaths } from "../core/tree.ts";
import { showSpec } from "../inspect/show-tensor.ts";
import { loop } from "../primitives/loop.ts";
import { commonLength } from "./vmap.ts";

export interface ScanOptions {
  /** The number of steps, which is needed if `xs` holds no tensor. */
  readonly length?: number;
  /** Goes from the last row to the first. Each result still stands at its own row. */
  readonly reverse?: boolean;
}

/**
 * A loop that is traced and compiled once, whatever its length. `step` takes the carry and a row of
 * `xs`, and returns `[carry, y]`. Gives the last carry, and all the `y` stacked along a first axis.
 */
export function scan<Carry, X, Y>(
  step: (carry: Carry, x: X) => readonly [Carry, Y],
  start: Carry,
  xs: X,
  options: ScanOptions = {},
): [Carry, Y] {
  checkOptions("scan", options, ["length", "reverse"]);
  const [carries, scanned] = [treeLeaves(start), treeLeaves(xs)];
  const length = lengthOf(scanned, options.length);
  return together(() => {
    let template: Y | undefined;
    const body = (carry: readonly Tensor[], x: readonly Tensor[]): Tensor[] => {
      const result = step(treeFrom(start, carry), treeFrom(xs, x));
      if (!Array.isArray(result) || result.length !== 2)
        throw new TypeError("scan: the step must return [carry, y], where y may be null");
      template = result[1];
      return [...checkedCarry(start, result[0]), ...treeLeaves(template)];
    };
    const results = loop(body, { carries, scanned, length, reverse: options.reverse ?? false });
    return [treeFrom(start, results), treeFrom(template as Y, results.slice(carries.length))];
  });
}

function lengthOf(scanned: readonly Tensor[], length: number | undefined): number {
  if (length !== undefined) checkShape("scan", [length]);
  if (scanned.length === 0) {
    if (length !== undefined) return length;
    throw new RangeError("scan: xs holds no tensor, so give the option length");
  }
  const rows = commonLength("scan", scanned);
  if (rows === (length ?? rows)) return rows;
  throw new RangeError(`scan: the length is ${length}, but xs has ${rows} rows`);
}

/** The tensors of the next carry, in the order of the first one's. */
function checkedCarry<Carry>(start: Carry, next: Carry): Tensor[] {
  const paths = treePaths(start, ["carry"]);
  checkConstants(start, next, "carry");
  const leaves = treeLeaves(treeMap((_, leaf) => leaf, start, next));
  for (const [i, first] of treeLeaves(start).entries()) {
    if (first.dtype === leaves[i].dtype && sameShape(first.shape, leaves[i].shape)) continue;
    throw new RangeError(
      `scan: ${paths[i]} starts as ${showSpec(first)}, but the step returns ${showSpec(leaves[i])}`,
    );
  }
  return leaves;
}

/** The step is traced once, so a plain number in the carry could never count. */
function checkConstants(start: unknown, next: unknown, path: string): void {
  if (start === next || start instanceof Tensor) return;
  if (typeof start !== "object" || typeof next !== "object" || !start || !next) {
    if (Object.is(start, next)) return;
    throw new TypeError(`scan: ${path} changes, so it must be a tensor from the start`);
  }
  const [before, after] = [new Map(Object.entries(start)), new Map(Object.entries(next))];
  for (const key of new Set([...before.keys(), ...after.keys()]))
    checkConstants(before.get(key), after.get(key), `${path}.${key}`);
}
