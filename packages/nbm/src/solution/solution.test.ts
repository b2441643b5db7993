import { field } from "@jumpcut/geometry";
import { expect, it } from "vitest";
import { pose } from "../problem/pose.ts";
import { modelView } from "./regions.ts";
import { createSolution } from "./solution.ts";
import { twoSidedView } from "./two-sided.ts";
import type { MaterialView } from "./view.ts";

const known = (formula: string): MaterialView => ({ u: field(formula), error: field(0).values });

const solution = createSolution(
  twoSidedView(
    { box: { min: [-1, -1, -1], max: [1, 1, 0.1] }, levelSet: field("x") },
    { inside: known("y^2"), outside: known("5 + 3 * z") },
  ),
);

const { model } = pose({
  domain: { min: [0, 0], max: [4, 2] },
  regions: [
    { name: "plate", shape: { box: { min: [0, 0], max: [3, 1.1] } } },
    { name: "hole", shape: "(x - 1)^2 + (y - 0.5)^2 - 0.09", surface: { value: 1 } },
  ],
  walls: { others: "insulated" },
});
const plate = createSolution(modelView(model, [undefined, known("x + 10 * y"), undefined]));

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

it("takes and gives pairs in a plane", () => {
  expect([plate.dimension, plate.value(2, 1), plate.gradient(2, 1)]).toEqual([2, 12, [1, 10]]);
  expect([...plate.values([2, 1, 0.25, 0.5])]).toEqual([12, 5.25]);
  expect([...plate.gradients([2, 1, 0.25, 0.5])]).toEqual([1, 10, 1, 10]);
  expect(() => plate.value(2, 1, 0)).toThrow("has the coordinates x and y");
  expect(() => solution.value(0, 0)).toThrow("has the coordinates x, y and z");
  expect(() => plate.values([2, 1, 0])).toThrow("x and y for each point");
  expect(() => plate.value(5, 1)).toThrow("(5, 1) is outside the domain, (0, 0) to (4, 2)");
});

it("refuses a point in a void, by its name", () => {
  expect(() => plate.value(1, 0.5)).toThrow('the point (1, 0.5) is in the void "hole"');
  expect(() => plate.gradients([2, 1, 3.001, 1])).toThrow(
    "(3.001, 1) is in a void that no region covers",
  );
});

it.each([
  [3, 0.5],
  [3, 1.1],
  [0, 0],
  [3, 0],
  [2, Math.fround(1.1)],
  [1.3, 0.5],
  [1, 0.8],
])("counts (%d, %d), on a surface, as material", (x, y) => {
  expect(plate.value(x, y)).toBeCloseTo(x + 10 * y, 12);
});
