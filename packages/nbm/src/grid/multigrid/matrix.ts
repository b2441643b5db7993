import type { Operator } from "../form/operator.ts";
import { groupBy, List } from "../lists.ts";
import type { Nodes } from "../mesh/nodes.ts";

/** A sparse matrix by rows. Rows whose values are the same, as most are, store them once. */
export interface Matrix {
  readonly size: number;
  /** Row i's columns are `columns[starts[i]…starts[i + 1]]`. Its diagonal comes first. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  /** Its values start at `values[valuesAt[i]]`. */
  readonly valuesAt: Int32Array;
  readonly values: Float64Array;
}

/** The operator on the free nodes. */
export function matrixOf(operator: Operator, nodes: Nodes): Matrix {
  return new RowWriter(operator, nodes).write();
}

const REMEMBERED = 1024;

class RowWriter {
  private readonly columns: List<Int32Array>;
  private readonly values: List<Float64Array>;
  /** The row at hand, and where each column is in `columns`, if it is in that row. */
  private readonly row: Float64Array;
  private readonly places: Int32Array;
  private start = 0;
  /** Each element's couplings, as a linked list of twice their index, plus 1 if it has the columns. */
  private readonly heads: Int32Array;
  private readonly nexts: Int32Array;
  /** Where rows with each hash were last stored. */
  private readonly recent = new Int32Array(REMEMBERED);

  constructor(
    private readonly operator: Operator,
    private readonly nodes: Nodes,
  ) {
    const { couplings, blockOf } = operator;
    // Memory that is reserved and never touched costs nothing.
    const room = Math.min(
      28 * nodes.free + 48 * couplings.length + 16 * nodes.masters.length,
      2 ** 31,
    );
    this.columns = new List(Int32Array, room + 64);
    this.values = new List(Float64Array, room + 64);
    this.row = new Float64Array(nodes.free);
    this.places = new Int32Array(nodes.free).fill(-1);
    this.heads = new Int32Array(blockOf.length).fill(-1);
    this.nexts = new Int32Array((2 * couplings.length) / 3);
    for (let end = 0; end < this.nexts.length; end++) {
      const element = couplings.data[3 * (end >> 1) + (end & 1)];
      this.nexts[end] = this.heads[element];
      this.heads[element] = end;
    }
  }

  write(): Matrix {
    const { free, count, independent, corners, masters } = this.nodes;
    const around = groupBy(corners, count);
    const carried = groupBy(masters, independent);
    const starts = new Int32Array(free + 1);
    const valuesAt = new Int32Array(free);
    for (let node = 0; node < free; node++) {
      this.start = this.columns.length;
      this.add(node, 0);
      for (let at = around.starts[node]; at < around.starts[node + 1]; at++) {
        this.addCorner(around.members[at], 1);
      }
      for (let i = carried.starts[node]; i < carried.starts[node + 1]; i++) {
        const hanging = independent + (carried.members[i] >> 2);
        // The end of an edge is named twice.
        const isTwice =
          i + 1 < carried.starts[node + 1] && carried.members[i + 1] >> 2 === hanging - independent;
        if (isTwice) i++;
        for (let at = around.starts[hanging]; at < around.starts[hanging + 1]; at++) {
          this.addCorner(around.members[at], isTwice ? 0.5 : 0.25);
        }
      }
      starts[node + 1] = this.columns.length;
      valuesAt[node] = this.store(this.columns.length - this.start);
    }
    return {
      size: free,
      starts,
      columns: this.columns.view(),
      valuesAt,
      values: this.values.view(),
    };
  }

  /** Adds the rows that belong to one corner of one element. */
  private addCorner(slot: number, weight: number): void {
    const { blockOf, scales, couplings } = this.operator;
    const element = slot >> 3;
    const corner = slot & 7;
    this.addBlockRow(64 * blockOf[element] + 8 * corner, 1, element, weight * scales[element]);
    for (let end = this.heads[element]; end >= 0; end = this.nexts[end]) {
      const at = 3 * (end >> 1);
      const block = 64 * couplings.data[at + 2];
      if (end & 1) this.addBlockRow(block + corner, 8, couplings.data[at], weight);
      else this.addBlockRow(block + 8 * corner, 1, couplings.data[at + 1], weight);
    }
  }

  private addBlockRow(start: number, step: number, element: number, weight: number): void {
    const { corners, free, independent, masters } = this.nodes;
    const blocks = this.operator.blocks.data;
    for (let corner = 0; corner < 8; corner++) {
      const node = corners[8 * element + corner];
      const value = weight * blocks[start + step * corner];
      if (node < free) this.add(node, value);
      else if (node >= independent) {
        for (let at = 4 * (node - independent), end = at + 4; at < end; at++) {
          if (masters[at] < free) this.add(masters[at], value / 4);
        }
      }
    }
  }

  private add(column: number, value: number): void {
    const place = this.places[column] - this.start;
    if (place >= 0) {
      this.row[place] += value;
      return;
    }
    this.places[column] = this.columns.length;
    this.row[this.columns.length - this.start] = value;
    this.columns.push(column);
  }

  /** Where the values of the row at hand are, once stored. */
  private store(length: number): number {
    const { row, values, recent } = this;
    const hash =
      (Math.log(Math.abs(row[0] * row[length - 1]) + Math.abs(row[0])) * 1e6) & (REMEMBERED - 1);
    let same = 0;
    const known = recent[hash];
    while (same < length && values.data[known + same] === row[same]) same++;
    if (same === length && known + length <= values.length) return known;
    const at = values.extend(length);
    for (let i = 0; i < length; i++) values.data[at + i] = row[i];
    recent[hash] = at;
    return at;
  }
}

/** Row i of A x. */
export function rowTimes(
  { starts, columns, valuesAt, values }: Matrix,
  i: number,
  x: Float64Array,
): number {
  const end = starts[i + 1];
  let at = starts[i];
  let place = valuesAt[i];
  // Three sums, so that each need not wait for the last.
  let [a, b, c] = [0, 0, 0];
  for (; at + 2 < end; at += 3, place += 3) {
    a += values[place] * x[columns[at]];
    b += values[place + 1] * x[columns[at + 1]];
    c += values[place + 2] * x[columns[at + 2]];
  }
  for (; at < end; at++, place++) a += values[place] * x[columns[at]];
  return a + b + c;
}

export function multiply(matrix: Matrix, x: Float64Array, out: Float64Array): void {
  for (let i = 0; i < matrix.size; i++) out[i] = rowTimes(matrix, i, x);
}

/** One Gauss–Seidel sweep, forwards or backwards. */
export function sweep(matrix: Matrix, b: Float64Array, x: Float64Array, step: 1 | -1): void {
  const { size, values, valuesAt } = matrix;
  for (let i = step > 0 ? 0 : size - 1; i >= 0 && i < size; i += step) {
    const diagonal = values[valuesAt[i]];
    if (diagonal !== 0) x[i] += (b[i] - rowTimes(matrix, i, x)) / diagonal;
  }
}
