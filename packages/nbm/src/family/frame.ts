/** What a material's network is given and gives, all brought to a size of about 1 in every member. */
import { mean } from "../grid/lists.ts";
import { backward, deviation, dot, factor, forward, joined, quantile } from "./dense.ts";
import type { Place } from "./ranges.ts";

/** A linear function of the place: its value in the middle, and then its slopes. */
type Linear = Float64Array;

/** A landmark's value φ as the input (asinh(φ / length) − middle) / spread. */
interface Gauge {
  readonly landmark: number;
  readonly length: number;
  readonly middle: number;
  readonly spread: number;
}

export interface Frame {
  /** For each axis, the middle of the material and the logarithm of its size. They move with it. */
  readonly axes: readonly { readonly middle: Linear; readonly size: Linear }[];
  readonly gauges: readonly Gauge[];
  /** u is `level` plus the network's value times the exponential of `gain`. */
  readonly level: number;
  readonly gain: Linear;
}

/** What one member shows of one material. */
export interface MemberSample {
  readonly place: Place;
  readonly points: Float64Array;
  readonly values: Float64Array;
  /** Each landmark's values at the points. */
  readonly levels: readonly Float64Array[];
  /** What its errors are relative to. */
  readonly size: number;
}

/** A landmark that keeps this many of its own deviations away from a material does not shape it. */
const FAR = 0.5;
/** Members are few beside points. As small inputs, the parameters are slow to make a network swing. */
const PLACE_SIZE = 0.25;

export const linearAt = (linear: Linear, place: Place): number => dot(linear, [1, ...place]);

function fitLinear(
  samples: readonly MemberSample[],
  read: (sample: MemberSample) => number,
): Linear {
  const rows = samples.map(({ place }) => [1, ...place]);
  const columns = rows[0].map((_, i) => rows.map((row) => row[i]));
  // The ridge is for a material that few members have.
  const ridge = (i: number, j: number): number => (i === j && i > 0 ? 1e-6 : 0);
  const triangle = factor(columns.length, (i, j) => dot(columns[i], columns[j]) + ridge(i, j));
  const values = samples.map(read);
  const moments = columns.map((column) => dot(column, values));
  return backward(triangle, forward(triangle, moments));
}

/** The trend of the logarithm of a size, which may vanish in some members. */
function fitSize(samples: readonly MemberSample[], read: (sample: MemberSample) => number): Linear {
  const sizes = Float64Array.from(samples, read);
  const least = 0.02 * quantile(sizes, 0.5) || Math.max(...sizes) || 1;
  return fitLinear(samples, (sample) => Math.log(Math.max(read(sample), least)));
}

export function frameOf(samples: readonly MemberSample[], dimension: number): Frame {
  const axes = Array.from({ length: dimension }, (_, axis) => {
    const along = ({ points }: MemberSample): Float64Array =>
      points.filter((_, at) => at % 3 === axis);
    return {
      middle: fitLinear(samples, (sample) => mean(along(sample))),
      size: fitSize(samples, (sample) => 2 * deviation(along(sample))),
    };
  });
  const gauges = samples[0].levels.flatMap((_, landmark) => {
    const levels = joined(samples.map((sample) => sample.levels[landmark]));
    const distances = levels.map(Math.abs);
    if (!(quantile(distances, 0) < FAR * deviation(levels))) return [];
    const length = quantile(distances, 0.25) || mean(distances);
    const eased = levels.map((value) => Math.asinh(value / length));
    return { landmark, length, middle: mean(eased), spread: 2 * deviation(eased) };
  });
  const level = mean(samples.reduce((a, b) => (b.size < a.size ? b : a)).values);
  const gain = fitSize(samples, ({ values, size }) => Math.hypot(mean(values) - level, size));
  return { axes, gauges, level, gain };
}

export function inputCount({ axes, gauges, gain }: Frame): number {
  return axes.length + gauges.length + gain.length - 1;
}

/** A row for each point: its coordinates, its gauges, and the member's place. */
export function inputsOf(
  frame: Frame,
  { place, points, levels }: Pick<MemberSample, "place" | "points" | "levels">,
): Float64Array {
  const { axes, gauges } = frame;
  const [count, width] = [points.length / 3, inputCount(frame)];
  const rows = new Float64Array(count * width);
  axes.forEach(({ middle, size }, axis) => {
    const [origin, unit] = [linearAt(middle, place), Math.exp(linearAt(size, place))];
    for (let i = 0; i < count; i++) rows[width * i + axis] = (points[3 * i + axis] - origin) / unit;
  });
  gauges.forEach(({ landmark, length, middle, spread }, k) => {
    for (let i = 0; i < count; i++) {
      const eased = Math.asinh(levels[landmark][i] / length);
      rows[width * i + axes.length + k] = (eased - middle) / spread;
    }
  });
  const shrunk = place.map((position) => PLACE_SIZE * position);
  for (let i = 0; i < count; i++) rows.set(shrunk, width * (i + 1) - place.length);
  return rows;
}
