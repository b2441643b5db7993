import {
  HeapVector,
  Prolongation,
  Smoother,
  SparseMatrix,
  type Workspace,
} from "@jumpcut/autodiff/internal";
import { DisjointSets, groupBy } from "../../grid/lists.ts";
import { oneBlock, type Preconditioner } from "../../grid/multigrid/cycle.ts";

/** Unknowns in the cells of a lattice, joined by conductances. */
export interface Network {
  readonly count: number;
  /** Each one's cell. */
  placeOf(node: number): number;
  /** Of the lattice that `placeOf` counts in, with x fastest. */
  readonly shape: readonly number[];
  /** Writes a node's row, with the diagonal first, and returns its length. A column may repeat. */
  rowOf(node: number, columns: Int32Array, values: Float64Array): number;
  /** No row is longer. */
  readonly widest: number;
}

/** A level with no more nodes than this is solved directly. */
const DIRECT = 400;
/** A link joins an aggregate if it is this share of the strongest at either end. */
const STRONG = 0.1;
/** Constants on aggregates are about twice too stiff. Less than 2 keeps the cycle positive. */
const OVERSHOOT = 1.7;
/** A level is visited twice if it is so many times smaller than the one above. Thin pores shrink by little more. */
const CHEAP = 2;
/** Among pores only near rows have like columns, and a search of far ones misses the cache. */
const RECENT_BITS = 8;
/** Recent rows' values are remembered by a hash of so many bits, if they are no longer than a stencil. */
const [HASH_BITS, STENCIL] = [15, 9];

/** A W-cycle on aggregates: the connected parts of each block of 2 × 2 × 2 cells. */
export class Aggregation implements Preconditioner {
  readonly matrix: SparseMatrix;
  private readonly smoother: Smoother;
  private readonly below?: {
    readonly level: Aggregation;
    readonly prolongation: Prolongation;
    readonly b: HeapVector;
    readonly x: HeapVector;
    readonly visits: number;
  };

  constructor(workspace: Workspace, network: Network) {
    const { count } = network;
    this.matrix = new SparseMatrix(workspace, count, RECENT_BITS);
    const blocks = blocksOf(network);
    const sets = assemble(network, blocks, this.matrix);
    const direct = oneBlock(count <= DIRECT ? count : 0);
    this.smoother = new Smoother(this.matrix, direct, 1, "alternate");
    if (count <= DIRECT) return;
    const coarse = new Coarse(network, this.matrix, blocks, sets);
    if (coarse.count === count && network.shape.every((size) => size === 1)) return;
    const prolongation = constantsOn(workspace, sets.parents, coarse.count);
    const [b, x] = [0, 1].map(() => new HeapVector(workspace, coarse.count));
    const visits = count > CHEAP * coarse.count ? 2 : 1;
    this.below = { level: new Aggregation(workspace, coarse), prolongation, b, x, visits };
  }

  cycle(b: HeapVector, x: HeapVector): void {
    x.clear();
    this.improve(b, x);
  }

  private improve(b: HeapVector, x: HeapVector): void {
    const { matrix, smoother, below } = this;
    smoother.relax(b, x, 1);
    if (below) {
      below.prolongation.restrictResidual(matrix, b, x, below.b);
      below.x.clear();
      for (let visit = 0; visit < below.visits; visit++) below.level.improve(below.b, below.x);
      if (below.visits > 1) below.x.combine(OVERSHOOT, 0, below.b);
      below.prolongation.prolong(below.x, x);
    }
    smoother.relax(b, x, -1);
  }
}

const halved = (shape: readonly number[]): number[] => shape.map((size) => Math.ceil(size / 2));

/** Each node's cell in the next coarser lattice. */
function blocksOf(network: Network): Int32Array {
  const [nx, ny] = network.shape;
  const [mx, my] = halved(network.shape);
  const blocks = new Int32Array(network.count);
  for (let node = 0, rowStart = 0, firstBlock = 0; node < blocks.length; node++) {
    const place = network.placeOf(node);
    if (place < rowStart || place >= rowStart + nx) {
      const row = (place / nx) | 0;
      rowStart = nx * row;
      firstBlock = mx * (((row % ny) >> 1) + my * (((row / ny) | 0) >> 1));
    }
    blocks[node] = firstBlock + ((place - rowStart) >> 1);
  }
  return blocks;
}

