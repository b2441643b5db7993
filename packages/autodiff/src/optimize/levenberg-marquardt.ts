import { checkOptions } from "../core/options.ts";
import { treeLeaves } from "../core/tree.ts";
import { Cholesky } from "../runtime/cholesky.ts";
import { availableThreads } from "../runtime/pool.ts";
import { Square } from "../runtime/square.ts";
import type { Group } from "../transforms/device.ts";
import { LeastSquares, type Projection, type Residual } from "./least-squares.ts";
import { fromVector, parameterCount, toVector } from "./vector.ts";

export interface LevenbergMarquardtOptions<Parameters> {
  /** Picks out the parameters that only multiply fixed functions. They need no damping. */
  readonly linear?: (parameters: Parameters) => unknown;
  /** By default, every core. */
  readonly threads?: number;
  /** Processes that each pass their own rows. */
  readonly group?: Group;
}

export interface LevenbergMarquardtState<Parameters> {
  readonly parameters: Parameters;
  /** λ, relative to the median of the diagonal of JᵀJ. */
  readonly damping: number;
}

export interface LevenbergMarquardtStep<Parameters> extends LevenbergMarquardtState<Parameters> {
  /** The mean squared residual after the step. */
  readonly loss: number;
  /** No step lowered the loss, so the parameters are as they were. */
  readonly converged: boolean;
}

export interface LevenbergMarquardt<Parameters, Row> {
  init(parameters: Parameters): LevenbergMarquardtState<Parameters>;
  /** Each batch is a tree like a row, whose tensors have one more axis in front. */
  step(
    state: LevenbergMarquardtState<Parameters>,
    batches: readonly Row[],
  ): Promise<LevenbergMarquardtStep<Parameters>>;
}

/** JᵀJ is dense: at this size it takes 0.5 GB, and its factor as much again. */
export const MOST_PARAMETERS = 8000;
const DAMPING = { start: 1e-1, least: 1e-18, most: 1e10 };
/** Diagonal entries are also raised by this share of themselves, which rounding in JᵀJ has blurred. */
const RIDGE = { damped: 1e-14, linear: 1e-12 };
/** The fraction of the step over which the residuals' curvature is measured. */
const PROBE = 0.1;
const MOST_CORRECTIONS = 8;
/** Corrections stop once the loss has fallen by this share of what the linear model promised. */
const GOOD_GAIN = 0.7;

/**
 * Minimizes the sum of squared residuals by Levenberg–Marquardt with geodesic acceleration.
 * `residual` gives one residual from one row of data. Its Jacobian comes from `vmap(grad)`, and a
 * batch whose residuals ignore some leaves of the parameters costs only what it uses.
 */
export function levenbergMarquardt<Parameters, Row>(
  residual: Residual<Parameters, Row>,
  options: LevenbergMarquardtOptions<Parameters> = {},
): LevenbergMarquardt<Parameters, Row> {
  checkOptions("levenbergMarquardt", options, ["linear", "threads", "group"]);
  const { threads = availableThreads(), group, linear } = options;
  const problem = new LeastSquares(residual, threads, group);
  const descend = async (
    { parameters, damping: start }: LevenbergMarquardtState<Parameters>,
    batches: readonly Row[],
    gram: Square,
    cholesky: Cholesky,
  ): Promise<LevenbergMarquardtStep<Parameters>> => {
    const { rows, ...origin } = problem.linearize(parameters, batches, gram);
    if (rows === 0) throw new RangeError("Levenberg–Marquardt needs at least one row of data");
    const [here, entries] = [toVector(parameters), gram.entries()];
    const diagonal = here.map((_, i) => entries[i * (gram.size + 1)]);
    if (!Number.isFinite(origin.squares) || !diagonal.every(Number.isFinite)) {
      throw new RangeError("Levenberg–Marquardt met a residual or a derivative that is not finite");
    }
    const least = shiftOf(diagonal, start, parameters, linear?.(parameters));
    const moved = (step: Float64Array): Parameters =>
      fromVector(
        here.map((x, i) => x + step[i]),
        parameters,
      );
    const project = (step: Float64Array): Promise<Projection> =>
      problem.project(parameters, moved(step), batches);

    for (let raise = 1, growth = 8; raise * start < DAMPING.most; raise *= growth, growth *= 4) {
      const shift = least.map((entry) => raise * entry);
      const found =
        cholesky.factor(gram, shift) && (await search(cholesky, shift, origin, project));
      if (!found) continue;
      const next = (raise * start) / reliefAfter(found);
      return {
        parameters: moved(found.step),
        damping: Math.max(next, DAMPING.least),
        loss: found.squares / rows,
        converged: false,
      };
    }
    return { parameters, damping: start, loss: origin.squares / rows, converged: true };
  };
  return {
    init: (parameters) => ({ parameters, damping: DAMPING.start }),
    async step(state, batches) {
      const count = parameterCount(state.parameters);
      if (count > MOST_PARAMETERS) {
        throw new RangeError(
          `Levenberg–Marquardt takes at most ${MOST_PARAMETERS} parameters, not ${count}`,
        );
      }
      const gram = new Square(count + 1, threads);
      let cholesky: Cholesky | undefined;
      try {
        cholesky = new Cholesky(count, threads);
        return await descend(state, batches, gram, cholesky);
      } finally {
        gram.release();
        cholesky?.release();
      }
    },
  };
}

