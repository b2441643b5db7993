/**
 * One number as a smooth function of the parameters: a Gaussian process through the solved members.
 * It converges almost as polynomials do, takes any places, and does not chase the grids' noise.
 */
import { backward, dot, factor, forward, mean, type Triangle } from "./dense.ts";
import type { Place } from "./ranges.ts";

export interface TrendData {
  /** At the solved members. */
  readonly values: Float64Array;
  /** Whether it is their logarithm that is smooth. They then have one sign. */
  readonly logarithmic: boolean;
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
const SEARCH_STEPS = [1, 0.5, 0.25, 0.125];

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
    const { values, logarithmic, shape } = data;
    const smooth = logarithmic ? values.map((value) => Math.log(Math.abs(value))) : values;
    const [level, noise] = [mean(smooth), Math.exp(shape[0])];
    this.level = level;
    this.rates = shape.slice(1).map((length) => Math.exp(-2 * length));
    this.triangle = factor(values.length, (i, j) =>
      i === j ? 1 + noise : this.likeness(places[i], places[j]),
    );
    const centred = smooth.map((value) => value - level);
    this.whitened = forward(this.triangle, centred);
    this.variance = dot(this.whitened, this.whitened) / values.length;
    const volume = this.triangle.reduce((sum, row, i) => sum + Math.log(row[i]), 0);
    const stretch = logarithmic ? level : 0;
    this.misfit = volume + values.length * (Math.log(this.variance) / 2 + stretch);
  }

  valueAt(place: Place): number {
    this.weights ??= backward(this.triangle, this.whitened);
    return this.restored(dot(this.weights, this.likenesses(place)));
  }

  /** The value, and its slope along each parameter. */
  jetAt(place: Place): Guess & { readonly slopes: Guess[] } {
    const value = this.valueAt(place);
    const stretch = this.data.logarithmic ? value : 1;
    const guess = (covariances: number[], prior: number): Guess => {
      const known = forward(this.triangle, covariances);
      const left = Math.max(prior - dot(known, known), 0);
      return {
        value: stretch * dot(known, this.whitened),
        deviation: Math.abs(stretch) * Math.sqrt(this.variance * left),
      };
    };
    const near = this.likenesses(place);
    const slopes = this.rates.map((rate, axis) =>
      guess(
        near.map((likeness, i) => likeness * rate * (this.places[i][axis] - place[axis])),
        rate,
      ),
    );
    return { value, deviation: guess(near, 1).deviation, slopes };
  }

  private restored(centred: number): number {
    const { logarithmic, values } = this.data;
    const smooth = this.level + centred;
    return logarithmic ? Math.sign(values[0]) * Math.exp(smooth) : smooth;
  }

  private likenesses(place: Place): number[] {
    return this.places.map((other) => this.likeness(place, other));
  }

  private likeness(a: Place, b: Place): number {
    let squared = 0;
    for (let axis = 0; axis < a.length; axis++)
      squared += this.rates[axis] * (a[axis] - b[axis]) ** 2;
    return Math.exp(-squared / 2);
  }
}

export const hasOneSign = (values: Float64Array): boolean =>
  values.every((value) => Math.sign(value) * Math.sign(values[0]) > 0);

/** The likeliest trend through some values, or through their logarithms. */
export function fitTrend(places: readonly Place[], values: Float64Array): TrendData {
  const plain = likeliest(places, values, false);
  const other = hasOneSign(values) ? likeliest(places, values, true) : plain;
  return (other.misfit < plain.misfit ? other : plain).data;
}

/** A pattern search over the shape. A matrix that cannot be factored gives NaN, and is passed by. */
function likeliest(places: readonly Place[], values: Float64Array, logarithmic: boolean): Trend {
  const limits = [NOISE, ...places[0].map(() => LENGTH)];
  const trendOf = (shape: number[]): Trend => new Trend(places, { values, logarithmic, shape });
  const axes = limits.map((_, axis) => limits.map((_, other) => +(other === axis)));
  // Longer lengths go with less noise, along a valley that single moves would crawl through.
  const valley = limits.map((limit) => (limit === NOISE ? -1 : 0.5));
  const moves = [...axes, valley].flatMap((move) => [move, move.map((part) => -part)]);
  let best = trendOf(limits.map(({ start }) => start));
  for (const step of SEARCH_STEPS) {
    for (let last: Trend | undefined; last !== best; ) {
      last = best;
      for (const move of moves) {
        const moved = limits.map(({ least, most, stride }, i) =>
          Math.max(least, Math.min(most, best.data.shape[i] + step * stride * move[i])),
        );
        const tried = trendOf(moved);
        if (tried.misfit < best.misfit - 0.05) best = tried;
      }
    }
  }
  return best;
}
