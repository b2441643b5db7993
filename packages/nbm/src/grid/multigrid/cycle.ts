import {
  type Blocks,
  HeapVector,
  type Prolongation,
  Smoother,
  type SparseMatrix,
  type Workspace,
} from "@jumpcut/autodiff/internal";
import { hardSets } from "./blocks.ts";
import { coarsen, type Level } from "./coarsen.ts";
import { matrixOf } from "./matrix.ts";

/** A level with no more nodes than this is solved directly. */
const DIRECT = 250;
/** No coarser level has the bends, so they are left to the sweeps. */
const CUBIC_SWEEPS = 2;

/** A matrix, and a symmetric stand-in for its inverse. */
export interface Preconditioner {
  readonly matrix: SparseMatrix;
  /** Writes about A⁻¹ b into x. */
  cycle(b: HeapVector, x: HeapVector): void;
}

/** One level of a V-cycle, with the coarser ones below it. The cycle is symmetric. */
export class Multigrid implements Preconditioner {
  readonly matrix: SparseMatrix;
  private readonly smoother: Smoother;
  private readonly below?: {
    readonly level: Multigrid;
    readonly prolongation: Prolongation;
    readonly b: HeapVector;
    readonly x: HeapVector;
  };

  constructor(workspace: Workspace, level: Level) {
    const { nodes } = level;
    this.matrix = matrixOf(workspace, level);
    const isDirect = nodes.free <= DIRECT;
    const blocks = isDirect ? oneBlock(nodes.free) : hardSets(level);
    this.smoother = new Smoother(this.matrix, blocks, level.trilinear ? CUBIC_SWEEPS : 1);
    const next = isDirect ? undefined : coarsen(workspace, level);
    if (!next) return;
    const { coarse, prolongation } = next;
    const [b, x] = [0, 1].map(() => new HeapVector(workspace, coarse.nodes.free));
    this.below = { level: new Multigrid(workspace, coarse), prolongation, b, x };
  }

  cycle(b: HeapVector, x: HeapVector): void {
    const { matrix, smoother, below } = this;
    x.clear();
    smoother.relax(b, x, 1);
    if (below) {
      below.prolongation.restrictResidual(matrix, b, x, below.b);
      below.level.cycle(below.b, below.x);
      below.prolongation.prolong(below.x, x);
    }
    smoother.relax(b, x, -1);
  }
}

export function oneBlock(size: number): Blocks {
  const starts = size > 0 ? Int32Array.of(0, size) : Int32Array.of(0);
  return { starts, members: new Int32Array(size).map((_, i) => i) };
}
