// How sparse rows lie in the heap, and how kernels walk them. A table has three addresses for each
// row: of its columns, of their end, and of its values. A column is stored as 8 times its number.

import { range } from "../core/shape.ts";
import { at, type Code, type Int, int, set, type Vector, whileTrue } from "../kernels/code.ts";
import { element, type Writer } from "./kernel.ts";
import type { Workspace } from "./workspace.ts";

const RECORD = { bytes: 12, end: 4, values: 8 };

/** A square matrix's rows are padded to a multiple of this, the stencil of a plane. */
export const GROUP = 9;

/** Sparse rows, written one after another. Rows with the same values may store them once. */
export class Rows {
  private readonly address: number;
  /** The address of each list of values that rows may share, and how many it has. */
  private readonly shared: number[] = [];
  private written = 0;

  constructor(
    readonly workspace: Workspace,
    readonly height: number,
    readonly width: number,
    private readonly group: number,
  ) {
    this.address = workspace.take(RECORD.bytes * height);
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

  /** The union of the bits that a row's columns have. `marks` is the address of a word for each. */
  marksOf(words: Uint32Array, row: number, marks: number): number {
    const record = (this.address + RECORD.bytes * row) >>> 2;
    const base = marks >>> 2;
    let union = 0;
    for (let i = words[record] >>> 2, end = words[record + 1] >>> 2; i < end; i++)
      union |= words[base + (words[i] >>> 3)];
    return union;
  }

  /** Gives a row's columns a bit. */
  mark(words: Uint32Array, row: number, marks: number, bit: number): void {
    const record = (this.address + RECORD.bytes * row) >>> 2;
    const base = marks >>> 2;
    for (let i = words[record] >>> 2, end = words[record + 1] >>> 2; i < end; i++)
      words[base + (words[i] >>> 3)] |= bit;
  }

  /** The address of a word for each column, all zero. */
  newMarks(temporary: Workspace): number {
    const marks = temporary.take(4 * this.width);
    temporary.words.fill(0, marks / 4, marks / 4 + this.width);
    return marks;
  }

  private padded(count: number): number {
    return count + this.group - 1 - ((count + this.group - 1) % this.group);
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

  private addRow(count: number, columns: Int32Array, values: number): void {
    const { width, workspace } = this;
    if (this.written === this.height) throw new RangeError("A matrix already has all its rows");
    const length = this.padded(count);
    const address = workspace.take(4 * length);
    const { words } = workspace;
    const first = address >>> 2;
    for (let i = 0; i < count; i++) {
      const column = columns[i];
      if (!(column >= 0 && column < width))
        throw new RangeError(`Column ${column} lies outside 0 to ${width - 1}`);
      words[first + i] = column << 3;
    }
    for (let i = count; i < length; i++) words[first + i] = words[first];
    const record = (this.address + RECORD.bytes * this.written++) >>> 2;
    words[record] = address;
    words[record + 1] = address + 4 * length;
    words[record + 2] = values;
  }
}

function recordOf(table: Int, row: Int): Int {
  return int.add(int.mul(row, RECORD.bytes), table);
}

/** A row's first value. */
export function firstValue({ lanes }: Writer, table: Int, row: Int): Vector {
  return lanes.splat(at(int.load(at(recordOf(table, row), RECORD.values))));
}

/** A value, and the address of its column's element in some vector. */
export interface Term {
  readonly value: Vector;
  readonly place: Int;
}

/** Runs `body` on a row's terms, `group` at a time. */
export function eachGroup(
  { procedure, lanes }: Writer,
  { table, row, vector, group }: { table: Int; row: Int; vector: Int; group: number },
  body: (terms: Term[]) => Code,
): Code {
  return procedure.let([recordOf(table, row)], (record) =>
    procedure.let(
      [0, RECORD.end, RECORD.values].map((offset) => int.load(at(record, offset))),
      (columns, end, values) =>
        whileTrue(int.below(columns, end), [
          body(
            range(group).map((i) => ({
              value: lanes.splat(at(values, 8 * i)),
              place: int.add(int.load(at(columns, 4 * i)), vector),
            })),
          ),
          int.increase(columns, 4 * group),
          int.increase(values, 8 * group),
        ]),
    ),
  );
}

/** Runs `body` with a row's product with a vector. Short sums keep a sweep's rows from waiting. */
export function withProduct(
  writer: Writer,
  row: Parameters<typeof eachGroup>[1],
  body: (product: Vector) => Code,
): Code {
  const { procedure, lanes } = writer;
  const sumOf = (terms: Term[]): Vector => {
    const [{ value, place }, ...rest] = terms;
    if (terms.length > 3) return lanes.add(sumOf(terms.slice(3)), sumOf(terms.slice(0, 3)));
    const x = lanes.splat(at(place));
    return rest.length > 0 ? lanes.fma(value, x, sumOf(rest)) : lanes.mul(value, x);
  };
  return procedure.letVector(lanes.of(0), (sum) => [
    eachGroup(writer, row, (terms) => set(sum, lanes.add(sum, sumOf(terms)))),
    body(sum),
  ]);
}

/** Runs `body` with a row of b − A x. */
export function withResidual(
  writer: Writer,
  { matrix, b, x }: Record<"matrix" | "b" | "x", Int>,
  row: Int,
  body: (residual: Vector) => Code,
): Code {
  const { procedure, lanes } = writer;
  const load = lanes.splat(at(element(b, row)));
  return withProduct(writer, { table: matrix, row, vector: x, group: GROUP }, (product) =>
    procedure.letVector(lanes.sub(load, product), body),
  );
}

/** Adds to the float64 at an address. */
export function addTo({ procedure, lanes }: Writer, place: Int, value: Vector): Code {
  return procedure.let([place], (own) =>
    lanes.storeFirst(at(own), lanes.add(lanes.splat(at(own)), value)),
  );
}
