import { together } from "../core/evaluate.ts";
import { range } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { where, withSlope } from "../primitives/elementwise.ts";

const SLOPE = 2 / Math.sqrt(Math.PI);
/** Beyond this, erf rounds to 1. */
const FAR = 6;
/** The tail is a polynomial in (x − CENTRE)/(x + CENTRE), in which it is nearly straight. */
const CENTRE = 2.5;
const bent = (x: number): number => (x - CENTRE) / (x + CENTRE);

/** erf(x)/x at x² = s ≤ 1, less its value at 0 and over s, by Taylor's series. */
function nearZero(s: number): number {
  return -SLOPE * range(24, 1).reduceRight((rest, n) => (1 / (2 * n + 1) - s * rest) / n, 0);
}

/** exp(x²)·(1 − erf x) for x ≥ 1, by Laplace's continued fraction. */
function scaledTail(x: number): number {
  return SLOPE / 2 / range(500, 1).reduceRight((rest, n) => x + n / 2 / rest, x);
}

/** The coefficients, lowest first, of the polynomial that meets f at Chebyshev's points. */
function interpolate(f: (x: number) => number, low: number, high: number, terms: number): number[] {
  const points = range(terms).map(
    (i) => (low + high + (high - low) * Math.cos((Math.PI * (i + 0.5)) / terms)) / 2,
  );
  const differences = points.map(f);
  for (const order of range(terms - 1, 1)) {
    for (let i = terms - 1; i >= order; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (points[i] - points[i - order]);
  }
  let sum: number[] = [];
  for (const i of range(terms).reverse()) {
    const before = sum;
    sum = [differences[i], ...before].map((c, power) => c - points[i] * (before[power] ?? 0));
  }
  return sum;
}

function seriesOf(near: number, tail: number): Record<"near" | "tail", number[]> {
  const unbent = (t: number): number => (CENTRE * (1 + t)) / (1 - t);
  return {
    near: [SLOPE, ...interpolate(nearZero, 0, 1, near)],
    tail: interpolate((t) => scaledTail(unbent(t)), bent(1), bent(FAR), tail),
  };
}

const series: Partial<Record<Tensor["dtype"], ReturnType<typeof seriesOf>>> = {};

function polynomial([constant, ...rest]: readonly number[], x: Tensor): Tensor {
  return x.mul(rest.length > 1 ? polynomial(rest, x) : rest[0]).add(constant);
}

/** The error function, from two polynomials, which fuse like any other arithmetic. */
export function erf(x: Tensor): Tensor {
  return together(() => {
    const size = x.abs().minimum(FAR);
    const { near, tail } =
      series[size.dtype] ?? (size.dtype === "float32" ? seriesOf(6, 8) : seriesOf(12, 16));
    series[size.dtype] = { near, tail };
    const square = size.square();
    const rest = polynomial(tail, size.sub(CENTRE).div(size.add(CENTRE))).mul(square.neg().exp());
    const far = where(x.less(0), rest.sub(1), rest.neg().add(1));
    const value = where(size.less(1), x.mul(polynomial(near, square)), far);
    return withSlope(value, x, (g, at) => g.mul(at.square().neg().exp().mul(SLOPE)));
  });
}
