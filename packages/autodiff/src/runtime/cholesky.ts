import { Square } from "./square.ts";

/** Fewer rows than this are factored by plain loops. */
const SMALLEST_BLOCK = 6;

/**
 * The factorization A = UᵀU of a symmetric matrix. It halves the rows recursively, so nearly all
 * its work is in the threaded matrix product.
 */
export class Cholesky extends Square {
  /**
   * Factors `matrix` + diag(`shift`), from the upper triangle of a matrix that may be larger.
   * False if that is not positive definite.
   */
  factor(matrix: Square, shift: Float64Array): boolean {
    const { size } = this;
    const [u, a] = [this.entries(), matrix.entries()];
    for (let row = 0; row < size; row++) {
      u.set(a.subarray(row * (matrix.size + 1), row * matrix.size + size), row * (size + 1));
      u[row * (size + 1)] += shift[row];
    }
    return this.factorRows(0, size);
  }

  /** A⁻¹ b. */
  solve(b: Float64Array): Float64Array {
    const x = b.slice();
    substituteDown(this.entries(), x);
    substituteUp(this.entries(), x);
    return x;
  }

  private factorRows(start: number, end: number): boolean {
    if (end - start <= SMALLEST_BLOCK) return this.eliminate(start, end);
    const middle = start + SMALLEST_BLOCK * Math.ceil((end - start) / (2 * SMALLEST_BLOCK));
    if (!this.factorRows(start, middle)) return false;
    // Take what the finished rows contribute out of the rest.
    const left = this.columns(start, middle, end - middle);
    const right = this.columns(start, middle, this.size - middle);
    this.update([middle, middle], "subtract", [left, right], middle - start);
    return this.factorRows(middle, end);
  }

  private eliminate(start: number, end: number): boolean {
    const { size } = this;
    const u = this.entries();
    for (let i = start, row = i * size; i < end; i++, row += size) {
      for (let above = start * size; above < row; above += size) {
        const factor = u[above + i];
        for (let j = i; j < size; j++) u[row + j] -= factor * u[above + j];
      }
      if (!(u[row + i] > 0)) return false;
      const scale = 1 / Math.sqrt(u[row + i]);
      for (let j = i; j < size; j++) u[row + j] *= scale;
    }
    return true;
  }
}

// Both substitutions take four rows at a time, which reads x a quarter as often.

/** Replaces x by U⁻ᵀ x. */
function substituteDown(u: Float64Array, x: Float64Array): void {
  const size = x.length;
  for (let start = 0; start < size; start += 4) {
    const end = Math.min(start + 4, size);
    for (let i = start; i < end; i++) {
      x[i] /= u[i * size + i];
      for (let j = i + 1; j < end; j++) x[j] -= x[i] * u[i * size + j];
    }
    if (end === size) return;
    const [a, b, c, d] = [x[start], x[start + 1], x[start + 2], x[start + 3]];
    for (let j = end, at = start * size + end; j < size; j++, at++)
      x[j] -= a * u[at] + b * u[at + size] + (c * u[at + 2 * size] + d * u[at + 3 * size]);
  }
}

/** Replaces x by U⁻¹ x. */
function substituteUp(u: Float64Array, x: Float64Array): void {
  const size = x.length;
  for (let start = (size - 1) & ~3; start >= 0; start -= 4) {
    const end = Math.min(start + 4, size);
    let [a, b, c, d] = [0, 0, 0, 0];
    for (let j = end, at = start * size + end; j < size; j++, at++) {
      a += x[j] * u[at];
      b += x[j] * u[at + size];
      c += x[j] * u[at + 2 * size];
      d += x[j] * u[at + 3 * size];
    }
    const known = [a, b, c, d];
    for (let i = end - 1; i >= start; i--) {
      let rest = x[i] - known[i - start];
      for (let j = i + 1; j < end; j++) rest -= u[i * size + j] * x[j];
      x[i] = rest / u[i * size + i];
    }
  }
}
