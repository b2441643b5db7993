import { type Blocks, factorBlocks, hardSets, relaxBlocks } from "./blocks.ts";
import { coarsen, type Level, type Prolongation } from "./coarsen.ts";
import { type Matrix, matrixOf, rowTimes, sweep } from "./matrix.ts";

/** A level with no more nodes than this is solved directly. */
const DIRECT = 250;

/** One level of a V-cycle, with the coarser ones below it. The cycle is symmetric. */
export class Multigrid {
  readonly matrix: Matrix;
  private readonly blocks: Blocks;
  private readonly work: Float64Array;
  private readonly below?: {
    readonly level: Multigrid;
    readonly prolongation: Prolongation;
    readonly b: Float64Array;
    readonly x: Float64Array;
  };

  constructor(level: Level) {
    const { topology, nodes, operator } = level;
    this.matrix = matrixOf(operator, nodes);
    const isDirect = nodes.free <= DIRECT;
    const sets = isDirect
      ? {
          starts: Int32Array.of(0, nodes.free),
          members: new Int32Array(nodes.free).map((_, i) => i),
        }
      : hardSets(topology, nodes, operator);
    this.blocks = factorBlocks(this.matrix, sets);
    this.work = new Float64Array(2 * DIRECT);
    const next = isDirect ? undefined : coarsen(level);
    if (!next) return;
    const [b, x] = [0, 1].map(() => new Float64Array(next.coarse.nodes.free));
    this.below = { level: new Multigrid(next.coarse), prolongation: next.prolongation, b, x };
  }

  /** Writes about A⁻¹ b into x. */
  cycle(b: Float64Array, x: Float64Array): void {
    const { matrix, blocks, work, below } = this;
    x.fill(0);
    sweep(matrix, b, x, 1);
    relaxBlocks(matrix, blocks, b, x, work, 1);
    if (below) {
      restrictResidual(matrix, below.prolongation, b, x, below.b);
      below.level.cycle(below.b, below.x);
      prolong(below.prolongation, below.x, x);
    }
    relaxBlocks(matrix, blocks, b, x, work, -1);
    sweep(matrix, b, x, -1);
  }
}

function restrictResidual(
  matrix: Matrix,
  { starts, columns, weights }: Prolongation,
  b: Float64Array,
  x: Float64Array,
  coarse: Float64Array,
): void {
  coarse.fill(0);
  for (let i = 0; i < matrix.size; i++) {
    const residual = b[i] - rowTimes(matrix, i, x);
    for (let at = starts[i]; at < starts[i + 1]; at++)
      coarse[columns[at]] += weights[at] * residual;
  }
}

function prolong(
  { starts, columns, weights }: Prolongation,
  coarse: Float64Array,
  x: Float64Array,
): void {
  for (let i = 0; i < x.length; i++) {
    let sum = 0;
    for (let at = starts[i]; at < starts[i + 1]; at++) sum += weights[at] * coarse[columns[at]];
    x[i] += sum;
  }
}
