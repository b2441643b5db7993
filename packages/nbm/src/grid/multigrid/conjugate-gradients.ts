import { HeapVector, type Workspace } from "@jumpcut/autodiff/internal";
import type { Preconditioner } from "./cycle.ts";

export interface Iteration {
  /** By how much the error must fall. */
  readonly reduction: number;
  /** Each node's share of the domain. The energy alone hides errors where μ is small. */
  readonly masses?: HeapVector;
  /** An error whose root mean square is below this is rounding. */
  readonly floor: number;
  /** Awaited after each cycle. */
  readonly onCycle: (residual: number) => Promise<void>;
}

const MOST_CYCLES = 500;
/** A residual that has fallen so far and then rises has met rounding, as at a very high contrast. */
const NEAR_ROUNDING = 1e-8;

/** The solver gave up. */
export class NotConverged extends Error {}

/** Solves A x = b, with a V-cycle as the preconditioner. It uses b up. */
export async function conjugateGradients(
  workspace: Workspace,
  multigrid: Preconditioner,
  residual: HeapVector,
  { reduction, masses, floor, onCycle }: Iteration,
): Promise<HeapVector> {
  const [x, direction, work] = [0, 1, 2].map(() => new HeapVector(workspace, residual.length));
  let [first, firstSize, last] = [0, 0, Infinity];
  for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
    multigrid.cycle(residual, work);
    const [energy, size] = [
      residual.dot(work),
      Math.sqrt(masses ? work.weightedSquare(masses) : work.dot(work)),
    ];
    if (cycle === 0) [first, firstSize] = [energy, size];
    const left = Math.sqrt(Math.abs(energy / first)) || 0;
    if (!Number.isFinite(energy)) break;
    await onCycle(left);
    if (
      energy === 0 ||
      (left < NEAR_ROUNDING && Math.abs(energy) > Math.abs(last)) ||
      size <= floor ||
      (left <= reduction && size <= 10 * reduction * firstSize)
    ) {
      x.combine(1, 1, work);
      return x;
    }
    direction.combine(energy / last, 1, work);
    multigrid.matrix.multiply(direction, work);
    const step = energy / direction.dot(work);
    x.combine(1, step, direction);
    residual.combine(1, -step, work);
    last = energy;
  }
  throw new NotConverged(
    `the linear solver did not converge in ${MOST_CYCLES} cycles. A negative k can cause that, and the problem may then have no solution`,
  );
}
