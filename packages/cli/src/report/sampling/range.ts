import type { ColorRange } from "../data.ts";
import { extent } from "../packing.ts";

const SAMPLE_SIZE = 20_000;
/** The share of values at each end that may be outliers. */
const TAIL = 0.005;
/** The relative variation that an iterative solver leaves in a constant. */
const SOLVER_NOISE = 1e-8;

/** The values between the tails. */
function core(values: Float64Array): [low: number, high: number] {
  // A stride that is the golden ratio of the length never falls in step with a lattice's rows.
  const sample = Float64Array.from(
    { length: SAMPLE_SIZE },
    (_, i) => values[Math.floor(((i * 0.6180339887498949) % 1) * values.length)],
  ).sort();
  return [sample[TAIL * SAMPLE_SIZE], sample[(1 - TAIL) * SAMPLE_SIZE - 1]];
}

/**
 * A range that shows all the values, unless a few, as near a point charge, would use most of the
 * colours. A diverging range is centred on zero.
 */
export function colorRange(groups: Float64Array[], diverging: boolean): ColorRange {
  const [least, greatest] = extent(groups.flatMap(extent));
  const inner = extent(groups.flatMap(core));
  const span = inner[1] - inner[0];
  const outlying = (reach: number): boolean => span > 0 && reach > span;
  let low = outlying(inner[0] - least) ? inner[0] : least;
  let high = outlying(greatest - inner[1]) ? inner[1] : greatest;
  if (diverging) {
    high = Math.max(-low, high) || 1;
    low = -high;
  }
  return { low, high, clippedLow: least < low, clippedHigh: greatest > high, diverging };
}

/** Widens the range of a constant, which would otherwise spend its colours on rounding noise. */
export function widenIfConstant(range: ColorRange, largestError: number): ColorRange {
  const middle = (range.low + range.high) / 2;
  const size = Math.abs(middle);
  const noise = Math.min(1e-4 * size, SOLVER_NOISE * size + 10 * largestError);
  if (range.high - range.low > noise) return range;
  const margin = size / 10 || 1;
  return {
    ...range,
    low: middle - margin,
    high: middle + margin,
    clippedLow: false,
    clippedHigh: false,
  };
}

/** Brings outliers to within one span of a range, so that packing keeps the detail inside it. */
export function rein(values: Float64Array, { low, high }: ColorRange): Float64Array {
  return values.map((value) => Math.max(2 * low - high, Math.min(2 * high - low, value)));
}
