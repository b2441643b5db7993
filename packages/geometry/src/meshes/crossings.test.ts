import fc from "fast-check";
import { expect, test } from "vitest";
import { cuboid, joined, withFaces } from "../testing/meshes.ts";
import { triple } from "../testing/points.ts";
import { crossingsAt } from "./crossings.ts";
import { buildTree } from "./tree.ts";

test("crossings count the boxes round a point, also where the line meets edges and corners", () => {
  const tree = buildTree(joined(cuboid([0, 0, 0], [4, 4, 4]), cuboid([2, 2, 2], [6, 6, 6])));
  fc.assert(
    fc.property(triple(fc.integer({ min: -1, max: 7 })), ([x, y, level]) => {
      const point = [x, y, level + 0.5];
      const count = (isIn) =>
        [0, 2].filter((low) => point.every((part) => isIn(part - low))).length;
      const turns = crossingsAt(tree, x, y, level + 0.5);
      // A point on a side face may count as either.
      expect(turns).toBeGreaterThanOrEqual(count((part) => part > 0 && part < 4));
      expect(turns).toBeLessThanOrEqual(count((part) => part >= 0 && part <= 4));
    }),
    { numRuns: 400 },
  );
});

test("they say nothing where the line passes through a hole", () => {
  const box = cuboid([0, 0, 0], [1, 1, 1]);
  const lidless = withFaces(box, (faces) =>
    faces.filter((face) => face.some((vertex) => box.vertices[3 * vertex + 2] < 1)),
  );
  expect(crossingsAt(buildTree(lidless), 0.3, 0.6, 0.5)).toBeNaN();
});
