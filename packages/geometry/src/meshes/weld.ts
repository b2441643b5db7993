import { boundingBox, longestSide } from "../box.ts";
import type { Mesh } from "./mesh.ts";

/** Vertices closer than this share of the mesh's size are one: a few float32 roundings. */
const TOLERANCE = 1e-6;
/** The side of a hash cell, in tolerances. Large, so that most vertices look in one cell only. */
const CELL = 32;

/** Merges vertices that coincide, and drops unused vertices and triangles that collapse. */
export function weld({ vertices, triangles }: Mesh): Mesh {
  const used = usedVertices({ vertices, triangles });
  const { unique, numbers } = mergePoints(used.vertices);
  const kept = new Uint32Array(triangles.length);
  let length = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const a = numbers[used.triangles[at]];
    const b = numbers[used.triangles[at + 1]];
    const c = numbers[used.triangles[at + 2]];
    if (a === b || b === c || c === a) continue;
    kept[length++] = a;
    kept[length++] = b;
    kept[length++] = c;
  }
  return { vertices: unique, triangles: kept.slice(0, length) };
}

/** A stray vertex must not stretch the bounds. */
export function usedVertices({ vertices, triangles }: Mesh): Mesh {
  const numbers = new Int32Array(vertices.length / 3).fill(-1);
  const used = new Float64Array(vertices.length);
  let count = 0;
  const renumbered = triangles.map((vertex) => {
    if (numbers[vertex] < 0) {
      for (let axis = 0; axis < 3; axis++) used[3 * count + axis] = vertices[3 * vertex + axis];
      numbers[vertex] = count++;
    }
    return numbers[vertex];
  });
  return { vertices: used.subarray(0, 3 * count), triangles: renumbered };
}

function mergePoints(points: Float64Array): { unique: Float64Array; numbers: Uint32Array } {
  const box = boundingBox(points);
  const tolerance = TOLERANCE * longestSide(box) || 1;
  const total = points.length / 3;
  const heads = new Int32Array(2 ** Math.ceil(Math.log2(total + 1))).fill(-1);
  const next = new Int32Array(total);
  const unique = new Float64Array(points.length);
  let count = 0;

  const cell = (at: number, axis: number, shift: number): number =>
    Math.floor(((points[at + axis] - box.min[axis]) / tolerance + shift) / CELL + 0.5);
  const bucket = (i: number, j: number, k: number): number =>
    (Math.imul(i, 73856093) ^ Math.imul(j, 19349663) ^ Math.imul(k, 83492791)) & (heads.length - 1);
  const coincide = (at: number, other: number): boolean =>
    Math.abs(points[at] - unique[3 * other]) <= tolerance &&
    Math.abs(points[at + 1] - unique[3 * other + 1]) <= tolerance &&
    Math.abs(points[at + 2] - unique[3 * other + 2]) <= tolerance;
  const numberOf = (at: number): number => {
    for (let i = cell(at, 0, -1); i <= cell(at, 0, 1); i++) {
      for (let j = cell(at, 1, -1); j <= cell(at, 1, 1); j++) {
        for (let k = cell(at, 2, -1); k <= cell(at, 2, 1); k++) {
          for (let other = heads[bucket(i, j, k)]; other >= 0; other = next[other]) {
            if (coincide(at, other)) return other;
          }
        }
      }
    }
    const home = bucket(cell(at, 0, 0), cell(at, 1, 0), cell(at, 2, 0));
    for (let axis = 0; axis < 3; axis++) unique[3 * count + axis] = points[at + axis];
    next[count] = heads[home];
    heads[home] = count;
    return count++;
  };

  const numbers = new Uint32Array(total).map((_, point) => numberOf(3 * point));
  return { unique: unique.slice(0, 3 * count), numbers };
}
