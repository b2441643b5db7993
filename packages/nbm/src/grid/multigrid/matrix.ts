import { SparseMatrix, type Workspace } from "@jumpcut/autodiff/internal";
import type { Operator } from "../form/operator.ts";
import type { Nodes } from "../mesh/nodes.ts";
import { Chains } from "./chains.ts";
import type { Level } from "./coarsen.ts";

/** The operator on the free nodes. Rows whose values are the same, as most are, store them once. */
export function matrixOf(workspace: Workspace, { topology, nodes, operator }: Level): SparseMatrix {
  const matrix = new SparseMatrix(workspace, nodes.free);
  const temporary = workspace.child();
  new RowWriter(
    temporary,
    matrix,
    operator,
    nodes,
    topology.cover.tree.levels.dimension === 2,
  ).write();
  temporary.release();
  return matrix;
}

/** Two for each coupling: the element of its rows, and that of its columns. */
export function endsOf({ couplings }: Operator): Int32Array {
  const ends = new Int32Array((2 * couplings.length) / 3);
  for (let end = 0; end < ends.length; end++)
    ends[end] = couplings.data[3 * (end >> 1) + (end & 1)];
  return ends;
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
  private readonly ends: Int32Array;
  /** Each node's places among the corners and among the masters, and each element's among `ends`. */
  private readonly around: Chains;
  private readonly carried: Chains;
  private readonly coupled: Chains;
  /** For each block, the shared values of its last regular row, and their scale. */
  private readonly stencils: Int32Array;
  private readonly stencilScales: Float64Array;

  constructor(
    temporary: Workspace,
    private readonly matrix: SparseMatrix,
    private readonly operator: Operator,
    private readonly nodes: Nodes,
    private readonly isPlane: boolean,
  ) {
    // A conductor's row may be this long. Memory that is never touched costs nothing.
    this.columns = new Int32Array(nodes.free + 27);
    this.values = new Float64Array(nodes.free + 27);
    this.stencils = new Int32Array(operator.blocks.length / 64);
    this.stencilScales = new Float64Array(this.stencils.length).fill(Number.NaN);
    this.places = new Int32Array(nodes.free);
    this.ends = endsOf(operator);
    this.around = new Chains(temporary, nodes.corners, nodes.count);
    this.carried = new Chains(temporary, nodes.masters, nodes.independent);
    this.coupled = new Chains(temporary, this.ends, operator.blockOf.length);
  }

  write(): void {
    const { around, carried, coupled } = this;
    for (let node = 0; node < this.nodes.free; node++) {
      around.renew();
      carried.renew();
      coupled.renew();
      if (carried.firsts[node] >= 0 || !this.addRegular(node)) this.addRow(node);
    }
  }

  private addRow(node: number): void {
    const { firsts, nexts } = this.carried;
    this.length = 0;
    this.add(node, 0);
    this.addCorners(node, 1);
    for (let at = firsts[node]; at >= 0; at = nexts[at]) {
      // The end of an edge is named twice.
      const isTwice = nexts[at] >> 2 === at >> 2;
      if (isTwice) at = nexts[at];
      this.addCorners(this.nodes.independent + (at >> 2), isTwice ? 0.5 : 0.25);
    }
    this.matrix.add(this.length, this.columns, this.values);
  }

  /** Writes the row of a node, if it is amid like elements. Such rows of one block share their values. */
  private addRegular(node: number): boolean {
    const { columns, values } = this;
    const { blockOf, scales } = this.operator;
    const { corners, free } = this.nodes;
    const { firsts, nexts } = this.around;
    const couplings = this.coupled.firsts;
    const block = blockOf[firsts[node] >> 3];
    const scale = scales[firsts[node] >> 3];
    let seen = 0;
    for (let slot = firsts[node]; slot >= 0; slot = nexts[slot]) {
      const element = slot >> 3;
      const isLike = blockOf[element] === block && scales[element] === scale;
      if (!isLike || couplings[element] >= 0 || seen & (1 << (slot & 7))) return false;
      AROUND[slot & 7] = 8 * element;
      seen |= 1 << (slot & 7);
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

  /** Adds the rows that belong to a node as a corner of each of its elements. */
  private addCorners(node: number, weight: number): void {
    const { around, coupled, ends } = this;
    const { blockOf, scales, couplings } = this.operator;
    for (let slot = around.firsts[node]; slot >= 0; slot = around.nexts[slot]) {
      const element = slot >> 3;
      const corner = slot & 7;
      this.addBlockRow(64 * blockOf[element] + 8 * corner, 1, element, weight * scales[element]);
      for (let end = coupled.firsts[element]; end >= 0; end = coupled.nexts[end]) {
        const block = 64 * couplings.data[3 * (end >> 1) + 2];
        if (end & 1) this.addBlockRow(block + corner, 8, ends[end ^ 1], weight);
        else this.addBlockRow(block + 8 * corner, 1, ends[end ^ 1], weight);
      }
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
