import { type Box, field } from "@jumpcut/geometry";
import { expect, test } from "vitest";
import { latticeOf, latticePoints } from "../problem/lattice.ts";
import { INSIDE, OUTSIDE, sidesOf } from "../problem/sides.ts";
import { errorOnSide } from "./two-sided.ts";

const CUBE: Box = { min: [-1, -1, -1], max: [1, 1, 1] };

function errorFrom(radius: number, nodal: (x: number, inside: boolean) => number) {
  const levelSet = field((x, y, z) => Math.hypot(x - 0.1, y - 0.1, z - 0.1) - radius);
  const lattice = latticeOf(CUBE, 9);
  const nodes = latticePoints(lattice);
  const values = levelSet.values(nodes).map((phi, node) => nodal(nodes[3 * node], phi < 0));
  const ghosts = { ghostNodes: new Int32Array(), ghostValues: new Float64Array() };
  const map = { ...lattice, ...ghosts, values, sides: sidesOf(levelSet, nodes) };
  return (x: number, side: number): number =>
    errorOnSide(map, side)(Float64Array.of(x, 0.1, 0.1))[0];
}

test("the estimated error keeps its jump, and is linear between nodes", () => {
  const errorAt = errorFrom(0.5, (x, inside) => (inside ? 7 : x));
  expect(errorAt(0.599, INSIDE)).toBeCloseTo(7, 9);
  expect(errorAt(0.601, OUTSIDE)).toBeLessThan(1);
  expect(errorAt(0.9, OUTSIDE)).toBeCloseTo(0.9, 12);
  expect(errorAt(1, OUTSIDE)).toBeCloseTo(1, 12);
});

test("a part with no node of its own takes the error round it", () => {
  expect(errorFrom(0.02, (x) => x)(0.1, INSIDE)).toBeCloseTo(0.1, 12);
});
