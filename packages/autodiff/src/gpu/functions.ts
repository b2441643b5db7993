import type { MapFunction } from "../graph/graph.ts";
import { factorial } from "../kernels/series.ts";

/** Horner's rule as source text, for coefficients from the constant one up. */
function polynomial(variable: string, terms: number, coefficient: (k: number) => number): string {
  let text = `${coefficient(terms - 1)}`;
  for (let k = terms - 2; k >= 0; k--) text = `(${coefficient(k)} + ${variable} * ${text})`;
  return text;
}

/**
 * Functions in gpu.js's subset of JavaScript, as text so that no minifier rewrites them. Shading
 * languages promise little: sin to 2⁻¹¹, atan to 4,096 ulp, nothing for a negative base, and
 * gpu.js's own expm1, log1p and tanh cancel or overflow. Comparisons are written so that NaN passes.
 */
export const SHADER_FUNCTIONS: readonly string[] = [
  // GPU division is approximate. The first guess errs low, and its small remainder corrects it.
  `function quotient(index, divisor) {
    const guess = Math.floor((index / divisor) * 0.999999);
    const excess = index - guess * divisor - divisor;
    if (excess < 0) return guess;
    const more = Math.floor((excess + 0.5) / divisor);
    return guess + more + 1;
  }`,
  "function larger(a, b) { if (a >= b) return a; if (a < b) return b; return a + b; }",
  "function smaller(a, b) { if (a <= b) return a; if (a > b) return b; return a + b; }",
  "function isLess(a, b) { if (a < b) return 1; return 0; }",
  "function isAtMost(a, b) { if (a <= b) return 1; return 0; }",
  "function isSame(a, b) { if (a === b) return 1; return 0; }",
  "function choose(condition, a, b) { if (condition === 0) return b; return a; }",
  `function whole(x) {
    if (x < 0) return Math.ceil(Math.max(x, -2147483648));
    if (x > 0) return Math.floor(Math.min(x, 2147483648));
    return 0;
  }`,
  // sin(x + quarters · π/2). The first part of π/2 is short, so that its multiples are exact.
  // The max keeps a compiler from adding the parts up again.
  `function sine(x, quarters) {
    const turns = Math.floor(x * ${2 / Math.PI} + 0.5);
    const near = Math.max(x - turns * 1.5703125, -1000000);
    const r = near - turns * ${Math.PI / 2 - 1.5703125};
    const s = r * r;
    const circles = Math.floor((turns + quarters) * 0.25);
    const quadrant = turns + quarters - 4 * circles;
    const odd = r * ${polynomial("s", 5, (k) => (-1) ** k / factorial(2 * k + 1))};
    const even = ${polynomial("s", 6, (k) => (-1) ** k / factorial(2 * k))};
    if (quadrant === 0) return odd;
    if (quadrant === 1) return even;
    if (quadrant === 2) return -odd;
    return -even;
  }`,
  `function expMinusOne(x) {
    if (Math.abs(x) < 0.5) return x * ${polynomial("x", 8, (k) => 1 / factorial(k + 1))};
    return Math.exp(x) - 1;
  }`,
  `function logOnePlus(x) {
    const t = x / (2 + x);
    const s = t * t;
    if (Math.abs(x) < 0.5) return t * ${polynomial("s", 7, (k) => 2 / (2 * k + 1))};
    return Math.log(1 + x);
  }`,
  `function boundedTanh(x) {
    if (Math.abs(x) > 10) return Math.sign(x);
    const e = expMinusOne(2 * x);
    return e / (e + 2);
  }`,
  // Halving the angle twice brings it where a short series is exact.
  `function angle(y, x) {
    const high = larger(Math.abs(x), Math.abs(y));
    if (high === 0) return 0;
    let t = smaller(Math.abs(x), Math.abs(y)) / high;
    t = t / (1 + Math.sqrt(1 + t * t));
    t = t / (1 + Math.sqrt(1 + t * t));
    const s = t * t;
    let a = t * ${polynomial("s", 5, (k) => (4 * (-1) ** k) / (2 * k + 1))};
    if (Math.abs(y) > Math.abs(x)) a = ${Math.PI / 2} - a;
    if (x < 0) a = ${Math.PI} - a;
    if (y < 0) return -a;
    return a;
  }`,
  `function signedPower(base, exponent) {
    if (exponent === 0) return 1;
    const size = Math.exp(exponent * Math.log(Math.abs(base)));
    if (base >= 0) return size;
    const pairs = Math.floor(exponent * 0.5);
    if (exponent === 2 * pairs) return size;
    if (exponent === 2 * pairs + 1) return -size;
    return Math.sqrt(base);
  }`,
];

/** Each elementwise function as an expression in the names of its operands. */
export const MAP_SOURCES: Record<MapFunction, (a: string, b: string, c: string) => string> = {
  copy: (a) => a,
  add: (a, b) => `${a} + ${b}`,
  sub: (a, b) => `${a} - ${b}`,
  mul: (a, b) => `${a} * ${b}`,
  div: (a, b) => `${a} / ${b}`,
  neg: (a) => `-${a}`,
  abs: (a) => `Math.abs(${a})`,
  sqrt: (a) => `Math.sqrt(${a})`,
  floor: (a) => `Math.floor(${a})`,
  pow: (a, b) => `signedPower(${a}, ${b})`,
  max: (a, b) => `larger(${a}, ${b})`,
  min: (a, b) => `smaller(${a}, ${b})`,
  exp: (a) => `Math.exp(${a})`,
  expm1: (a) => `expMinusOne(${a})`,
  log: (a) => `Math.log(${a})`,
  log1p: (a) => `logOnePlus(${a})`,
  sin: (a) => `sine(${a}, 0)`,
  cos: (a) => `sine(${a}, 1)`,
  tan: (a) => `sine(${a}, 0) / sine(${a}, 1)`,
  sinh: (a) => `0.5 * (expMinusOne(${a}) - expMinusOne(-${a}))`,
  cosh: (a) => `0.5 * (Math.exp(${a}) + Math.exp(-${a}))`,
  tanh: (a) => `boundedTanh(${a})`,
  asin: (a) => `angle(${a}, Math.sqrt((1 - ${a}) * (1 + ${a})))`,
  acos: (a) => `angle(Math.sqrt((1 - ${a}) * (1 + ${a})), ${a})`,
  atan: (a) => `angle(${a}, 1)`,
  atan2: (a, b) => `angle(${a}, ${b})`,
  less: (a, b) => `isLess(${a}, ${b})`,
  lessEqual: (a, b) => `isAtMost(${a}, ${b})`,
  equal: (a, b) => `isSame(${a}, ${b})`,
  where: (a, b, c) => `choose(${a}, ${b}, ${c})`,
};
