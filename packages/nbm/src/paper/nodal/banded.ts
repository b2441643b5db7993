/** A symmetric matrix by its lower band: entry (i, j) is at `entries[width · (i + 1) + j]`. */
export class BandedMatrix {
  private readonly entries: Float64Array;

  constructor(
    private readonly size: number,
    private readonly width: number,
  ) {
    this.entries = new Float64Array(size * (width + 1));
  }

  /** Adds to entry (i, j), for j from i − width to i. */
  add(i: number, j: number, value: number): void {
    this.entries[this.width * (i + 1) + j] += value;
  }

  /** Replaces the matrix by its factors L and D in L D Lᵀ. */
  factor(): void {
    const { entries, width } = this;
    for (let i = 0; i < this.size; i++) {
      const row = width * (i + 1);
      const first = Math.max(0, i - width);
      for (let j = first; j < i; j++) {
        const other = width * (j + 1);
        let sum = entries[row + j];
        for (let m = first; m < j; m++) sum -= entries[row + m] * entries[other + m];
        entries[row + j] = sum;
      }
      for (let j = first; j < i; j++) {
        const factor = entries[row + j] / entries[width * (j + 1) + j];
        entries[row + i] -= factor * entries[row + j];
        entries[row + j] = factor;
      }
    }
  }

  /** Replaces a right side by the solution, once the matrix is factored. */
  solve(values: Float64Array): void {
    const { entries, width, size } = this;
    for (let i = 0; i < size; i++) {
      let sum = values[i];
      for (let j = Math.max(0, i - width); j < i; j++)
        sum -= entries[width * (i + 1) + j] * values[j];
      values[i] = sum;
    }
    for (let i = 0; i < size; i++) values[i] /= entries[width * (i + 1) + i];
    for (let i = size - 1; i > 0; i--) {
      const value = values[i];
      for (let j = Math.max(0, i - width); j < i; j++)
        values[j] -= entries[width * (i + 1) + j] * value;
    }
  }

  clear(): void {
    this.entries.fill(0);
  }
}
