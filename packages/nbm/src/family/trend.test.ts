import { Random } from "@jumpcut/autodiff";
import { expect, it } from "vitest";
import { type Place, placesToSolve } from "./ranges.ts";
import { fitTrend, type Trend } from "./trend.ts";

function trendOf(f: (place: Place) => number, count: number): Trend {
  const upcoming = placesToSolve(2);
  const places = Array.from({ length: count }, () => upcoming.next().value);
  return fitTrend(places, Float64Array.from(places, f));
}

it("follows a smooth function and its slopes through noise", () => {
  const random = new Random(1);
  const trend = trendOf(([a, b]) => Math.sin(a + 0.5 * b) + 1e-5 * (random.next() - 0.5), 40);
  const { value, slopes } = trend.jetAt([0.3, -0.7]);
  expect(value).toBeCloseTo(Math.sin(-0.05), 4);
  expect(slopes.map((slope) => slope.value)).toEqual(
    [1, 0.5].map((rate) => expect.closeTo(rate * Math.cos(-0.05), 3)),
  );
});

it("is relatively as good at the small end of a function that spans decades", () => {
  const trend = trendOf(([a, b]) => -Math.exp(9 * a - 4 * b), 20);
  const { value, slopes } = trend.jetAt([-0.9, 0.8]);
  expect(value / Math.exp(-11.3)).toBeCloseTo(-1, 3);
  expect(slopes[0].value / value).toBeCloseTo(9, 2);
});

it("finds the level from which a product of powers rises", () => {
  const heat = ([a, b]: Place): number => 15 + 30 * Math.exp(1.6 * a - 1.2 * b);
  expect(trendOf(heat, 20).valueAt([-0.8, 0.9]) / heat([-0.8, 0.9])).toBeCloseTo(1, 3);
});

it.each([0, 3])("keeps the constant %d", (constant) => {
  const { value, deviation, slopes } = trendOf(() => constant, 12).jetAt([0.1, 0.2]);
  const zeros = [value - constant, deviation, slopes[0].value, slopes[1].deviation];
  expect(zeros).toEqual(zeros.map(() => expect.closeTo(0, 12)));
});
