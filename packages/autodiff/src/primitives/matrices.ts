import { arange } from "../core/create.ts";
import { promote, type Values } from "../core/dtype.ts";
import { broadcastShapes, mismatch, range, showShape, sizeOf } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { errorOf, FAULTS } from "../kernels/faults.ts";
import { algorithm } from "./algorithms.ts";
import { where } from "./elementwise.ts";
import { moveAxis } from "./layout.ts";

const transposed = (x: Tensor): Tensor => moveAxis(x, x.shape.length - 1, x.shape.length - 2);

function sideOf(operation: string, a: Tensor): number {
  if (!(a instanceof Tensor)) throw new TypeError(`${operation}: the matrix must be a tensor`);
  const [rows, columns] = a.shape.slice(-2);
  if (rows !== undefined && rows === columns) return rows;
  throw new RangeError(
    `${operation}: needs square matrices, but the shape is ${showShape(a.shape)}`,
  );
}

/**
 * The x for which `a.matmul(x)` is b, by Gaussian elimination with row exchanges. b is a vector, or
 * matrices whose leading axes broadcast with those of a. A singular matrix is an error.
 */
export function solve(a: Tensor, b: Tensor): Tensor {
  const n = sideOf("solve", a);
  if (!(b instanceof Tensor)) throw new TypeError("solve: the right-hand side must be a tensor");
  const shapes = [a.shape, b.shape];
  if ((b.shape.at(-2) ?? b.shape[0]) !== n) throw mismatch("solve", shapes, "differ in their rows");
  if (b.shape.length === 1) return solve(a, b.reshape([n, 1])).reshape(a.shape.slice(0, -1));
  const batch = broadcastShapes(shapes.map((shape) => shape.slice(0, -2)));
  if (!batch) throw mismatch("solve", shapes, "do not broadcast");
  const dtype = promote([a.dtype, b.dtype]);
  const [matrix, sides] = [a, b].map((x) => x.astype(dtype));
  if (a.shape.length === 2 && batch.length > 0) {
    // One matrix is eliminated once, for all the columns of the batch.
    const rows = moveAxis(sides, batch.length, 0);
    const x = solve(matrix, rows.reshape([n, sizeOf(rows.shape.slice(1))]));
    return moveAxis(x.reshape(rows.shape), 0, batch.length);
  }
  return algorithm(
    [matrix, sides].map((x) => x.broadcastTo([...batch, ...x.shape.slice(-2)])),
    {
      name: "solve",
      rank: 2,
      shape: b.shape.slice(-2),
      dtype,
      effort: n + (n * n) / Math.max(b.shape[b.shape.length - 1], 1),
      evaluate: ([left, right], out) => eliminate(n, left, right, out),
      reverse: (g, [left], x) => {
        const adjoint = solve(transposed(left), g);
        return [() => adjoint.matmul(transposed(x)).neg(), () => adjoint];
      },
      batch: batch.length === 0 ? ([left, right]) => solve(left, right) : undefined,
    },
  );
}

function eliminate(n: number, a: Values, b: Values, out: Values): void {
  if (out.length === 0) return;
  const m = b.length / n;
  const rows = range(n).map((i) =>
    Float64Array.from([...a.subarray(i * n, (i + 1) * n), ...b.subarray(i * m, (i + 1) * m)]),
  );
  const subtract = (row: Float64Array, k: number, from: number): void => {
    const factor = row[k] / rows[k][k];
    for (let j = from; j < n + m; j++) row[j] -= factor * rows[k][j];
  };
  for (let k = 0; k < n; k++) {
    let [pivot, largest] = [k, 0];
    for (let i = k; i < n; i++)
      if (Math.abs(rows[i][k]) > largest) [pivot, largest] = [i, Math.abs(rows[i][k])];
    if (largest === 0) throw errorOf(FAULTS.singular);
    [rows[k], rows[pivot]] = [rows[pivot], rows[k]];
    for (const row of rows.slice(k + 1)) subtract(row, k, k);
  }
  for (let k = n - 1; k >= 0; k--) {
    for (const row of rows.slice(0, k)) subtract(row, k, n);
    out.set(
      rows[k].subarray(n).map((x) => x / rows[k][k]),
      k * m,
    );
  }
}

/**
 * The lower triangular L for which L·Lᵀ is the symmetric part of a, for each matrix of a batch. One
 * that is not positive definite is an error.
 */
export function cholesky(a: Tensor): Tensor {
  const n = sideOf("cholesky", a);
  const half = a.mul(0.5);
  return algorithm([half.add(transposed(half))], {
    name: "cholesky",
    rank: 2,
    shape: [n, n],
    dtype: half.dtype,
    effort: n / 4,
    evaluate: ([matrix], out) => factor(n, matrix, out),
    // L⁻ᵀ·Φ(Lᵀ·g)·L⁻¹, where Φ keeps the lower triangle and halves its diagonal (Murray, 2016).
    reverse: (g, _, lower) => [
      () => {
        const [upper, index] = [transposed(lower), arange(n, lower)];
        const below = index.reshape([n, 1]).sub(index);
        const product = upper.matmul(where(below.less(0), 0, g));
        const kept = product.mul(below.sign().add(1).mul(0.5));
        return solve(upper, transposed(solve(upper, kept)));
      },
    ],
  });
}

function factor(n: number, a: Values, out: Values): void {
  const lower = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i * n + j];
      for (let k = 0; k < j; k++) rest -= lower[i * n + k] * lower[j * n + k];
      if (j === i && !(rest > 0)) throw errorOf(FAULTS.indefinite);
      lower[i * n + j] = j < i ? rest / lower[j * n + j] : Math.sqrt(rest);
    }
  }
  out.set(lower);
}
