import fc from "fast-check";
import { expect, test } from "vitest";
import type { Vec3 } from "../box.ts";
import { between, triple } from "../testing/points.ts";
import { cutCell, emptyCutCell } from "./cut-cell.ts";

const sizes = triple(between(0.2, 3));
/** Small whole numbers put zeros on corners, edges and faces. */
const corners = fc.array(fc.oneof(between(-1, 1), fc.integer({ min: -1, max: 1 })), {
  minLength: 8,
  maxLength: 8,
});

function planeAtCorners(
  normal: readonly number[],
  size: readonly number[],
  level: number,
): number[] {
  return Array.from({ length: 2 ** size.length }, (_, corner) =>
    size.reduce(
      (sum, side, axis) => sum + normal[axis] * (((corner >> axis) & 1) - 0.5) * side,
      -level,
    ),
  );
}

/**
 * Σ ± max(0, −φ)^power / power! over the corners, over Π n. With the dimension as the power, it is
 * the measure under the plane; each power less differentiates that by the level, and more integrates.
 */
function underPlane(normal: number[], size: number[], level: number, power: number): number {
  const sign = (corner: number): number => (-1) ** [...corner.toString(2)].filter(Number).length;
  const sum = planeAtCorners(normal, size, level).reduce(
    (total, phi, corner) => total + sign(corner) * Math.max(0, -phi) ** power,
    0,
  );
  return sum / [1, 1, 2, 6, 24][power] / normal.reduce((a, b) => a * b);
}

test("planes are cut exactly", () => {
  const normals = triple(fc.oneof(between(0.2, 1), between(-1, -0.2)));
  fc.assert(
    fc.property(normals, sizes, between(-1, 1), fc.boolean(), (normal, size, level, mirrored) => {
      const cell = cutCell(planeAtCorners(normal, size, level), size, emptyCutCell(), mirrored);
      const phiAt = (point: Float64Array): number =>
        normal.reduce((sum, n, axis) => sum + n * point[axis], -level);
      const { inside, interface: patch } = cell;
      expect(inside.volume).toBeCloseTo(underPlane(normal, size, level, 3), 10);
      expect(patch.area).toBeCloseTo(
        Math.hypot(...normal) * underPlane(normal, size, level, 2),
        10,
      );
      expect(inside.volume * phiAt(inside.centroid)).toBeCloseTo(
        -underPlane(normal, size, level, 4),
        10,
      );
      expect(patch.area * phiAt(patch.centroid)).toBeCloseTo(0, 12);
      inside.faceAreas.forEach((area, face) => {
        const axis = face >> 1;
        const shifted = level - normal[axis] * ((face & 1) - 0.5) * size[axis];
        const onFace = (power: number): number =>
          underPlane(normal.toSpliced(axis, 1), size.toSpliced(axis, 1), shifted, power);
        expect(area).toBeCloseTo(onFace(2), 10);
        expect(area * phiAt(inside.faceCentroids.subarray(3 * face))).toBeCloseTo(-onFace(3), 10);
      });
    }),
  );
});

test("the two sides sum to the cell, also with zeros on corners", () => {
  const cell = emptyCutCell();
  fc.assert(
    fc.property(corners, sizes, fc.boolean(), (phi, size, mirrored) => {
      const { inside, outside } = cutCell(phi, size, cell, mirrored);
      const volume = size[0] * size[1] * size[2];
      expect(inside.volume + outside.volume).toBeCloseTo(volume, 12);
      for (let face = 0; face < 6; face++) {
        const axis = face >> 1;
        expect(inside.faceAreas[face] + outside.faceAreas[face]).toBeCloseTo(
          volume / size[axis],
          12,
        );
        expect(
          inside.volume * inside.centroid[axis] + outside.volume * outside.centroid[axis],
        ).toBeCloseTo(0, 12);
      }
      expect([cell.interface.area, ...cell.interface.centroid].every(Number.isFinite)).toBe(true);
    }),
    { numRuns: 300 },
  );
});

const UNIT: Vec3 = [1, 1, 1];

test("a cell and its mirrored neighbour agree on their face", () => {
  fc.assert(
    fc.property(corners, corners, fc.integer({ min: 0, max: 2 }), (phi, rest, axis) => {
      const next = rest.map((value, c) => ((c >> axis) & 1 ? value : phi[c + (1 << axis)]));
      const here = cutCell(phi, UNIT, emptyCutCell()).inside.faceAreas[2 * axis + 1];
      expect(cutCell(next, UNIT, emptyCutCell(), true).inside.faceAreas[2 * axis]).toBeCloseTo(
        here,
        14,
      );
    }),
  );
});

test("an interface through corners is counted once", () => {
  const measure = (normal: Vec3, level: number): number[] => {
    const cell = cutCell(planeAtCorners(normal, UNIT, level), UNIT, emptyCutCell());
    return [cell.inside.volume, cell.interface.area];
  };
  const close = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 14));
  expect(measure([1, 0, 0], 0.5)).toEqual(close([1, 1]));
  expect(measure([1, 0, 0], -0.5)).toEqual(close([0, 0]));
  expect(measure([1, -1, 0], 0)).toEqual(close([0.5, Math.SQRT2]));
  expect(measure([1, 1, 1], -0.5)).toEqual(close([1 / 6, Math.sqrt(3) / 2]));
  expect(measure([0, 0, 0], 0)).toEqual(close([0, 0]));
});
