import { expect, test } from "vitest";
import { largestDifference, scatter } from "../testing/points.ts";
import { type Expression, expressionField, field, gradientOf } from "./field.ts";
import { curvatures, levelSetValues, normals } from "./level-set.ts";

test.each([1, 33, 8192, 20_001])("%d points give the same as a plain loop", (count) => {
  const points = scatter(count);
  const [compiled, plain] = [field("x * sin(y) + z"), field((x, y, z) => x * Math.sin(y) + z)];
  expect(largestDifference(compiled.values(points), plain.values(points))).toBeLessThan(1e-15);
  expect(largestDifference(compiled.gradients(points), plain.gradients(points))).toBeLessThan(1e-9);
});

test("no points give no values, and a ragged list is refused", () => {
  for (const source of ["x", 2, () => 1]) {
    expect(field(source).values(new Float64Array(0))).toHaveLength(0);
    expect(() => field(source).values(new Float64Array(4))).toThrow(/3 numbers for each point/);
  }
});

test.each([
  ["x^3 * y + exp(z)", "6 * x * y + exp(z)"],
  ["hypot(x, y, z)", "2 / hypot(x, y, z)"],
  ["atan2(y, x) + x", "0"],
  ["2 * pi", "0"],
])("the Laplacian of %s, by grad twice, is %s", (text, expected) => {
  const slope = gradientOf(field(text).expression as Expression);
  const laplacian = expressionField((points) =>
    [0, 1, 2]
      .map((axis) => gradientOf((at) => slope(at).at(axis, 1))(points).at(axis, 1))
      .reduce((a, b) => a.add(b)),
  );
  const points = scatter(50);
  expect(largestDifference(laplacian.values(points), field(expected).values(points))).toBeLessThan(
    1e-12,
  );
});

test("differences follow the scale of the problem", () => {
  const wave = field((x) => Math.sin(x / 1e-5), { scale: 1e-5 });
  expect(wave.gradients(Float64Array.of(3e-5, 0, 0))[0] * 1e-5).toBeCloseTo(Math.cos(3), 9);
});

test("a level set's 0/0 is mended at a point, but refused in a region", () => {
  const origin = new Float64Array(3);
  expect(levelSetValues(field("sin(x) / x - 2"), origin, 1)[0]).toBeCloseTo(-1, 12);
  expect(() => levelSetValues(field("sqrt(x - 1)"), origin, 1)).toThrow(/NaN at \(0, 0, 0\)/);
});

test("normals and curvature do not need a distance", () => {
  const [sphere, point] = [field("exp(x^2 + y^2 + z^2) - 2"), Float64Array.of(0.3, 0, 0.4)];
  expect(largestDifference(normals(sphere, point), [0.6, 0, 0.8])).toBeLessThan(1e-15);
  expect(curvatures(sphere, point, 1e-5)[0]).toBeCloseTo(4, 7);
});
