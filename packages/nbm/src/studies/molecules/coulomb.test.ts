import type { Atom } from "@jumpcut/geometry";
import { expect, test } from "vitest";
import { coulombField, screenedCoulomb } from "./coulomb.ts";

const scattered = (i: number, side: number): number[] =>
  [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)].map((step) => side * (((i * step) % 1) - 0.5));
const ATOMS: Atom[] = Array.from({ length: 3000 }, (_, i) => ({
  centre: scattered(i, 32),
  charge: Math.sin(i * i),
  radius: 0,
}));
const POINTS = Float64Array.from(
  [36, 100, 1000]
    .flatMap((side) => Array.from({ length: 60 }, (_, i) => scattered(i + 0.37, side)))
    .flat(),
);

const relativeError = (found: Float64Array, exact: ArrayLike<number>): number =>
  Math.hypot(...found.map((value, i) => value - exact[i])) / Math.hypot(...Array.from(exact));

test("the tree gives the direct sums, among the charges and far from them", () => {
  const [tree, direct] = [false, true].map((isExact) => coulombField(ATOMS, 2, isExact));
  expect(relativeError(tree.values(POINTS), direct.values(POINTS))).toBeLessThan(1e-4);
  expect(relativeError(tree.gradients(POINTS), direct.gradients(POINTS))).toBeLessThan(1e-3);
  expect(tree.values(POINTS)).not.toEqual(direct.values(POINTS));
});

test("and the screened ones", () => {
  const exact = Array.from({ length: POINTS.length / 3 }, (_, i) =>
    ATOMS.reduce((sum, { centre, charge }) => {
      const r = Math.hypot(...centre.map((x, axis) => x - POINTS[3 * i + axis]));
      return sum + (charge * Math.exp(-0.13 * r)) / r;
    }, 0),
  );
  expect(relativeError(screenedCoulomb(ATOMS, 1, 0.13).values(POINTS), exact)).toBeLessThan(1e-3);
});
