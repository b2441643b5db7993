import { addScaled, dot } from "../../grid/lists.ts";

export function norm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** Σ factor · vector. */
export function combine(
  factors: ArrayLike<number>,
  vectors: readonly Float64Array[],
): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  for (const [index, vector] of vectors.entries()) addScaled(sum, factors[index], vector);
  return sum;
}

export function distance(one: Float64Array, other: Float64Array): number {
  return norm(combine([1, -1], [one, other]));
}

/** A right singular vector of a matrix, the matrix times it, and the length of that. */
export interface Singular {
  readonly direction: Float64Array;
  readonly image: Float64Array;
  readonly size: number;
}

const MOST_SWEEPS = 40;

/**
 * The singular value decomposition of a few columns, largest first. Jacobi's rotations keep the
 * small values accurate, however unlike the columns' lengths are.
 */
export function decompose(columns: readonly Float64Array[]): Singular[] {
  const images = columns.map((column) => column.slice());
  const directions = columns.map((_, j) => Float64Array.from(columns, (__, k) => Number(j === k)));
  for (let sweep = 0, isDone = false; sweep < MOST_SWEEPS && !isDone; sweep++) {
    isDone = true;
    for (let j = 0; j < images.length; j++) {
      for (let k = 0; k < j; k++) {
        const [a, b] = [dot(images[j], images[j]), dot(images[k], images[k])];
        const mixed = dot(images[j], images[k]);
        if (Math.abs(mixed) <= 1e-14 * Math.sqrt(a * b)) continue;
        isDone = false;
        const angle = Math.atan((2 * mixed) / (a - b)) / 2;
        rotate(images[j], images[k], angle);
        rotate(directions[j], directions[k], angle);
      }
    }
  }
  return images
    .map((image, j) => ({ direction: directions[j], image, size: norm(image) }))
    .sort((one, other) => other.size - one.size);
}

function rotate(one: Float64Array, other: Float64Array, angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let i = 0; i < one.length; i++) {
    const first = one[i];
    one[i] = cos * first + sin * other[i];
    other[i] = cos * other[i] - sin * first;
  }
}
