import { dot } from "../../grid/lists.ts";
import type { Trial } from "./forward.ts";
import type { Misfit } from "./misfit.ts";
import type { Tangent } from "./tangent.ts";
import { norm } from "./vectors.ts";

/** How far one unknown may be from its true value, in the units of its scale, by cause. */
export interface Spread {
  /** From the scatter of the observations. */
  readonly scatter: number;
  /** From the solver's error. That is no noise and need not average out, so its parts add up whole. */
  readonly solver: number;
  /** From the targets that are missed. */
  readonly missed: number;
  /** The move that is still to be made. */
  readonly left: number;
}

export interface Uncertainty {
  readonly spreads: readonly Spread[];
  /** The observations' sum of squares for each degree of freedom, if they have any. */
  readonly meanSquare?: number;
  /** Whether the residuals are too large for the standard deviations that were given. */
  readonly isUnderstated: boolean;
  /** Whether the data are rougher than the solver's answer. */
  readonly isNoisy: boolean;
}

/** A χ² this many of its own standard deviations above its mean is not put down to chance. */
const UNLIKELY = 4;

export function uncertaintyOf(trial: Trial, misfit: Misfit, tangent: Tangent): Uncertainty {
  const [residuals, errors] = [misfit.residuals(trial), misfit.weigh(trial.errors)];
  const observed = (list: Float64Array): Float64Array => list.subarray(0, misfit.observations);
  const gains = tangent.gains();
  // Where targets fix some of the unknowns, the observations lose that much less freedom.
  const freedom = gains.reduce(
    (left, gain, k) => left - dot(observed(gain), observed(tangent.slopes[k].column)),
    misfit.observations,
  );
  const [residual, error] = [norm(observed(residuals)), norm(observed(errors))];
  const meanSquare = freedom > 0.5 ? residual ** 2 / freedom : undefined;
  const isStated = misfit.data.deviations !== undefined;
  const isUnderstated =
    isStated &&
    meanSquare !== undefined &&
    residual - error > Math.sqrt(freedom + UNLIKELY * Math.sqrt(2 * freedom));
  const deviation = isStated && !isUnderstated ? 1 : Math.sqrt(meanSquare ?? 0);

  const move = tangent.fullMove(residuals);
  const spreads = gains.map((gain, k) => ({
    scatter: deviation * norm(observed(gain)),
    solver: dot(gain.map(Math.abs), errors),
    missed: norm(gain.map((own, i) => own * residuals[i]).subarray(misfit.observations)),
    left: Math.abs(move[k]),
  }));
  return { spreads, meanSquare, isUnderstated, isNoisy: isStated || residual > error };
}
