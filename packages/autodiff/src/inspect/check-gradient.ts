import type { Tensor } from "../core/tensor.ts";
import { treeLeaves, treePaths } from "../core/tree.ts";
import { fromVector, toVector } from "../optimize/vector.ts";
import { Random } from "../random/random.ts";
import { grad } from "../transforms/grad.ts";

export interface CheckOptions {
  /** The error allowed, as a fraction of the largest derivative: 1e-6, or 1e-2 in float32. */
  readonly tolerance?: number;
  /** The step of the differences, as a fraction of each tensor's largest element. */
  readonly step?: number;
}

/** In a larger tensor, this many elements are picked at random. */
const MOST_ELEMENTS = 50;

/**
 * Compares `grad(fn)` at a point with central differences, and throws if they disagree, naming the
 * worst element. Otherwise it returns the largest relative error.
 */
export function checkGradient<Tree>(
  fn: (point: Tree) => Tensor,
  point: Tree,
  options: CheckOptions = {},
): number {
  const leaves = treeLeaves(point);
  const single = leaves.some(({ dtype }) => dtype === "float32");
  // These steps are near ε^⅓, which balances rounding against truncation.
  const { tolerance = single ? 1e-2 : 1e-6, step = single ? 5e-3 : 6e-6 } = options;
  const gradient = toVector(grad(fn)(point));
  const vector = toVector(point);
  const valueAt = (index: number, shift: number): number =>
    fn(fromVector(vector.with(index, vector[index] + shift), point)).item();

  let offset = 0;
  const entries = treePaths(point).flatMap((path, position) => {
    const { size, dtype } = leaves[position];
    const start = offset;
    offset += size;
    if (dtype === "int32") return [];
    const shift = step * (largest(vector.subarray(start, offset)) || 1);
    return [...new Random(0).permutation(size).subarray(0, MOST_ELEMENTS)].map((element) => ({
      place: `element ${element}${path && ` of ${path}`}`,
      found: gradient[start + element],
      expected: (valueAt(start + element, shift) - valueAt(start + element, -shift)) / (2 * shift),
    }));
  });

  const scale = largest(entries.flatMap(({ found, expected }) => [found, expected])) || 1;
  const errors = entries.map(({ found, expected }) => Math.abs(found - expected) / scale);
  const worst = errors.reduce((a, b) => Math.max(a, b), 0);
  if (worst <= tolerance) return worst;
  const { place, found, expected } = entries[errors.findIndex((error) => Object.is(error, worst))];
  throw new Error(
    `checkGradient: at ${place}, grad gives ${found} but differences give ${expected}`,
  );
}

/** The largest finite magnitude. */
function largest(values: Iterable<number>): number {
  let most = 0;
  for (const value of values) if (Number.isFinite(value)) most = Math.max(most, Math.abs(value));
  return most;
}
