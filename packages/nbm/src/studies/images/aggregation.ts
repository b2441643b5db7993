import {
  HeapVector,
  Prolongation,
  Smoother,
  SparseMatrix,
  type Workspace,
} from "@jumpcut/autodiff/internal";
import { DisjointSets, groupBy, List } from "../../grid/lists.ts";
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
  /** Whether many rows have the same values. */
  readonly isRepetitive?: boolean;
}

/** A level with no more nodes than this is solved directly. */
const DIRECT = 400;
/** A link joins an aggregate if it is this share of the strongest at either end. */
const STRONG = 0.1;
/** Constants on aggregates are about twice too stiff. Less than 2 keeps the cycle positive. */
const OVERSHOOT = 1.7;
/** A level is visited twice if it is so many times smaller than the one above. */
const CHEAP = 3;
const MOST_SHARED = 2 ** 16;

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
    this.matrix = matrixOf(workspace, network);
    this.smoother = new Smoother(this.matrix, oneBlock(count <= DIRECT ? count : 0));
    if (count <= DIRECT) return;
    const { coarse, aggregates } = coarsened(network);
    if (coarse.count === count && network.shape.every((size) => size === 1)) return;
    const prolongation = new Prolongation(workspace, count, coarse.count);
    const one = prolongation.share(1, Float64Array.of(1));
    const column = new Int32Array(1);
    for (let node = 0; node < count; node++)
      prolongation.addShared(column.fill(aggregates[node]), one);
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

function matrixOf(workspace: Workspace, network: Network): SparseMatrix {
  const matrix = new SparseMatrix(workspace, network.count);
  const [columns, values] = [new Int32Array(network.widest), new Float64Array(network.widest)];
  const known = new Map<number, { values: Float64Array; shared: number }>();
  for (let node = 0; node < network.count; node++) {
    const length = network.rowOf(node, columns, values);
    let hash = length;
    for (let i = 1; network.isRepetitive && i < length; i++)
      hash = (Math.imul(hash, 31) + (2 ** 20 * values[i]) / values[0]) | 0;
    let own = known.get(hash >> 1);
    if (!own && network.isRepetitive && known.size < MOST_SHARED) {
      own = { values: values.slice(0, length), shared: matrix.share(length, values) };
      known.set(hash >> 1, own);
    }
    if (own && holds(own.values, values, length)) matrix.addShared(columns, own.shared);
    else matrix.add(length, columns, values);
  }
  return matrix;
}

function holds(known: Float64Array, values: Float64Array, length: number): boolean {
  for (let i = 0; i < length; i++) if (known[i] !== values[i]) return false;
  return known.length === length;
}

function coarsened(network: Network): { coarse: Network; aggregates: Int32Array } {
  const { count, widest } = network;
  const [nx, ny] = network.shape;
  const shape = network.shape.map((size) => Math.ceil(size / 2));
  const [columns, values] = [new Int32Array(widest), new Float64Array(widest)];
  const blocks = new Int32Array(count);
  const strongest = new Float32Array(count);
  for (let node = 0; node < count; node++) {
    const place = network.placeOf(node);
    const row = (place / nx) | 0;
    const page = (row / ny) | 0;
    blocks[node] =
      ((place - nx * row) >> 1) + shape[0] * (((row - ny * page) >> 1) + shape[1] * (page >> 1));
  }
  // Once one block holds all, weak links must do too.
  const least = network.shape.every((size) => size === 1) ? 0 : STRONG;
  const sets = new DisjointSets(count);
  for (let node = 0; node < count; node++) {
    const length = network.rowOf(node, columns, values);
    for (let i = 1; i < length; i++) strongest[node] = Math.max(strongest[node], -values[i]);
    for (let i = 1; i < length; i++) {
      const other = columns[i];
      if (
        other < node &&
        blocks[other] === blocks[node] &&
        -values[i] >= least * Math.max(strongest[node], strongest[other])
      )
        sets.join(node, other);
    }
  }
  const total = sets.number();
  const aggregates = sets.parents;
  const places = new Int32Array(total);
  for (let node = 0; node < count; node++) places[aggregates[node]] = blocks[node];
  return {
    coarse: {
      count: total,
      shape,
      placeOf: (node) => places[node],
      ...summed(network, aggregates, total),
    },
    aggregates,
  };
}

/** The rows of Pᵀ A P. */
function summed(
  network: Network,
  aggregates: Int32Array,
  count: number,
): Pick<Network, "rowOf" | "widest"> {
  const { starts, members } = groupBy(aggregates, count);
  const [columns, values] = [new Int32Array(network.widest), new Float64Array(network.widest)];
  const [others, sums] = [new List(Int32Array, 7 * count), new List(Float64Array, 7 * count)];
  const firsts = new Int32Array(count + 1);
  const slots = new Int32Array(count).fill(-1);
  let widest = 1;
  for (let own = 0; own < count; own++) {
    for (let member = starts[own]; member < starts[own + 1]; member++) {
      const length = network.rowOf(members[member], columns, values);
      for (let i = 0; i < length; i++) {
        const other = aggregates[columns[i]];
        if (slots[other] < firsts[own]) {
          slots[other] = sums.extend(1);
          others.push(other);
        }
        sums.data[slots[other]] += values[i];
      }
    }
    firsts[own + 1] = sums.length;
    widest = Math.max(widest, sums.length - firsts[own]);
  }
  const rowOf: Network["rowOf"] = (node, intoColumns, intoValues) => {
    const length = firsts[node + 1] - firsts[node];
    for (let i = 0; i < length; i++) {
      intoColumns[i] = others.data[firsts[node] + i];
      intoValues[i] = sums.data[firsts[node] + i];
    }
    return length;
  };
  return { rowOf, widest };
}