/** What the damping adds to the diagonal of JᵀJ. */
function shiftOf(
  diagonal: Float64Array,
  damping: number,
  parameters: unknown,
  linear: unknown,
): Float64Array {
  const free = new Set(treeLeaves(linear));
  const isLinear = treeLeaves(parameters).flatMap((leaf) => Array(leaf.size).fill(free.has(leaf)));
  const active = diagonal.filter((entry, i) => !isLinear[i] && entry > 0).sort();
  const typical = active[active.length >> 1] ?? 1;
  return diagonal.map((entry, i) =>
    isLinear[i] && entry > 0 ? RIDGE.linear * entry : damping * typical + RIDGE.damped * entry,
  );
}

interface Move {
  readonly step: Float64Array;
  readonly squares: number;
  /** The fraction of the full step. */
  readonly reach: number;
  /** The fall in the loss, over what the linear model promised. */
  readonly gain: number;
  readonly corrections: number;
}

/** What the damping is divided by. */
function reliefAfter({ reach, gain, corrections }: Move): number {
  if (reach < 1 || gain < 0.5) return reach;
  return corrections === 0 && gain > 0.9 ? 10 : 3;
}

/**
 * Follows the path on which the residuals change as the linear model says: first to second order
 * (the geodesic acceleration), then by corrections that reuse the factor. They cost far less than a
 * new Jacobian, and let the damping fall many times faster along a curved valley.
 */
async function search(
  cholesky: Cholesky,
  shift: Float64Array,
  origin: Projection,
  project: (step: Float64Array) => Promise<Projection>,
): Promise<Move | undefined> {
  const velocity = cholesky.solve(origin.slope.map((slope) => -slope));
  const promised = velocity.reduce((sum, v, i) => sum + v * (shift[i] * v - origin.slope[i]), 0);
  // What to take from a step, for it to solve Jᵀr(θ + step) + λ·step = (1 − reach)·Jᵀr(θ).
  const excess = (step: Float64Array, reach: number, { slope }: Projection): Float64Array =>
    cholesky.solve(
      slope.map((entry, i) => entry + shift[i] * step[i] - (1 - reach) * origin.slope[i]),
    );
  const probe = velocity.map((v) => PROBE * v);
  const bend = excess(probe, PROBE, await project(probe));

  for (const reach of [1, 1 / 2, 1 / 4]) {
    let step = velocity.map((v, i) => reach * v - (reach / PROBE) ** 2 * bend[i]);
    let best: Move | undefined;
    for (let turn = 0; turn < MOST_CORRECTIONS; turn++) {
      const projection = await project(step);
      const { squares } = projection;
      if (!(squares < (best?.squares ?? Number.POSITIVE_INFINITY))) break;
      best = {
        step,
        corrections: turn,
        squares,
        reach,
        gain: (origin.squares - squares) / (promised * reach * (2 - reach)),
      };
      if (best.gain > GOOD_GAIN) break;
      const correction = excess(step, reach, projection);
      step = step.map((entry, i) => entry - correction[i]);
    }
    if (best && best.squares < origin.squares) return best;
  }
  return undefined;
}
