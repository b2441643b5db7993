import { SparseMatrix, type Workspace } from "@jumpcut/autodiff/internal";
import type { Operator } from "../form/operator.ts";
import { groupBy } from "../lists.ts";
import type { Nodes } from "../mesh/nodes.ts";
import type { Level } from "./coarsen.ts";

/** The operator on the free nodes. Rows whose values are the same, as most are, store them once. */
export function matrixOf(workspace: Workspace, { topology, nodes, operator }: Level): SparseMatrix {
  const matrix = new SparseMatrix(workspace, nodes.free);
  new RowWriter(matrix, operator, nodes, topology.cover.tree.levels.dimension === 2).write();
  return matrix;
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
  /** The row at hand. */
  private readonly columns: Int32Array;
  private readonly values: Float64Array;
  private length = 0;
  /** Where each column was last put. It is in the row at hand if `columns` has it there. */
  private readonly places: Int32Array;
  /** Each element's couplings, as a linked list of twice their index, plus 1 if it has the columns. */
  private readonly heads: Int32Array;
  private readonly nexts: Int32Array;
  /** For each block, the shared values of its last regular row, and their scale. */
  private readonly stencils: Int32Array;
  private readonly stencilScales: Float64Array;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly operator: Operator,
    private readonly nodes: Nodes,
    private readonly isPlane: boolean,
  ) {
    const { couplings, blockOf } = operator;
    // A conductor's row may be this long. Memory that is never touched costs nothing.
    this.columns = new Int32Array(nodes.free + 27);
    this.values = new Float64Array(nodes.free + 27);
    this.stencils = new Int32Array(operator.blocks.length / 64);
    this.stencilScales = new Float64Array(this.stencils.length).fill(Number.NaN);
    this.places = new Int32Array(nodes.free);
    this.heads = new Int32Array(blockOf.length).fill(-1);
    this.nexts = new Int32Array((2 * couplings.length) / 3);
    for (let end = 0; end < this.nexts.length; end++) {
      const element = couplings.data[3 * (end >> 1) + (end & 1)];
      this.nexts[end] = this.heads[element];
      this.heads[element] = end;
    }
  }

  write(): void {
    const { free, count, independent, corners, masters } = this.nodes;
    const around = groupBy(corners, count);
    const carried = groupBy(masters, independent);
    for (let node = 0; node < free; node++) {
      const isPlain = carried.starts[node] === carried.starts[node + 1];
      const isAmid = isPlain && around.starts[node + 1] - around.starts[node] === 8;
      if (isAmid && this.addRegular(around.members, around.starts[node])) continue;
      this.length = 0;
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
      this.matrix.add(this.length, this.columns, this.values);
    }
  }

  /** Writes the row of a node, if it is amid like elements. Such rows of one block share their values. */
  private addRegular(slots: Int32Array, first: number): boolean {
    const { columns, values, heads } = this;
    const { blockOf, scales } = this.operator;
    const { corners, free } = this.nodes;
    const block = blockOf[slots[first] >> 3];
    const scale = scales[slots[first] >> 3];
    let seen = 0;
    for (let i = first; i < first + 8; i++) {
      const element = slots[i] >> 3;
      if (blockOf[element] !== block || scales[element] !== scale || heads[element] >= 0)
        return false;
      AROUND[slots[i] & 7] = 8 * element;
      seen |= 1 << (slots[i] & 7);
    }
    if (seen !== 255) return false;
    // In a plane, the places along z fall together.
    const count = this.isPlane ? 9 : 27;
    for (let i = 0; i < count; i++) {
      columns[i] = corners[AROUND[REACH[i] >> 3] + (REACH[i] & 7)];
      if (columns[i] >= free) return false;
    }
    if (this.stencilScales[block] !== scale) {
      const { data } = this.operator.blocks;
      values.fill(0, 0, count);
      for (let i = 0; i < 64; i++) values[PLACES[i] % count] += scale * data[64 * block + i];
      this.stencilScales[block] = scale;
      this.stencils[block] = this.matrix.share(count, values);
    }
    this.matrix.addShared(columns, this.stencils[block]);
    return true;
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
    if (place < this.length && this.columns[place] === column) {
      this.values[place] += value;
      return;
    }
    this.places[column] = this.length;
    this.columns[this.length] = column;
    this.values[this.length++] = value;
  }
}
