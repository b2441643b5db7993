/** Linear algebra on matrices of a few hundred rows at most, for which compiling would not pay. */
import { joinArrays, mean } from "../grid/lists.ts";

/** Over the first `length` entries, as the rows of a triangle need. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}

export const rms = (values: Float64Array): number => Math.sqrt(dot(values, values) / values.length);

export function deviation(values: Float64Array): number {
  const middle = mean(values);
  return rms(values.map((value) => value - middle));
}

/** The value that a share of them lie below. */
export const quantile = (values: Float64Array, share: number): number =>
  values.toSorted()[Math.floor(share * (values.length - 1))];

export const joined = (parts: readonly Float64Array[]): Float64Array =>
  joinArrays(Float64Array, parts);

/** A lower triangular matrix, row by row. */
export type Triangle = readonly Float64Array[];

/** L with L Lᵀ = A. Its entries are NaN from where A proves not to be positive definite. */
export function factor(size: number, entry: (row: number, column: number) => number): Triangle {
  const rows: Float64Array[] = [];
  for (let i = 0; i < size; i++) {
    const row = new Float64Array(i + 1);
    for (let j = 0; j < i; j++) row[j] = (entry(i, j) - dot(row, rows[j], j)) / rows[j][j];
    row[i] = Math.sqrt(entry(i, i) - dot(row, row, i));
    rows.push(row);
  }
  return rows;
}

/** L⁻¹ b. */
export function forward(rows: Triangle, b: ArrayLike<number>): Float64Array {
  const x = new Float64Array(rows.length);
  for (let i = 0; i < x.length; i++) x[i] = (b[i] - dot(rows[i], x, i)) / rows[i][i];
  return x;
}

/** L⁻ᵀ b. */
export function backward(rows: Triangle, b: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(b);
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= rows[i][i];
    for (let j = 0; j < i; j++) x[j] -= rows[i][j] * x[i];
  }
  return x;
}
