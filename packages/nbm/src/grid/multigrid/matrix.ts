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
  private row = 0;
  /** For each node, 1 more than the last row that had it as a column, and its entry there. */
  private readonly rows: Int32Array;
  private readonly sums: Float64Array;
  private readonly ends: Int32Array;
  /** Each node's places among the corners and among the masters, and each element's among `ends`. */
  private readonly around: Chains;
  private readonly carried: Chains;
  private readonly coupled: Chains;
  /** The hanging node that each master carries. */
  private readonly hangers: Int32Array;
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
    this.columns = new Int32Array(nodes.count + 27);
    this.values = new Float64Array(nodes.count + 27);
    this.stencils = new Int32Array(operator.blocks.length / operator.area);
    this.stencilScales = new Float64Array(this.stencils.length).fill(Number.NaN);
    this.rows = new Int32Array(nodes.count);
    this.sums = new Float64Array(nodes.count);
    this.ends = endsOf(operator);
    this.around = new Chains(temporary, nodes.corners, nodes.count);
    this.carried = new Chains(temporary, nodes.hanging.masters, nodes.independent);
    const { starts, masters } = nodes.hanging;
    this.hangers = new Int32Array(masters.length);
    for (let node = 0; node + 1 < starts.length; node++) {
      for (let at = starts[node]; at < starts[node + 1]; at++)
        this.hangers[at] = nodes.independent + node;
    }
    this.coupled = new Chains(temporary, this.ends, operator.blockOf.length);
  }

  write(): void {
    const { around, carried, coupled } = this;
    for (let node = 0; node < this.nodes.free; node++) {
      around.renew();
      carried.renew();
      coupled.renew();
      const mayBeRegular = this.nodes.size === 8 && carried.firsts[node] < 0;
      if (!(mayBeRegular && this.addRegular(node))) this.addRow(node);
    }
  }

  private addRow(node: number): void {
    const { firsts, nexts } = this.carried;
    this.length = 0;
    this.row = node + 1;
    this.add(node, 0);
    this.addCorners(node, 1);
    for (let at = firsts[node]; at >= 0; at = nexts[at])
      this.addCorners(this.hangers[at], this.nodes.hanging.weights[at]);
    this.condense();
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
    const { blockOf, scales, couplings, size, area } = this.operator;
    for (let slot = around.firsts[node]; slot >= 0; slot = around.nexts[slot]) {
      const element = (slot / size) | 0;
      const own = slot - size * element;
      this.addBlockRow(area * blockOf[element] + size * own, 1, element, weight * scales[element]);
      for (let end = coupled.firsts[element]; end >= 0; end = coupled.nexts[end]) {
        const block = area * couplings.data[3 * (end >> 1) + 2];
        if (end & 1) this.addBlockRow(block + own, size, ends[end ^ 1], weight);
        else this.addBlockRow(block + size * own, 1, ends[end ^ 1], weight);
      }
    }
  }

  private addBlockRow(start: number, step: number, element: number, weight: number): void {
    const { corners, size } = this.nodes;
    const blocks = this.operator.blocks.data;
    for (let slot = size * element, at = start; slot < size * (element + 1); slot++, at += step)
      this.add(corners[slot], weight * blocks[at]);
  }

  private add(column: number, value: number): void {
    if (this.rows[column] !== this.row) {
      this.rows[column] = this.row;
      this.columns[this.length++] = column;
      this.sums[column] = value;
    } else {
      this.sums[column] += value;
    }
  }

  /** Hands the row's entries for hanging nodes to their masters, and keeps those of free nodes. */
  private condense(): void {
    const { columns, values, sums } = this;
    const { free, independent, hanging } = this.nodes;
    const { starts, masters, weights } = hanging;
    for (let i = this.length - 1; i >= 0; i--) {
      const own = columns[i] - independent;
      if (own < 0) continue;
      for (let at = starts[own]; at < starts[own + 1]; at++)
        this.add(masters[at], weights[at] * sums[columns[i]]);
    }
    let kept = 0;
    for (let i = 0; i < this.length; i++) {
      if (columns[i] >= free) continue;
      values[kept] = sums[columns[i]];
      columns[kept++] = columns[i];
    }
    this.length = kept;
  }
}
