import { describe, expect, test } from "vitest";
import { jit, Random, tensor } from "../index.ts";
import { onEachTarget, TARGETS } from "../testing/targets.ts";

const FORMATS = {
  float32: {
    round: Math.fround,
    mantissa: 23,
    least: -149,
    most: 127,
    sine: 2 ** 12,
    exp: [-104, 88.7],
  },
  float64: {
    round: (x) => x,
    mantissa: 52,
    least: -1074,
    most: 1023,
    sine: 2 ** 20,
    exp: [-745, 709.7],
  },
};
const SPECIAL = [NaN, Infinity, -Infinity, 0, -0, 1e30, -1e30, 3e38, -3e38];
const COUNT = 20_000;

const random = new Random(1);
const between = (low, high) =>
  Array.from({ length: COUNT }, () => low + (high - low) * random.next());
const binades = (low, high) => between(low, high).map((exponent) => 2 ** exponent);
const signed = (values) => values.map((x, i) => (i % 2 ? x : -x));

const UNFUSED = { ...TARGETS.at(-1), fused: false };

onEachTarget(
  "vector functions",
  () => describe.each(["float32", "float64"])("in %s", functionsIn),
  [...TARGETS, UNFUSED],
);

function functionsIn(dtype) {
  const { round, mantissa, least, most, sine, exp } = FORMATS[dtype];
  const run = (fn, ...lists) =>
    jit((x, y) => x[fn](y))(...lists.map((list) => tensor(list, { dtype }))).data();

  /** The largest error in units in the last place. Results below `floor` count as of that size. */
  function worst(fn, lists, floor = 0) {
    return run(fn, ...lists).reduce((largest, got, i) => {
      const exact = Math[fn](...lists.map((list) => round(list[i])));
      const exponent = Math.floor(Math.log2(Math.max(Math.abs(exact), floor)));
      return Math.max(largest, Math.abs(got - exact) / 2 ** Math.max(exponent - mantissa, least));
    }, 0);
  }

  test.each(["sin", "cos"])("%s is within 4 ulp, and absolutely so near its zeros", (fn) => {
    const zeros = between(1, sine / 2).map((k) => (Math.round(k) * Math.PI) / 2);
    expect(worst(fn, [signed(binades(least, 0))])).toBeLessThanOrEqual(4);
    expect(
      worst(fn, [[...between(-7, 7), ...between(-sine, sine), ...zeros]], 2 ** -10),
    ).toBeLessThanOrEqual(4);
  });

  test.each(["sin", "cos"])(
    "%s of huge angles is within 1 ulp of Math's, and leaves their neighbours alone",
    (fn) => {
      const huge = signed(binades(Math.log2(sine) + 0.1, most));
      expect(worst(fn, [huge])).toBeLessThanOrEqual(1);
      const small = between(-9, 9);
      expect(run(fn, small.with(0, 1e30)).slice(1)).toEqual(run(fn, small).slice(1));
    },
  );

  test.each([
    ["exp", [[...between(...exp), ...between(-2, 2)]]],
    ["expm1", [[...between(...exp), ...between(-2, 2), ...signed(binades(least, 0))]]],
    ["log", [[...binades(least, most), ...between(0.5, 2), ...between(0.999, 1.001)]]],
    ["tanh", [[...between(-25, 25), ...between(-1, 1), ...signed(binades(least, most))]]],
    ["log1p", [[...binades(least, most), ...between(-1, 2), ...signed(binades(least, 0))]]],
    ["sinh", [[...between(-exp[1] - 0.6, exp[1] + 0.6), ...between(-2, 2), ...binades(least, 5)]]],
    ["cosh", [[...between(-exp[1] - 0.6, exp[1] + 0.6), ...between(-2, 2)]]],
    ["asin", [[...between(-1, 1), ...between(0.999, 1), ...signed(binades(least, 0))]]],
    ["acos", [[...between(-1, 1), ...signed(between(0.999, 1))]]],
    ["tan", [[...between(-9, 9), ...signed(binades(least, most))]]],
    ["pow", [between(0, 9), between(-9, 9)]],
    ["atan", [[...between(-3, 3), ...signed(binades(-100, 100))]]],
    ["atan2", [between(-2, 2), between(-2, 2)]],
  ])("%s is within 4 ulp everywhere", (fn, lists) => {
    expect(worst(fn, lists)).toBeLessThanOrEqual(4);
  });

  test.each([
    ...["sin", "cos", "exp", "expm1", "log", "tanh", "atan", "sqrt", "abs", "floor", "log1p"],
    ...["sinh", "cosh", "asin", "acos"],
  ])("%s treats special values as Math does", (fn) => {
    const values = fn === "log" ? [NaN, Infinity, -Infinity, 0, -0, -1e30, -1, 1] : SPECIAL;
    expect([...run(fn, values)]).toEqual(values.map((x) => round(Math[fn](round(x)))));
  });

  test("atan2 treats special values as Math does", () => {
    const values = [NaN, Infinity, -Infinity, 0, -0, 1, -1];
    const [ys, xs] = [values.flatMap((y) => values.map(() => y)), values.flatMap(() => values)];
    for (const [i, got] of run("atan2", ys, xs).entries()) {
      const exact = round(Math.atan2(ys[i], xs[i]));
      if (Math.abs(exact) > 0)
        expect(Math.abs(got / exact - 1)).toBeLessThanOrEqual(2 ** (1 - mantissa));
      else expect(got).toBe(exact);
    }
  });

  test("pow treats special values as Math does", () => {
    const values = [NaN, Infinity, -Infinity, 0, -0, 1, -1, 0.25, -2, 4];
    const [xs, ys] = [values.flatMap((x) => values.map(() => x)), values.flatMap(() => values)];
    const exact = xs.map((x, i) => round(x ** ys[i]));
    expect([...run("pow", xs, ys)]).toEqual(exact.map((x) => (x % 1 ? expect.closeTo(x, 14) : x)));
  });
}
