import type { ColorRange, Interval } from "../data.ts";
import { extent } from "../packing.ts";

const SAMPLE_SIZE = 6000;
/** The share of values at each end that may be outliers. */
const TAIL = 0.005;
/** The relative variation that an iterative solver leaves in a constant. */
const SOLVER_NOISE = 1e-8;

/** The values between the tails. */
export function core(values: Float64Array, tail = TAIL): Interval {
  // A stride that is the golden ratio of the length never falls in step with a lattice's rows.
  const sample = Float64Array.from(
    { length: SAMPLE_SIZE },
    (_, i) => values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)],
  ).sort();
  const outliers = Math.round(tail * SAMPLE_SIZE);
  return [sample[outliers], sample[SAMPLE_SIZE - 1 - outliers]];
}

/** The ends of all the values, unless a few, as near a point charge, would use most of the colours. */
export function robustExtent(all: Float64Array[]): Interval {
  const groups = all.filter((values) => values.length > 0);
  if (groups.length === 0) return [0, 0];
  const [least, greatest] = extent(groups.flatMap(extent));
  const [low, high] = extent(groups.flatMap((values) => core(values)));
  const outlying = (reach: number): boolean => high > low && reach > high - low;
  return [outlying(low - least) ? low : least, outlying(greatest - high) ? high : greatest];
}

/** The range in which to draw some values. A diverging one is widened to have zero in its middle. */
export function colorRange(values: Float64Array, ends: Interval, diverging: boolean): ColorRange {
  const size = Math.max(-ends[0], ends[1]) || 1;
  const [low, high] = diverging ? [-size, size] : ends;
  const [least, greatest] = extent(values);
  return { low, high, clippedLow: least < low, clippedHigh: greatest > high, diverging };
}

/** Widens the range of a constant, which would otherwise spend its colours on rounding noise. */
export function widenIfConstant([low, high]: Interval, largestError: number): Interval {
  const middle = (low + high) / 2;
  const size = Math.abs(middle);
  const noise = Math.min(1e-4 * size, SOLVER_NOISE * size + 10 * largestError);
  const margin = size / 10 || 1;
  return high - low > noise ? [low, high] : [middle - margin, middle + margin];
}

/** Brings outliers to within one span of a range, so that packing keeps the detail inside it. */
export function clampOutliers(values: Float64Array, { low, high }: ColorRange): Float64Array {
  return values.map((value) => Math.max(2 * low - high, Math.min(2 * high - low, value)));
}
