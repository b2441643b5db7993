import { field } from "@jumpcut/geometry";
import { expect, it } from "vitest";
import { createSolution } from "./solution.ts";

const solution = createSolution(
  { box: { min: [-1, -1, -1], max: [1, 1, 0.1] }, levelSet: field("x") },
  { inside: field("y^2"), outside: field("5 + 3 * z") },
);

it("picks the side by the level set, and the outside on the interface", () => {
  expect([...solution.values([-0.5, 0.5, 0, 0, 0.5, 0, 1, 1, -1])]).toEqual([0.25, 5, 2]);
  expect([solution.gradient(-0.5, 0.5, 0), solution.gradient(0.5, 0.5, 0)]).toEqual([
    [0, 1, 0],
    [0, 0, 3],
  ]);
  expect(solution.values([])).toHaveLength(0);
});

it("takes a wall point that was rounded to single precision", () => {
  expect(solution.value(1, 0, Math.fround(0.1))).toBeCloseTo(5.3, 6);
});

it("refuses points outside the box, and lists that are not flat triples", () => {
  expect(() => solution.value(0, 0, 0.2)).toThrow("the point (0, 0, 0.2) is outside the domain");
  expect(() => solution.gradients([0, Number.NaN, 0])).toThrow("outside the domain");
  expect(() => solution.values([0, 0])).toThrow("flat list");
  expect(() =>
    solution.values([
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ] as never),
  ).toThrow("flat list");
});
