import { tensor } from "@jumpcut/autodiff";
import { expect, test } from "vitest";
import { field } from "../fields/field.ts";
import { InputError } from "../input/error.ts";
import { largestDifference } from "../testing/points.ts";
import { parseFormula } from "./formula.ts";

test.each([
  ["-2^2", -4],
  ["(-2)^2", 4],
  ["2^3**2", 512],
  ["2^-1^2", 0.5],
  ["2 * -3^2 + 1", -17],
  ["8 / 4 / 2 - 1 - 1", -1],
  ["1E-3 + .5e1 + 2.", 7.001],
  ["−2 × 3² ÷ 2⁻¹", -36],
  ["ln(e) + cos(π) + sin (pi/2)", 1],
  ["(1 < 2) + (2 ≤ 1) + (3 >= 3)", 2],
  ["(0 < 2 < 1) + 2 * (3 > 2 >= 2 > 1) + 4 * ((0 < 2) < 2)", 6],
  ["mod(-1, 3) + round(1.6) + ceil(0.2) + floor(-0.2)", 4],
])("%s is %d", (text, value) => {
  expect(parseFormula(text).constant).toBeCloseTo(value, 12);
});

const UNARY = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp expm1 log1p abs sign cbrt";
const CASES: [string, (x: number, y: number, z: number) => number][] = [
  ...UNARY.split(" ").map((name): (typeof CASES)[0] => [`${name}(x)`, Reflect.get(Math, name)]),
  ["log(y) + log10(y) + log2(y)", (_, y) => Math.log(y) + Math.log10(y) + Math.log2(y)],
  ["acosh(y) * sqrt(y)", (_, y) => Math.acosh(y) * Math.sqrt(y)],
  ["x^3 + x^-2 + y^1.5 + y^0.3 + x^0", (x, y) => x ** 3 + x ** -2 + y ** 1.5 + y ** 0.3 + 1],
  ["2^x + pow(y, z)", (x, y, z) => 2 ** x + y ** z],
  ["atan2(z, x) + atan2(1, x)", (x, _, z) => Math.atan2(z, x) + Math.atan2(1, x)],
  ["min(x, y, z) * max(0, z)", (x, y, z) => Math.min(x, y, z) * Math.max(0, z)],
  [
    "hypot(x, y, z) + clamp(z, -1, 1)",
    (x, y, z) => Math.hypot(x, y, z) + Math.max(-1, Math.min(z, 1)),
  ],
  ["where(x < 0, y, 2 * z)", (x, y, z) => (x < 0 ? y : 2 * z)],
];

test.each(CASES)("%s and its gradient agree with JavaScript", (text, plain) => {
  const points = Float64Array.of(-0.7, 1.3, 0.4, 0.2, 2.5, -1.9);
  const [parsed, reference] = [field(text), field(plain)];
  expect(largestDifference(parsed.values(points), reference.values(points))).toBeLessThan(1e-13);
  expect(largestDifference(parsed.gradients(points), reference.gradients(points))).toBeLessThan(
    1e-6,
  );
});

test("constants build on earlier ones, and may depend on the point", () => {
  const constants = { a: 2, e: "a^2", r: "hypot(x, y)", ring: "r - e" };
  const formula = parseFormula("ring * nz", { variables: ["x", "y", "nz"], constants });
  expect(formula({ x: tensor([3]), y: tensor([4]), nz: tensor([7]) }).toArray()).toEqual([7]);
  expect([...formula.uses].sort()).toEqual(["nz", "x", "y"]);
  expect(() => parseFormula("1", { constants: { a: "b", b: 1 } })).toThrow(
    expect.objectContaining({ key: "constants.a" }),
  );
  expect(() => parseFormula("1", { constants: { x: 1 } })).toThrow(/is a variable/);
  expect(() => parseFormula("1", { constants: { a: "1/0" } })).toThrow(/must be finite/);
});

test("a constant that is used twice is computed once", () => {
  const doublings = Array.from({ length: 60 }, (_, n) => [`c${n + 1}`, `c${n} + c${n}`]);
  const constants = { c0: "x", ...Object.fromEntries(doublings) };
  expect(parseFormula("c60", { constants })({ x: tensor(1) }).item()).toBe(2 ** 60);
});

test.each([
  ["sqr(x)", /unknown function "sqr"; did you mean "sqrt"/],
  ["arctan(x)", /did you mean "atan"/],
  ["X + 1", /unknown name "X"; did you mean "x"/],
  ["nx", /unknown name "nx"/],
  ["2x", /missing between "2" and "x"/],
  ["max(x y)", /missing between/],
  ["x(y + 1)", /not a function/],
  ["sin + 1", /is a function/],
  ["atan2(x)", /takes 2 arguments, but has 1/],
  ["0,5 * x", /decimals with a point/],
  ["(0,5) * x", /decimals with a point/],
  ["sin(x", /never closed/],
  ["x)", /has no/],
  ["x +", /missing after/],
  [" ", /empty/],
  ["process.exit(1)", /unexpected "."/],
  ["constructor(x)", /unknown function/],
  ["__proto__", /unknown name/],
  ["true + this", /unknown name "true"/],
  [`${"(".repeat(101)}x${")".repeat(101)}`, /limit is 100 levels/],
  [`${"-".repeat(20_000)}x`, /too many signs/],
  [`x${"+x".repeat(20_000)}`, /chain of 1000/],
  [`x${"^x".repeat(20_000)}`, /chain of 1000/],
  ["x".repeat(50_001), /limit is 50000/],
])("bad formula %# is refused with its cause", (text, cause) => {
  expect(() => parseFormula(text)).toThrow(cause);
  expect(() => parseFormula(text)).toThrow(InputError);
});

test("a formula at the limits compiles", () => {
  const point = Float64Array.of(0.5, 0, 0);
  expect(field(`x${" + x".repeat(999)}`).gradients(point)[0]).toBe(1000);
  expect(field(`${"abs(".repeat(100)}x${")".repeat(100)}`).values(point)[0]).toBe(0.5);
});
