/**
 * One number as a smooth function of the parameters: a Gaussian process through the solved members.
 * It converges almost as polynomials do, takes any places, and does not chase the grids' noise.
 */
import { mean } from "../grid/lists.ts";
import { backward, dot, factor, forward, type Triangle } from "./dense.ts";
import type { Place } from "./ranges.ts";

export interface TrendData {
  /** At the solved members. */
  readonly values: Float64Array;
  /** If given, what is smooth is the logarithm of their distance from this. All lie to one side of it. */
  readonly floor?: number;
  /** The logarithms of the noise's share of the variance, and of a length for each parameter. */
  readonly shape: readonly number[];
}

/** A number with its standard deviation. */
export interface Guess {
  readonly value: number;
  readonly deviation: number;
}

const NOISE = { least: Math.log(1e-13), most: Math.log(0.1), start: Math.log(1e-8), stride: 4 };
const LENGTH = { least: Math.log(0.05), most: Math.log(1e3), start: Math.log(1.5), stride: 1 };
/** Between the values and their floor, over their span. */
const GAP = { least: Math.log(1e-4), most: Math.log(10), start: Math.log(0.1), stride: 1.5 };
const SEARCH_STEPS = [1, 0.5, 0.25, 0.125, 0.0625];

type Limit = typeof GAP;

export class Trend {
  /** How ill the shape suits the values: minus the logarithm of their likelihood. */
  readonly misfit: number;
  private readonly rates: number[];
  private readonly triangle: Triangle;
  private readonly level: number;
  private readonly whitened: Float64Array;
  private readonly variance: number;
  private weights?: Float64Array;

  constructor(
    private readonly places: readonly Place[],
    readonly data: TrendData,
  ) {
    const { values, floor, shape } = data;
    const smooth =
      floor === undefined ? values : values.map((value) => Math.log(Math.abs(value - floor)));
    const [level, noise] = [mean(smooth), Math.exp(shape[0])];
    this.level = level;
    this.rates = shape.slice(1).map((length) => Math.exp(-2 * length));
    this.triangle = factor(values.length, (i, j) =>
      i === j ? 1 + noise : this.correlation(places[i], places[j]),
    );
    const centred = smooth.map((value) => value - level);
    this.whitened = forward(this.triangle, centred);
    this.variance = dot(this.whitened, this.whitened) / values.length;
    const volume = this.triangle.reduce((sum, row, i) => sum + Math.log(row[i]), 0);
    const stretch = floor === undefined ? 0 : level;
    this.misfit = volume + values.length * (Math.log(this.variance) / 2 + stretch);
  }

  valueAt(place: Place): number {
    this.weights ??= backward(this.triangle, this.whitened);
    return this.restored(dot(this.weights, this.correlations(place)));
  }

  /** The value, and its slope along each parameter. */
  jetAt(place: Place): Guess & { readonly slopes: Guess[] } {
    const value = this.valueAt(place);
    const { floor } = this.data;
    const stretch = floor === undefined ? 1 : value - floor;
    const guess = (covariances: number[], prior: number): Guess => {
      const known = forward(this.triangle, covariances);
      const left = Math.max(prior - dot(known, known), 0);
      return {
        value: stretch * dot(known, this.whitened),
        deviation: Math.abs(stretch) * Math.sqrt(this.variance * left),
      };
    };
    const near = this.correlations(place);
    const slopes = this.rates.map((rate, axis) =>
      guess(
        near.map((correlation, i) => correlation * rate * (this.places[i][axis] - place[axis])),
        rate,
      ),
    );
    return { value, deviation: guess(near, 1).deviation, slopes };
  }

  private restored(centred: number): number {
    const { floor, values } = this.data;
    const smooth = this.level + centred;
    return floor === undefined ? smooth : floor + Math.sign(values[0] - floor) * Math.exp(smooth);
  }

  private correlations(place: Place): number[] {
    return this.places.map((other) => this.correlation(place, other));
  }

  private correlation(a: Place, b: Place): number {
    let squared = 0;
    for (let axis = 0; axis < a.length; axis++)
      squared += this.rates[axis] * (a[axis] - b[axis]) ** 2;
    return Math.exp(-squared / 2);
  }
}

export const hasOneSign = (values: Float64Array): boolean =>
  values.every((value) => Math.sign(value) * Math.sign(values[0]) > 0);

/** The likeliest trend through some values, or through the logarithms of their distance from a floor. */
export function fitTrend(places: readonly Place[], values: Float64Array): Trend {
  const [least, greatest] = [Math.min(...values), Math.max(...values)];
  const span = greatest - least;
  const trendOf = (shape: number[], floor?: number): Trend =>
    new Trend(places, { values, floor, shape });
  const limits = [NOISE, ...places[0].map(() => LENGTH)];
  const fits = [likeliest(limits, trendOf)];
  if (hasOneSign(values)) fits.push(likeliest(limits, (shape) => trendOf(shape, 0)));
  // A temperature is often the ambient one plus a product of powers.
  const floors = [(gap: number) => least - gap, (gap: number) => greatest + gap];
  for (const floorAt of span > 0 ? floors : []) {
    const withGap = (all: number[]): Trend =>
      trendOf(all.slice(0, -1), floorAt(span * Math.exp(all[limits.length])));
    fits.push(likeliest([...limits, GAP], withGap));
  }
  return fits.reduce((best, other) => (other.misfit < best.misfit ? other : best));
}

/** A pattern search. A matrix that cannot be factored gives NaN, and is passed by. */
function likeliest(limits: readonly Limit[], trendOf: (settings: number[]) => Trend): Trend {
  const axes = limits.map((_, axis) => limits.map((_, other) => +(other === axis)));
  // Longer lengths go with less noise, along a valley that single moves would crawl through.
  const valley = limits.map((limit) => (limit === NOISE ? -1 : 0.5 * +(limit === LENGTH)));
  const moves = [...axes, valley].flatMap((move) => [move, move.map((part) => -part)]);
  let settings = limits.map(({ start }) => start);
  let best = trendOf(settings);
  for (const step of SEARCH_STEPS) {
    for (let last: Trend | undefined; last !== best; ) {
      last = best;
      for (const move of moves) {
        const moved = limits.map(({ least, most, stride }, i) =>
          Math.max(least, Math.min(most, settings[i] + step * stride * move[i])),
        );
        const tried = trendOf(moved);
        if (tried.misfit < best.misfit - 0.05) [best, settings] = [tried, moved];
      }
    }
  }
  return best;
}
