import { addScaled, dot } from "../lists.ts";
import type { Multigrid } from "./cycle.ts";
import { multiply } from "./matrix.ts";

export interface Iteration {
  /** By how much the error must fall. */
  readonly reduction: number;
  /** Each node's share of the domain. The energy alone hides errors where μ is small. */
  readonly masses: Float32Array;
  /** An error whose root mean square is below this is rounding. */
  readonly floor: number;
  /** Awaited after each cycle. */
  readonly onCycle: (residual: number) => Promise<void>;
}

const MOST_CYCLES = 500;

/** The solver gave up. */
export class NotConverged extends Error {}

/** Solves A x = b, with a V-cycle as the preconditioner. It uses b up. */
export async function conjugateGradients(
  multigrid: Multigrid,
  residual: Float64Array,
  { reduction, masses, floor, onCycle }: Iteration,
): Promise<Float64Array> {
  const [x, direction, work] = [0, 1, 2].map(() => new Float64Array(residual.length));
  let [first, firstSize, last] = [0, 0, Infinity];
  for (let cycle = 0; cycle < MOST_CYCLES; cycle++) {
    multigrid.cycle(residual, work);
    const [energy, size] = [dot(residual, work), Math.sqrt(weightedSquare(masses, work))];
    if (cycle === 0) [first, firstSize] = [energy, size];
    const left = Math.sqrt(Math.abs(energy / first)) || 0;
    if (!Number.isFinite(energy)) break;
    await onCycle(left);
    if (
      energy === 0 ||
      size <= floor ||
      (left <= reduction && size <= 10 * reduction * firstSize)
    ) {
      addScaled(x, 1, work);
      return x;
    }
    turn(direction, energy / last, work);
    multiply(multigrid.matrix, direction, work);
    const step = energy / dot(direction, work);
    addScaled(x, step, direction);
    addScaled(residual, -step, work);
    last = energy;
  }
  throw new NotConverged(
    `the linear solver did not converge in ${MOST_CYCLES} cycles. A negative k can cause that, and the problem may then have no solution`,
  );
}

function turn(direction: Float64Array, kept: number, towards: Float64Array): void {
  for (let i = 0; i < direction.length; i++) direction[i] = towards[i] + kept * direction[i];
}

export function weightedSquare(masses: Float32Array, x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < masses.length; i++) sum += masses[i] * x[i] * x[i];
  return sum;
}
