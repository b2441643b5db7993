import { checkOptions } from "../core/options.ts";
import type { Tensor } from "../core/tensor.ts";
import { treeLeaves, treePaths } from "../core/tree.ts";
import { fromVector, toVector } from "../optimize/vector.ts";
import { Random } from "../random/random.ts";
import { grad } from "../transforms/grad.ts";

export interface CheckOptions {
  /** The error allowed, as a fraction of the largest derivative: 1e-6, or 1e-2 in float32. */
  readonly tolerance?: number;
}

/** In a larger tensor, this many elements are picked at random. */
const MOST_ELEMENTS = 50;

/** Compares `grad(fn)` at a point with central differences, and throws where they disagree. */
export function checkGradient<Tree>(
  fn: (point: Tree) => Tensor,
  point: Tree,
  options: CheckOptions = {},
): void {
  const leaves = treeLeaves(point);
  const single = leaves.some(({ dtype }) => dtype === "float32");
  checkOptions("checkGradient", options, ["tolerance"]);
  const { tolerance = single ? 1e-2 : 1e-6 } = options;
  const epsilon = single ? 2 ** -23 : Number.EPSILON;
  const [vector, gradient] = [point, grad(fn)(point)].map(toVector);
  const allowed = tolerance * largest(gradient);

  let end = 0;
  for (const [position, path] of treePaths(point).entries()) {
    const { size, dtype } = leaves[position];
    const start = end;
    end += size;
    if (dtype === "int32") continue;
    // A relative step of ε^⅓ balances rounding against truncation.
    const step = Math.cbrt(epsilon) * (largest(vector.subarray(start, end)) || 1);
    for (const element of new Random(0).permutation(size).subarray(0, MOST_ELEMENTS)) {
      const index = start + element;
      const along = (shift: number): number =>
        fn(fromVector(vector.with(index, vector[index] + shift), point)).item();
      const { slope, doubt } = difference(along, step, epsilon);
      if (Math.abs(gradient[index] - slope) <= allowed + doubt) continue;
      throw new Error(
        `checkGradient: at element ${element}${path && ` of ${path}`}, ` +
          `grad gives ${gradient[index]} but differences give ${slope}`,
      );
    }
  }
}

/** The slope at 0, and its own error, without which a check would fail wherever the gradient is 0. */
function difference(
  fn: (shift: number) => number,
  step: number,
  epsilon: number,
): { slope: number; doubt: number } {
  const [slope, coarse] = [step, 2 * step].map((h) => (fn(h) - fn(-h)) / (2 * h));
  return { slope, doubt: Math.abs(coarse - slope) + (epsilon * Math.abs(fn(0))) / step };
}

/** The largest finite magnitude. */
function largest(values: Float64Array): number {
  return values.filter(Number.isFinite).reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
