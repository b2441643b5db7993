import { List } from "../../grid/lists.ts";

/**
 * Numbers distinct integers in the order that they are first met. It is a hash table, several times
 * faster than a Map, in which runs of eight keys stay together, as a stencil's neighbours do.
 */
export class Numbering {
  private readonly keys = new List(Int32Array);
  /** Pairs of a key and its number plus one; zero marks a free pair. */
  private table: Int32Array;
  private shift: number;

  constructor(expectedSize = 0) {
    const runs = Math.ceil(Math.log2(Math.max(64, expectedSize / 2)));
    this.table = new Int32Array(16 << runs);
    this.shift = 32 - runs;
  }

  get size(): number {
    return this.keys.length;
  }

  numberOf(key: number): number {
    const slot = this.slotOf(key);
    if (this.table[slot + 1] > 0) return this.table[slot + 1] - 1;
    this.keys.push(key);
    this.table[slot] = key;
    this.table[slot + 1] = this.size;
    if (4 * this.size > this.table.length) this.grow();
    return this.size - 1;
  }

  /** The number of each key plus each of the `steps`. */
  numbersAround(keys: Int32Array, steps: Int32Array): Int32Array {
    const numbers = new Int32Array(keys.length * steps.length);
    for (let i = 0, next = 0; i < keys.length; i++) {
      for (let s = 0; s < steps.length; s++) numbers[next++] = this.numberOf(keys[i] + steps[s]);
    }
    return numbers;
  }

  /** The keys, in the order of their numbers. */
  toArray(): Int32Array {
    return this.keys.view().slice();
  }

  private slotOf(key: number): number {
    const { table } = this;
    let slot = ((Math.imul(key >>> 3, 0x9e3779b1) >>> this.shift) << 4) | ((key & 7) << 1);
    // Probing by nine pairs leaves the run, and reaches every pair in the end.
    while (table[slot + 1] > 0 && table[slot] !== key) slot = (slot + 18) & (table.length - 1);
    return slot;
  }

  private grow(): void {
    this.table = new Int32Array(2 * this.table.length);
    this.shift--;
    for (let number = 0; number < this.size; number++) {
      const slot = this.slotOf(this.keys.data[number]);
      this.table[slot] = this.keys.data[number];
      this.table[slot + 1] = number + 1;
    }
  }
}

/** A matrix in compressed rows: row i holds the entries from starts[i] up to starts[i + 1]. */
export interface Sparse {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly coefficients: Float64Array;
}

/** Builds a sparse matrix row by row. */
export class SparseBuilder {
  private readonly starts = new List(Int32Array);
  private readonly columns: List<Int32Array>;
  private readonly coefficients: List<Float64Array>;
  private start = 0;
  /** For each column, one more than the last entry that `add` made in it. */
  private readonly lastEntries = new List(Int32Array);

  constructor(expectedEntries = 0) {
    this.columns = new List(Int32Array, expectedEntries);
    this.coefficients = new List(Float64Array, expectedEntries);
    this.starts.push(0);
  }

  /** Makes an entry. Those in the same column of a row count as their sum. */
  push(column: number, coefficient: number): void {
    this.columns.push(column);
    this.coefficients.push(coefficient);
  }

  /** Adds to the entry that `add` made in a column of this row, or makes it. */
  add(column: number, coefficient: number): void {
    while (this.lastEntries.length <= column) this.lastEntries.push(0);
    const last = this.lastEntries.data[column];
    if (last > this.start) {
      this.coefficients.data[last - 1] += coefficient;
    } else {
      this.push(column, coefficient);
      this.lastEntries.data[column] = this.columns.length;
    }
  }

  endRow(): void {
    this.start = this.columns.length;
    this.starts.push(this.start);
  }

  toSparse(): Sparse {
    return {
      starts: this.starts.view().slice(),
      columns: this.columns.view().slice(),
      coefficients: this.coefficients.view().slice(),
    };
  }
}

/** One row of a matrix times a vector. */
export function rowTimes(matrix: Sparse, row: number, vector: Float64Array): number {
  const { starts, columns, coefficients } = matrix;
  let sum = 0;
  for (let e = starts[row], end = starts[row + 1]; e < end; e++)
    sum += coefficients[e] * vector[columns[e]];
  return sum;
}
