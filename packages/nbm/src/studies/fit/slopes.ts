import type { Forward, Trial } from "./forward.ts";
import type { Misfit } from "./misfit.ts";
import { combine, distance, norm } from "./vectors.ts";

/** How one unknown is moved. */
export interface Scale {
  /** One that cannot change its sign moves by factors, and so crosses decades in a few steps. */
  readonly isLogarithmic: boolean;
  /** A large move: of the unknown, or of its logarithm. */
  readonly unit: number;
  /** Whether it is settled that a longer unit would not help. */
  readonly isLongest?: boolean;
}

/** The derivative of the weighted predictions by one unknown, for a unit of its scale. */
export interface Slope {
  readonly scale: Scale;
  readonly column: Float64Array;
  /** How much that differs on the grid with cells twice as long. */
  readonly doubt: Float64Array;
  /** The way in which the unknown is at the end of its range: −1, 1, or 0 for neither. */
  readonly limit: number;
}

/** In units. Shorter differences would feel the small jumps where a surface enters a cell. */
export const SPAN = 0.02;
/** A difference should move the predictions by a share between these, and its slopes by under the last. */
const CHANGE = { least: 1e-4, most: 0.1, ofSlope: 0.1 };
/** A bend counts only at this many times the solver's error, since those jumps are about as large. */
const CLEAR = 10;
/** A slope with more than this share of doubt is taken again, over a span so many times as long. */
const AGAIN = { doubt: 0.1, stretch: 3.7 };
/** How many times a unit is changed, in the search for one that suits. */
const MOST_TRIES = 16;

/**
 * The value after a move. A factor of 1 + t is less rash than eᵗ, and right at once where u is in
 * proportion to the unknown or to its inverse.
 */
export function moved(value: number, { isLogarithmic, unit }: Scale, by: number): number {
  return isLogarithmic ? value * (1 + unit * Math.abs(by)) ** Math.sign(by) : value + unit * by;
}

/** The derivative of `moved`. */
export function rateOf(value: number, { isLogarithmic, unit }: Scale): number {
  return isLogarithmic ? value * unit : unit;
}

/** About the move that leads from one value to another nearby. */
export function moveBetween(from: number, to: number, { isLogarithmic, unit }: Scale): number {
  return (isLogarithmic ? Math.log(to / from) : to - from) / unit;
}

/** Weighted predictions, so many spans away. There are none where the problem makes no sense. */
type Probe = (spans: number) => Promise<Float64Array | undefined>;

/** The first and second differences over one span. */
interface Difference {
  readonly first: Float64Array;
  readonly second: number;
  readonly limit: number;
}

/** Of second order: central, or to one side at the end of a range. */
async function differenceOf(probe: Probe): Promise<Difference | undefined> {
  const [below, above] = [await probe(-1), await probe(1)];
  const near = above ?? below;
  const centre = near && (await probe(0));
  if (!near || !centre) return undefined;
  if (below && above) {
    const second = norm(combine([1, -2, 1], [below, centre, above]));
    return { first: combine([-0.5, 0.5], [below, above]), second, limit: 0 };
  }
  const way = above ? 1 : -1;
  const far = await probe(2 * way);
  if (!far) return undefined;
  const first = combine([-1.5 * way, 2 * way, -0.5 * way], [centre, near, far]);
  return { first, second: norm(combine([1, -2, 1], [centre, near, far])), limit: -way };
}

/** Differences of the predictions round one trial, all on its own cells. */
export class Slopes {
  /** The predictions at the trial's values: of the fine grid, and of the coarse one. */
  private readonly centres: Promise<Float64Array | undefined>[] = [];

  constructor(
    private readonly forward: Forward,
    private readonly misfit: Misfit,
    private readonly trial: Trial,
  ) {}

