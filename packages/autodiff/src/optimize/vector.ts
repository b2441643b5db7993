import { tensor } from "../core/create.ts";
import { treeLeaves, treeMap } from "../core/tree.ts";

/** How many numbers a tree of tensors holds. */
export function parameterCount(tree: unknown): number {
  return treeLeaves(tree).reduce((count, leaf) => count + leaf.size, 0);
}

/** All the numbers of a tree, end to end. */
export function toVector(tree: unknown): Float64Array {
  const vector = new Float64Array(parameterCount(tree));
  let offset = 0;
  for (const leaf of treeLeaves(tree)) {
    vector.set(leaf.data(), offset);
    offset += leaf.size;
  }
  return vector;
}

/** The inverse of `toVector`: a tree with the structure, shapes and dtypes of `like`. */
export function fromVector<T>(vector: Float64Array, like: T): T {
  const count = parameterCount(like);
  if (vector.length !== count) {
    throw new Error(`fromVector: the tree holds ${count} numbers, but the vector ${vector.length}`);
  }
  let end = 0;
  return treeMap(({ shape, dtype, size }) => {
    end += size;
    return tensor(vector.subarray(end - size, end), { shape, dtype });
  }, like);
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
