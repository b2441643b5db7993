import { checkOptions } from "../core/options.ts";
import { wolfeSearch } from "./line-search.ts";
import { requirePositive } from "./schedules.ts";
import { dot } from "./vector.ts";

interface Evaluation {
  readonly value: number;
  readonly gradient: Float64Array;
}

/** A function to minimize, with its gradient. See `toVector` and `fromVector` for trees. */
export type Objective = (point: Float64Array) => Evaluation | Promise<Evaluation>;

/** A past step, and the change of the gradient over it. */
interface Secant {
  readonly step: Float64Array;
  readonly change: Float64Array;
}

/** All that L-BFGS knows, as plain data: a stored state continues exactly. */
export interface LbfgsState extends Evaluation {
  readonly point: Float64Array;
  readonly history: readonly Secant[];
  /** No step downhill lowers the value any more: the point is a minimum, up to rounding. */
  readonly stalled: boolean;
}

/** Evaluates the objective at the first point. */
export async function lbfgsStart(objective: Objective, point: Float64Array): Promise<LbfgsState> {
  const { value, gradient } = await objective(point);
  if (gradient.length !== point.length) {
    throw new Error(
      `lbfgs: the point has ${point.length} entries, its gradient ${gradient.length}`,
    );
  }
  if (!Number.isFinite(value) || !gradient.every(Number.isFinite)) {
    throw new Error(`lbfgs: the objective (${value}) or its gradient is not finite at the start`);
  }
  return { point, value, gradient, history: [], stalled: false };
}

/** One step of L-BFGS with a strong Wolfe search, remembering the last `memory` steps. */
export async function lbfgsStep(
  objective: Objective,
  state: LbfgsState,
  options: { readonly memory?: number } = {},
): Promise<LbfgsState> {
  checkOptions("lbfgsStep", options, ["memory"]);
  const { memory = 20 } = options;
  requirePositive("lbfgs", { memory });
  const next = await search(objective, state);
  if (!next) {
    // A stale history can point nowhere useful, so try the plain gradient before giving up.
    if (state.history.length === 0) return { ...state, stalled: true };
    return lbfgsStep(objective, { ...state, history: [] }, { memory });
  }
  const { point, value, gradient } = next;
  const step = addScaled(point, -1, state.point);
  const change = addScaled(gradient, -1, state.gradient);
  // Only positive curvature keeps the inverse Hessian's estimate positive definite.
  const history = dot(step, change) > 0 ? [...state.history, { step, change }] : state.history;
  return { point, value, gradient, history: history.slice(-memory), stalled: false };
}

async function search(
  objective: Objective,
  state: LbfgsState,
): Promise<(Evaluation & { point: Float64Array }) | undefined> {
  const uphill = inverseHessianTimes(state.history, state.gradient);
  const slope = -dot(state.gradient, uphill);
  if (!(slope < 0)) return undefined;
  return wolfeSearch(
    async (length) => {
      const point = addScaled(state.point, -length, uphill);
      const { value, gradient } = await objective(point);
      return { length, point, value, gradient, slope: -dot(gradient, uphill) };
    },
    { length: 0, value: state.value, slope },
    // With no history the direction has the gradient's units, so the first trial moves by 1.
    state.history.length > 0 ? 1 : 1 / Math.sqrt(-slope),
  );
}

/** The two-loop recursion. */
function inverseHessianTimes(history: readonly Secant[], vector: Float64Array): Float64Array {
  const latest = history.at(-1);
  if (!latest) return vector;
  const curvatures = history.map(({ step, change }) => dot(step, change));
  const weights: number[] = [];
  const result = vector.slice();
  for (let index = history.length - 1; index >= 0; index--) {
    weights[index] = dot(history[index].step, result) / curvatures[index];
    addScaled(result, -weights[index], history[index].change, result);
  }
  const scale = dot(latest.step, latest.change) / dot(latest.change, latest.change);
  for (let index = 0; index < result.length; index++) result[index] *= scale;
  for (const [index, { step, change }] of history.entries()) {
    addScaled(result, weights[index] - dot(change, result) / curvatures[index], step, result);
  }
  return result;
}

function addScaled(
  a: Float64Array,
  factor: number,
  b: Float64Array,
  into: Float64Array = new Float64Array(a.length),
): Float64Array {
  for (let index = 0; index < a.length; index++) into[index] = a[index] + factor * b[index];
  return into;
}
