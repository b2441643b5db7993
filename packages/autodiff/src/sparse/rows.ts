import type { Workspace } from "./workspace.ts";

/** A table has three addresses for each row: of its columns, of their end, and of its values. */
export const RECORD = { bytes: 12, end: 4, values: 8 };

/** A column is stored as the bytes from a vector's start, or from the row's own element if relative. */
export interface Layout {
  /** Rows are padded to a multiple of this. */
  readonly group: number;
  readonly isRelative: boolean;
}

/** Nine is the stencil of a plane. On a lattice, most rows have the same relative columns as another. */
export const SQUARE: Layout = { group: 9, isRelative: true };
export const SHORT: Layout = { group: 1, isRelative: false };

/** Sparse rows, written one after another. Rows with the same columns or values may store them once. */
export class Rows {
  private readonly address: number;
  /** The address of each list of values that rows may share, and how many it has. */
  private readonly shared: number[] = [];
  /** By their hash, the address and the count of recent rows' columns. */
  private readonly patterns: Uint32Array;
  private readonly hashShift: number;
  private written = 0;

  constructor(
    readonly workspace: Workspace,
    readonly height: number,
    readonly width: number,
    private readonly layout: Layout,
    recentBits = 16,
  ) {
    this.address = workspace.take(RECORD.bytes * height);
    const bits = layout.isRelative ? Math.min(Math.max(29 - Math.clz32(height), 1), recentBits) : 1;
    this.patterns = new Uint32Array(2 << bits);
    this.hashShift = 32 - bits;
  }

  /** The address of the table, for a kernel. */
  get table(): number {
    this.workspace.check();
    if (this.written === this.height) return this.address;
    throw new RangeError(`A matrix of ${this.height} rows has only ${this.written}`);
  }

  /** Adds a row of the first `count` columns and values. A column may repeat. */
  add(count: number, columns: Int32Array, values: Float64Array): void {
    this.addRow(count, columns, this.putValues(count, values));
  }

  /** Stores values for many rows, and returns the number by which `addShared` knows them. */
  share(count: number, values: Float64Array): number {
    return this.shared.push(this.putValues(count, values), count) - 2;
  }

  addShared(columns: Int32Array, shared: number): void {
    if (shared & 1 || !(shared >= 0 && shared < this.shared.length))
      throw new RangeError(`No values are shared as number ${shared}`);
    this.addRow(this.shared[shared + 1], columns, this.shared[shared]);
  }

  /** Reads a row back, and returns its length. It is padded with zeros in its first column. */
  read(row: number, columns: Int32Array, values: Float64Array): number {
    const { words, floats } = this.workspace;
    const record = (this.address + RECORD.bytes * row) >>> 2;
    const first = words[record] >>> 2;
    const length = (words[record + 1] >>> 2) - first;
    const firstValue = words[record + 2] >>> 3;
    const origin = this.originOf(row);
    for (let i = 0; i < length; i++) {
      columns[i] = origin + (words[first + i] >> 3);
      values[i] = floats[firstValue + i];
    }
    return length;
  }

  /** The length of a row as it is stored and read. */
  padded(count: number): number {
    const { group } = this.layout;
    return count + group - 1 - ((count + group - 1) % group);
  }

  /** The union of the bits that a row's columns have. `marks` is the address of a word for each. */
  marksOf(words: Uint32Array, row: number, marks: number): number {
    const record = (this.address + RECORD.bytes * row) >>> 2;
    const base = (marks >>> 2) + this.originOf(row);
    let union = 0;
    for (let i = words[record] >>> 2, end = words[record + 1] >>> 2; i < end; i++)
      union |= words[base + (words[i] >> 3)];
    return union;
  }

  /** Gives a row's columns a bit. */
  mark(words: Uint32Array, row: number, marks: number, bit: number): void {
    const record = (this.address + RECORD.bytes * row) >>> 2;
    const base = (marks >>> 2) + this.originOf(row);
    for (let i = words[record] >>> 2, end = words[record + 1] >>> 2; i < end; i++)
      words[base + (words[i] >> 3)] |= bit;
  }

  /** The address of a word for each column, all zero. */
  newMarks(temporary: Workspace): number {
    const marks = temporary.take(4 * this.width);
    temporary.words.fill(0, marks / 4, marks / 4 + this.width);
    return marks;
  }

  private putValues(count: number, values: Float64Array): number {
    if (count >>> 0 !== count || count > values.length)
      throw new RangeError(`A row cannot take ${count} of ${values.length} values`);
    const length = this.padded(count);
    const address = this.workspace.take(8 * length);
    const { floats } = this.workspace;
    const first = address >>> 3;
    for (let i = 0; i < count; i++) floats[first + i] = values[i];
    for (let i = count; i < length; i++) floats[first + i] = 0;
    return address;
  }

  /** A row whose columns lie as a recent row's do points to those. */
  private addRow(count: number, columns: Int32Array, values: number): void {
    const { width, written } = this;
    if (written === this.height) throw new RangeError("A matrix already has all its rows");
    const origin = this.originOf(written);
    let hash = count;
    for (let i = 0; i < count; i++) {
      const column = columns[i];
      if (column >>> 0 >= width)
        throw new RangeError(`Column ${column} lies outside 0 to ${width - 1}`);
      hash = (((hash << 7) | (hash >>> 25)) + (column - origin)) | 0;
    }
    const slot = 2 * (Math.imul(hash, 0x9e3779b1) >>> this.hashShift);
    const { patterns } = this;
    if (patterns[slot + 1] !== count || !this.holds(patterns[slot], count, columns, origin)) {
      patterns[slot] = this.putColumns(count, columns, origin);
      patterns[slot + 1] = count;
    }
    const { words } = this.workspace;
    const record = (this.address + RECORD.bytes * this.written++) >>> 2;
    words[record] = patterns[slot];
    words[record + 1] = patterns[slot] + 4 * this.padded(count);
    words[record + 2] = values;
  }

  private originOf(row: number): number {
    return this.layout.isRelative ? row : 0;
  }

  private holds(address: number, count: number, columns: Int32Array, origin: number): boolean {
    const { words } = this.workspace;
    const first = address >>> 2;
    for (let i = 0; i < count; i++) if (words[first + i] >> 3 !== columns[i] - origin) return false;
    return true;
  }

  private putColumns(count: number, columns: Int32Array, origin: number): number {
    const length = this.padded(count);
    const address = this.workspace.take(4 * length);
    const { words } = this.workspace;
    const first = address >>> 2;
    for (let i = 0; i < count; i++) words[first + i] = (columns[i] - origin) << 3;
    for (let i = count; i < length; i++) words[first + i] = words[first];
    return address;
  }
}
