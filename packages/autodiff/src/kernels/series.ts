import { range } from "../core/shape.ts";

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}

/**
 * Shortens a Taylor series to `terms` coefficients, lowest first, that are nearly the best on
 * [low, high]: each dropped power gives way to a Chebyshev polynomial, which is smallest there.
 */
function economized(
  taylor: (power: number) => number,
  low: number,
  high: number,
  terms: number,
): number[] {
  let series = range(terms + 12).map(taylor);
  for (let degree = series.length - 1; degree >= terms; degree--) {
    let chebyshev = [series[degree]];
    for (const i of range(degree)) {
      const root = (low + high + (high - low) * Math.cos((Math.PI * (i + 0.5)) / degree)) / 2;
      chebyshev = [...chebyshev, 0].map((c, power, all) => (all[power - 1] ?? 0) - root * c);
    }
    series = series.slice(0, degree).map((c, power) => c - chebyshev[power]);
  }
  return series;
}

function seriesOf(
  terms: Record<"sin" | "cos" | "exp" | "log" | "atan", number>,
): Record<keyof typeof terms, number[]> {
  const quadrant = (Math.PI / 4) ** 2;
  return {
    /** sin(r)/r and cos r, in r² for |r| ≤ π/4. */
    sin: [1, ...economized((n) => -((-1) ** n) / factorial(2 * n + 3), 0, quadrant, terms.sin)],
    cos: [1, ...economized((n) => -((-1) ** n) / factorial(2 * n + 2), 0, quadrant, terms.cos)],
    /** (eʳ − 1 − r)/r², in r for |r| ≤ ln(2)/2. */
    exp: economized((n) => 1 / factorial(n + 2), -Math.LN2 / 2, Math.LN2 / 2, terms.exp),
    /** (2·atanh(s) − 2s)/s³, in s² for |s| ≤ 3 − 2√2. */
    log: economized((n) => 2 / (2 * n + 3), 0, (3 - 2 * Math.SQRT2) ** 2, terms.log),
    /** atan(t)/t, in t² for |t| ≤ tan(π/8). */
    atan: [
      1,
      ...economized((n) => -((-1) ** n) / (2 * n + 3), 0, (Math.SQRT2 - 1) ** 2, terms.atan),
    ],
  };
}

export const SERIES = {
  float32: seriesOf({ sin: 3, cos: 4, exp: 5, log: 3, atan: 4 }),
  float64: seriesOf({ sin: 6, cos: 7, exp: 10, log: 7, atan: 11 }),
};
