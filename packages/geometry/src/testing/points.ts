import fc from "fast-check";
import type { Box } from "../box.ts";

export const CUBE: Box = { min: [-1, -1, -1], max: [1, 1, 1] };

/** Evenly spread from `low` to `high`, where `fc.double` favours extremes. */
export function between(low: number, high: number): fc.Arbitrary<number> {
  return fc.integer({ min: 0, max: 1e6 }).map((step) => low + ((high - low) * step) / 1e6);
}

export function triple<Value>(each: fc.Arbitrary<Value>): fc.Arbitrary<[Value, Value, Value]> {
  return fc.tuple(each, each, each);
}

/** Low-discrepancy points in the cube from −`half` to `half`. */
export function scatter(count: number, half = 1): Float64Array {
  const steps = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];
  return new Float64Array(3 * count).map(
    (_, at) => half * (2 * (((Math.floor(at / 3) + 1) * steps[at % 3]) % 1) - 1),
  );
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a.length !== b.length || a.length === 0) return Number.NaN;
  return Array.from(a).reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
}

/** The observed order of an error, from n to 2n − 1 nodes an axis. */
export function orderOf(error: (nodes: number) => number, nodes: number): number {
  return Math.log2(error(nodes) / error(2 * nodes - 1));
}
