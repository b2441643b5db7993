import { field } from "@jumpcut/geometry";
import { latticeOf, latticePoints, sidesOf } from "@jumpcut/nbm/internal";
import { expect, test } from "vitest";
import { estimatedError } from "./fields.ts";
import { ball, CUBE } from "./report/testing/closed-form.ts";

function errorFrom(radius: number, nodal: (x: number, inside: boolean) => number) {
  const levelSet = field(ball(radius, [0.1, 0.1, 0.1]));
  const lattice = latticeOf(CUBE, 9);
  const nodes = latticePoints(lattice);
  const values = levelSet.values(nodes).map((phi, node) => nodal(nodes[3 * node], phi < 0));
  const ghosts = { ghostNodes: new Int32Array(), ghostValues: new Float64Array() };
  const map = { ...lattice, ...ghosts, values, sides: sidesOf(levelSet, nodes) };
  return (x: number): number =>
    estimatedError(map, levelSet).values(Float64Array.of(x, 0.1, 0.1))[0];
}

test("the estimated error keeps its jump, and is linear between nodes", () => {
  const errorAt = errorFrom(0.5, (x, inside) => (inside ? 7 : x));
  expect(errorAt(0.599)).toBeCloseTo(7, 9);
  expect(errorAt(0.601)).toBeLessThan(1);
  expect(errorAt(0.9)).toBeCloseTo(0.9, 12);
  expect(errorAt(1)).toBeCloseTo(1, 12);
});

test("a part with no node of its own takes the error round it", () => {
  expect(errorFrom(0.02, (x) => x)(0.1)).toBeCloseTo(0.1, 12);
});