  /** By unknown `k`, whose scale was `earlier` at the last step. */
  async by(k: number, earlier?: Scale): Promise<Slope> {
    const { scale, coarse } = await this.calibrate(k, await this.firstScale(k, earlier));
    if (!coarse) {
      const none = new Float64Array(this.trial.predictions.length);
      return { scale, column: none, doubt: none, limit: 0 };
    }
    const slope = await this.over(SPAN, k, scale, coarse);
    const doubtOf = ({ doubt, column }: Slope): number => norm(doubt) / norm(column);
    if (!(doubtOf(slope) > AGAIN.doubt)) return slope;
    const span = AGAIN.stretch * SPAN;
    const wide = await differenceOf(this.probe(k, scale, true, span));
    const other = wide && (await this.over(span, k, scale, wide));
    return other && doubtOf(other) < doubtOf(slope) ? { ...other, limit: slope.limit } : slope;
  }

  private async over(span: number, k: number, scale: Scale, coarse: Difference): Promise<Slope> {
    const { first, limit } = (await differenceOf(this.probe(k, scale, false, span))) ?? coarse;
    const doubt = combine([1 / span, -1 / span], [first, coarse.first]);
    return { scale, column: combine([1 / span], [first]), doubt, limit };
  }

  private async firstScale(k: number, earlier?: Scale): Promise<Scale> {
    const { values } = this.trial;
    if (earlier?.isLogarithmic) return { ...earlier, unit: Math.min(2 * earlier.unit, 1) };
    const pastZero = values.with(k, -1e-3 * values[k]);
    if (values[k] !== 0 && !(await this.forward.nearby(this.trial, pastZero, true)))
      return { isLogarithmic: true, unit: 1, isLongest: true };
    const unit = Math.max(earlier?.unit ?? 0, Math.abs(values[k])) || 1;
    return { ...earlier, isLogarithmic: false, unit };
  }

  /** A value says little of its scale if it is about 0, or far from the origin. Its effect says more. */
  private async calibrate(k: number, first: Scale): Promise<{ scale: Scale; coarse?: Difference }> {
    const { misfit, trial } = this;
    const own = misfit.weigh(trial.predictions);
    const size = Math.max(misfit.size, norm(own));
    const centre = (await this.probe(k, first, true)(0)) ?? own;
    const noise = CLEAR * norm(misfit.weigh(trial.errors)) + distance(centre, own);
    let found: { scale: Scale; coarse: Difference } | undefined;
    let scale = first;
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const coarse = await differenceOf(this.probe(k, scale, true));
      const change = coarse ? norm(coarse.first) : Infinity;
      const isBent = coarse && coarse.second > Math.max(CHANGE.ofSlope * change, noise);
      if (!coarse || isBent || change > CHANGE.most * size) {
        if (found) break;
        scale = { ...scale, unit: scale.unit / 10, isLongest: true };
        continue;
      }
      found = { scale, coarse };
      if (scale.isLongest || change >= CHANGE.least * size) return found;
      scale = { ...scale, unit: scale.unit * (change < 1e-4 * CHANGE.least * size ? 100 : 10) };
    }
    if (!found) return { scale: first };
    // What has no effect at any length keeps its unit, in case it comes to have one.
    const kept = norm(found.coarse.first) > 0 ? found.scale : first;
    return { ...found, scale: { ...kept, isLongest: true } };
  }

  private probe(k: number, scale: Scale, isCoarse: boolean, span = SPAN): Probe {
    const { forward, misfit, trial, centres } = this;
    const at = async (value: number): Promise<Float64Array | undefined> => {
      const predictions = await forward.nearby(trial, trial.values.with(k, value), isCoarse);
      return predictions && misfit.weigh(predictions);
    };
    return (spans) => {
      const [value, by] = [trial.values[k], scale.unit * span * spans];
      if (spans !== 0) return at(scale.isLogarithmic ? value * Math.exp(by) : value + by);
      centres[Number(isCoarse)] ??= at(value);
      return centres[Number(isCoarse)];
    };
  }
}
