import fc from "fast-check";
import { expect, test } from "vitest";
import type { Vec3 } from "../box.ts";
import { latticeOf, sampleGrid } from "../grids/grid.ts";
import { ball, cuboid, rowsOf, soup, withFaces } from "../testing/meshes.ts";
import { between, CUBE, scatter, triple } from "../testing/points.ts";
import { closestOffset } from "./closest.ts";
import type { Mesh } from "./mesh.ts";
import { signedDistanceGrid } from "./signed-distance.ts";
import { solidOf } from "./solid.ts";
import { buildTree } from "./tree.ts";
import { weld } from "./weld.ts";

const dot = (a: number[], b: number[]): number => a.reduce((sum, x, axis) => sum + x * b[axis], 0);

function offsetTo(mesh: Mesh, point: Vec3 | number[]): number[] {
  return [...(closestOffset(buildTree(mesh), point, Number.POSITIVE_INFINITY) ?? [])];
}

test("no corner of a triangle lies nearer than the plane through its closest point", () => {
  // Whole coordinates make triangles that are lines or points.
  const point = fc.oneof(triple(between(-1, 1)), triple(fc.integer({ min: 0, max: 1 })));
  fc.assert(
    fc.property(triple(point), point, (corners, from) => {
      const mesh = {
        vertices: Float64Array.from(corners.flat()),
        triangles: Uint32Array.of(0, 1, 2),
      };
      const offset = offsetTo(mesh, from);
      const heights = corners.map((corner) =>
        dot(
          offset,
          corner.map((x, axis) => x - from[axis]),
        ),
      );
      expect(Math.min(...heights)).toBeCloseTo(dot(offset, offset), 10);
    }),
    { numRuns: 1000 },
  );
});

test("the tree finds what a search of every triangle finds", () => {
  const mesh = ball(6);
  const singles = rowsOf(mesh.triangles).map((face) => withFaces(mesh, () => [face]));
  for (const point of rowsOf(scatter(15, 2))) {
    const each = singles.map((single) => Math.hypot(...offsetTo(single, point)));
    expect(Math.hypot(...offsetTo(mesh, point))).toBeCloseTo(Math.min(...each), 13);
  }
});

test("the winding number is 1 inside, 0 outside, and 5/6 in a cube without its lid", () => {
  const { winding } = solidOf(ball());
  for (const [x, y, z] of rowsOf(scatter(300, 1.3))) {
    const radius = Math.hypot(x, y, z);
    if (Math.abs(radius - 1) > 0.03) expect(winding(x, y, z)).toBeCloseTo(Number(radius < 1), 1);
  }
  const open = withFaces(cuboid(CUBE.min, CUBE.max), (faces) => faces.slice(2));
  expect(solidOf(open).winding(0, 0, 0)).toBeCloseTo(5 / 6, 13);
});

test("welding joins vertices that differ by rounding, wherever they lie", () => {
  const mesh = ball();
  const { vertices, triangles } = soup(mesh);
  const rounded = vertices.map((value, at) => value + 5e-7 * Math.sin(at));
  expect(weld({ vertices: rounded, triangles }).vertices).toHaveLength(mesh.vertices.length);
});

test("the distance to a brick is exact near it, and within 3% further off", () => {
  const gaps = ["abs(x) - 0.5", "abs(y) - 0.25", "abs(z) - 0.4"];
  const exact = `hypot(${gaps.map((gap) => `max(${gap}, 0)`)}) + min(max(${gaps}), 0)`;
  const solid = solidOf(cuboid([-0.5, -0.25, -0.4], [0.5, 0.25, 0.4]));
  const { values } = signedDistanceGrid(solid, latticeOf(CUBE, 33));
  const excess = sampleGrid(exact, CUBE, 33).values.map(
    (phi, node) => Math.abs(values[node] - phi) - (Math.abs(phi) < 0.18 ? 0 : 0.03 * Math.abs(phi)),
  );
  expect(excess.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-9);
});