/** Writes the rows, and in the same pass joins the nodes of a block that are strongly linked. */
function assemble(network: Network, blocks: Int32Array, matrix: SparseMatrix): DisjointSets {
  const { count, widest } = network;
  const [columns, values] = [new Int32Array(widest), new Float64Array(widest)];
  const recent = new RecentValues(matrix, values);
  const strongest = new Float32Array(count);
  // Once one block holds all, weak links must do too.
  const least = network.shape.every((size) => size === 1) ? 0 : STRONG;
  const sets = new DisjointSets(count);
  for (let node = 0; node < count; node++) {
    const length = network.rowOf(node, columns, values);
    if (length > STENCIL) matrix.add(length, columns, values);
    else matrix.addShared(columns, recent.share(length));
    let lowest = 0;
    for (let i = 1; i < length; i++) if (values[i] < lowest) lowest = values[i];
    strongest[node] = -lowest;
    for (let i = 1; i < length; i++) {
      const other = columns[i];
      if (other >= node || blocks[other] !== blocks[node]) continue;
      if (values[i] <= least * lowest && -values[i] >= least * strongest[other])
        sets.join(node, other);
    }
  }
  return sets;
}

/** An image has few values of μ, so most rows have the values of an earlier one. */
class RecentValues {
  private readonly known = new Float64Array(STENCIL << HASH_BITS);
  private readonly lengths = new Int32Array(1 << HASH_BITS);
  private readonly numbers = new Int32Array(1 << HASH_BITS);
  private readonly words: Int32Array;

  constructor(
    private readonly matrix: SparseMatrix,
    private readonly values: Float64Array,
  ) {
    this.words = new Int32Array(values.buffer);
  }

  /** The number by which the matrix knows the first of the `values`, as they now stand. */
  share(length: number): number {
    const { known, values, words } = this;
    let hash = length;
    for (let i = 0; i < length; i++) hash = (((hash << 5) | (hash >>> 27)) + words[2 * i + 1]) | 0;
    const slot = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> (32 - HASH_BITS);
    let same = 0;
    while (same < length && known[STENCIL * slot + same] === values[same]) same++;
    if (same < length || this.lengths[slot] !== length) {
      for (let i = 0; i < length; i++) known[STENCIL * slot + i] = values[i];
      this.lengths[slot] = length;
      this.numbers[slot] = this.matrix.share(length, values);
    }
    return this.numbers[slot];
  }
}

function constantsOn(workspace: Workspace, aggregates: Int32Array, count: number): Prolongation {
  const prolongation = new Prolongation(workspace, aggregates.length, count);
  const one = prolongation.share(1, Float64Array.of(1));
  const column = new Int32Array(1);
  for (let node = 0; node < aggregates.length; node++) {
    column[0] = aggregates[node];
    prolongation.addShared(column, one);
  }
  return prolongation;
}

/** The aggregates of a finer network, with the rows of Pᵀ A P. */
class Coarse implements Network {
  readonly count: number;
  readonly shape: readonly number[];
  readonly widest: number;
  private readonly aggregates: Int32Array;
  private readonly groups: ReturnType<typeof groupBy>;
  /** Where each aggregate last stood in a row. */
  private readonly slots: Int32Array;
  private readonly fineColumns: Int32Array;
  private readonly fineValues: Float64Array;

  constructor(
    fine: Network,
    private readonly matrix: SparseMatrix,
    private readonly blocks: Int32Array,
    sets: DisjointSets,
  ) {
    this.count = sets.number();
    this.shape = halved(fine.shape);
    this.aggregates = sets.parents;
    this.groups = groupBy(this.aggregates, this.count);
    const { starts } = this.groups;
    let largest = 0;
    for (let own = 0; own < this.count; own++)
      largest = Math.max(largest, starts[own + 1] - starts[own]);
    this.widest = Math.min(largest * fine.widest, this.count);
    this.slots = new Int32Array(this.count);
    this.fineColumns = new Int32Array(matrix.padded(fine.widest));
    this.fineValues = new Float64Array(this.fineColumns.length);
  }

  placeOf(node: number): number {
    return this.blocks[this.groups.members[this.groups.starts[node]]];
  }

  rowOf(node: number, columns: Int32Array, values: Float64Array): number {
    const { aggregates, slots, fineColumns, fineValues } = this;
    const { starts, members } = this.groups;
    columns[0] = node;
    let diagonal = 0;
    let length = 1;
    for (let member = starts[node]; member < starts[node + 1]; member++) {
      const count = this.matrix.read(members[member], fineColumns, fineValues);
      for (let i = 0; i < count; i++) {
        const other = aggregates[fineColumns[i]];
        if (other === node) {
          diagonal += fineValues[i];
          continue;
        }
        let slot = slots[other];
        if (slot >= length || columns[slot] !== other) {
          slot = slots[other] = length++;
          columns[slot] = other;
          values[slot] = 0;
        }
        values[slot] += fineValues[i];
      }
    }
    values[0] = diagonal;
    return length;
  }
}
