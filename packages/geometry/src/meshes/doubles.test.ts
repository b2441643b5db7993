import fc from "fast-check";
import { expect, test } from "vitest";
import { facetedOf } from "../bodies/faceted.ts";
import { triangulate } from "../formats/polygons.ts";
import { loadShape } from "../shapes/shape.ts";
import { cuboid, insideOut, joined, QUADS, withFaces } from "../testing/meshes.ts";
import { coneVolumes, type Mesh } from "./mesh.ts";

const CUBE = cuboid([0, 0, 0], [1, 1, 1]);
const SOLIDS: [Mesh, volume: number][] = [
  [CUBE, 1],
  [joined(CUBE, cuboid([1, 0, 0], [3, 1, 1])), 3],
  [joined(cuboid([-1, -1, -1], [2, 2, 2]), insideOut(CUBE)), 26],
];

function expectSound(mesh: Mesh, volume: number): void {
  const { surface, warnings } = facetedOf(mesh);
  expect(coneVolumes(surface.solid.mesh).reduce((a, b) => a + b)).toBeCloseTo(volume, 10);
  expect(warnings).toEqual([]);
}

test.each(SOLIDS)(
  "copies of any faces of solid %#, either way round, change nothing",
  (mesh, volume) => {
    const copy = fc.tuple(fc.nat(mesh.triangles.length / 3 - 1), fc.boolean());
    fc.assert(
      fc.property(fc.array(copy, { maxLength: 60, size: "max" }), (copies) => {
        const more = (faces: number[][]): number[][] =>
          copies.map(([i, isTurned]) => (isTurned ? faces[i].toReversed() : faces[i]));
        expectSound(
          withFaces(mesh, (faces) => [...faces, ...more(faces)]),
          volume,
        );
      }),
    );
    expectSound(joined(mesh, insideOut(mesh)), volume);
    expectSound(joined(mesh, mesh), volume);
  },
);

test("the backs of quadrilaterals are found, though they start at other corners", () => {
  const faces = [...QUADS, ...QUADS.map((quad) => quad.toReversed())];
  expectSound(
    triangulate({ vertices: [...CUBE.vertices], corners: faces.flat(), sizes: faces.map(() => 4) }),
    1,
  );
});

test.each([1, 3, 6])(
  "copies of %i faces that are cut along the other diagonal are found",
  (count) => {
    const copies = QUADS.slice(0, count).flatMap(([a, b, c, d]) => [
      [b, c, d],
      [b, d, a],
    ]);
    for (const more of [copies, copies.map((face) => face.toReversed())])
      expectSound(
        withFaces(CUBE, (faces) => [...faces, ...more]),
        1,
      );
  },
);

test.each([
  ["buried", [0.2, 0.2, 0.2], [0.6, 0.6, 0.6], /buried shell/],
  ["sticking out", [0.2, 0.2, 0.2], [0.6, 0.6, 1.6], /^$/],
  ["touching", [1, 0.2, 0.2], [1.6, 0.6, 0.6], /^$/],
  ["across a gap", [1.01, 0, 0], [2, 1, 1], /gaps narrower/],
])("a second part that is %s is warned of as it should be", (_, min, max, warning) => {
  const mesh = joined(CUBE, cuboid(min, max));
  expect(loadShape({ mesh, resolution: 32 }).warnings.join()).toMatch(warning);
});
