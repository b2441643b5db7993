import { expect, test } from "vitest";
import { field } from "../fields/field.ts";
import { CUBE, largestDifference, orderOf, scatter } from "../testing/points.ts";
import { advect } from "./advect.ts";
import { type Grid, sampleGrid } from "./grid.ts";
import { interpolate } from "./interpolate.ts";
import { reinitialize } from "./reinitialize.ts";
import { extractSurface } from "./surface.ts";

const SPHERE = "hypot(x - 0.3, y, z) - 0.45";
const DISTORTED = `(${SPHERE}) * (0.2 + (x - 1)^2 + (y - 1)^2 + z^2)`;
const ON_SPHERE = extractSurface(SPHERE, CUBE, 16).vertices;

function offSphere(grid: Grid): number {
  return Math.max(...interpolate(grid).values(ON_SPHERE).map(Math.abs));
}

test("a sphere comes back from a full turn, with an error of second order", () => {
  const error = (nodes: number): number => {
    const options = { duration: 2 * Math.PI, steps: nodes - 1 };
    return offSphere(advect(sampleGrid(SPHERE, CUBE, nodes), ["-y", "x", 0], options));
  };
  expect(orderOf(error, 21)).toBeGreaterThan(1.8);
});

test("a flow may change with time", () => {
  const quickening = (points: Float64Array, time: number): Float64Array =>
    points.map((_, at) => (at % 3 === 0 ? time : 0));
  const moved = advect(sampleGrid("x", CUBE, 5), quickening, {
    start: 0.2,
    duration: 0.4,
    steps: 2,
  });
  expect(largestDifference(moved.values, sampleGrid("x - 0.16", CUBE, 5).values)).toBeLessThan(
    1e-14,
  );
  expect(() => advect(moved, ["1 / x", 0, 0], { duration: 1 })).toThrow(/velocity must be finite/);
});

test("reinitialization restores the distance, near and far", () => {
  const grid = reinitialize(sampleGrid(DISTORTED, CUBE, 33));
  expect(largestDifference(grid.values, sampleGrid(SPHERE, CUBE, 33).values)).toBeLessThan(
    0.1 / 16,
  );
  const points = scatter(2000);
  const [depths, gradients] = [field(SPHERE).values(points), interpolate(grid).gradients(points)];
  const slopes = depths.map((_, i) => Math.hypot(...gradients.subarray(3 * i, 3 * i + 3)));
  const worst = (low: number, high: number): number =>
    Math.max(
      ...slopes.map((slope, i) => (depths[i] > low && depths[i] < high ? Math.abs(slope - 1) : 0)),
    );
  // Distances are exact only within three cells, and have a kink at the centre.
  expect(worst(-0.08, 0.08)).toBeLessThan(0.02);
  expect(worst(-0.25, 3)).toBeLessThan(0.1);
});

test("reinitialization moves the surface by O(h²) at most, and does not wear it away", () => {
  const error = (nodes: number): number =>
    offSphere(reinitialize(sampleGrid(DISTORTED, CUBE, nodes)));
  expect(orderOf(error, 17)).toBeGreaterThan(2);
  let grid = sampleGrid(SPHERE, CUBE, 21);
  for (let round = 0; round < 10; round++) grid = reinitialize(grid);
  expect(offSphere(grid)).toBeLessThan(0.1 * 0.1);
});

test("a plane that crosses the walls stays a plane", () => {
  const grid = reinitialize(sampleGrid("3 * x + 4 * y - 1", CUBE, 12));
  expect(
    largestDifference(grid.values, sampleGrid("0.6 * x + 0.8 * y - 0.2", CUBE, 12).values),
  ).toBeLessThan(0.02);
  expect(() => reinitialize(sampleGrid(1, CUBE, 4))).toThrow(/one sign/);
});
