import type { Operator } from "../form/operator.ts";
import { groupBy, List } from "../lists.ts";
import type { Nodes } from "../mesh/nodes.ts";

/** A sparse matrix by rows. Rows whose values are the same, as most are, store them once. */
export interface Matrix {
  readonly size: number;
  /** Row i's columns are `columns[starts[i]…starts[i + 1]]`, its diagonal first. One may repeat. */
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

/** For a block's entry from corner r to corner c, its place among a node's 27 neighbours. The node's own is 0. */
const PLACES = Uint8Array.from({ length: 64 }, (_, entry) =>
  [0, 1, 2].reduce(
    (place, axis) =>
      place + 3 ** axis * ((3 + ((entry >> axis) & 1) - ((entry >> (3 + axis)) & 1)) % 3),
    0,
  ),
);
/** For each place, an entry that leads there. */
const REACH = Uint8Array.from({ length: 27 }, (_, place) => PLACES.indexOf(place));
/** The elements round a node, by the corner that it is of each. */
const AROUND = new Int32Array(8);

class RowWriter {
  private readonly columns: List<Int32Array>;
  private readonly values: List<Float64Array>;
  /** Where each column is in `columns`, if it is in the row at hand, which starts at `start`. */
  private readonly places: Int32Array;
  private start = 0;
  /** How far a place in `values` is from the same in `columns`, for that row. */
  private shift = 0;
  /** Each element's couplings, as a linked list of twice their index, plus 1 if it has the columns. */
  private readonly heads: Int32Array;
  private readonly nexts: Int32Array;
  /** For each block, where the values of its last regular row are, and their scale. */
  private readonly stencils: Int32Array;
  private readonly stencilScales: Float64Array;

  constructor(
    private readonly operator: Operator,
    private readonly nodes: Nodes,
  ) {
    const { couplings, blockOf } = operator;
    // Memory that is reserved and never touched costs nothing.
    const room = Math.min(
      32 * nodes.free + 48 * couplings.length + 16 * nodes.masters.length,
      2 ** 31,
    );
    this.columns = new List(Int32Array, room + 64);
    this.values = new List(Float64Array, room + 64);
    this.stencils = new Int32Array(operator.blocks.length / 64);
    this.stencilScales = new Float64Array(this.stencils.length);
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
      const isPlain = carried.starts[node] === carried.starts[node + 1];
      if (isPlain && around.starts[node + 1] - around.starts[node] === 8) {
        valuesAt[node] = this.addRegular(around.members, around.starts[node]);
        starts[node + 1] = this.columns.length;
        if (valuesAt[node] >= 0) continue;
      }
      valuesAt[node] = this.values.length;
      this.shift = this.values.length - this.start;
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
    }
    return {
      size: free,
      starts,
      columns: this.columns.view(),
      valuesAt,
      values: this.values.view(),
    };
  }

  /**
   * Writes the row of a node amid eight like elements, and returns where its values are; or −1.
   * All such rows of one block have the same 27 values.
   */
  private addRegular(slots: Int32Array, first: number): number {
    const { blockOf, scales } = this.operator;
    const { corners, free } = this.nodes;
    const block = blockOf[slots[first] >> 3];
    const scale = scales[slots[first] >> 3];
    for (let i = first; i < first + 8; i++) {
      const element = slots[i] >> 3;
      if (blockOf[element] !== block || scales[element] !== scale || this.heads[element] >= 0)
        return -1;
      AROUND[slots[i] & 7] = 8 * element;
    }
    if (slots[first] >> 3 === slots[first + 1] >> 3) return -1;
    const at = this.columns.extend(27);
    for (let i = 0; i < 27; i++) {
      const node = corners[AROUND[REACH[i] >> 3] + (REACH[i] & 7)];
      this.columns.data[at + i] = node;
      if (node < free) continue;
      this.columns.length = at;
      return -1;
    }
    if (this.stencilScales[block] !== scale) {
      this.stencilScales[block] = scale;
      this.stencils[block] = this.values.extend(27);
      for (let i = 0; i < 64; i++) {
        this.values.data[this.stencils[block] + PLACES[i]] +=
          scale * this.operator.blocks.data[64 * block + i];
      }
    }
    return this.stencils[block];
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
        const first = 4 * (node - independent);
        const count = masters[first] === masters[first + 2] ? 2 : 4;
        for (let at = first; at < first + count; at++) {
          if (masters[at] < free) this.add(masters[at], value / count);
        }
      }
    }
  }

  private add(column: number, value: number): void {
    const place = this.places[column];
    if (place >= this.start) {
      this.values.data[place + this.shift] += value;
      return;
    }
    this.places[column] = this.columns.length;
    this.columns.push(column);
    this.values.push(value);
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
  let a = 0;
  let b = 0;
  let c = 0;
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
