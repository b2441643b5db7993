import { sortBySide, type Vec3 } from "@jumpcut/geometry/internal";

/** The flat pieces of the interface in one cell, with three numbers for each vector. */
export interface Patches {
  readonly areas: Float64Array;
  /** From the cell's centre. */
  readonly centroids: Float64Array;
  readonly normals: Float64Array;
}

export function emptyPatches(): Patches {
  return {
    areas: new Float64Array(5),
    centroids: new Float64Array(15),
    normals: new Float64Array(15),
  };
}

/**
 * The crossed edges of a tetrahedron whose first 1, 2 or 3 corners are inside, in order round the
 * patch, as pairs of an inside and an outside corner. A triangle repeats its last edge.
 */
const CROSSED_EDGES = [
  Uint8Array.of(0, 1, 0, 2, 0, 3, 0, 3),
  Uint8Array.of(0, 2, 0, 3, 1, 3, 1, 2),
  Uint8Array.of(0, 3, 1, 3, 2, 3, 2, 3),
];

const corners = new Uint8Array(4);
const vertices = new Float64Array(12);
const normal = new Float64Array(3);

/**
 * Writes the interface in each of a cell's five tetrahedra into `patches`, and returns their number.
 * These patches and the cut faces enclose each part, so the fluxes of a uniform field cancel
 * exactly; one point for the whole cell would leave a net flux, which a good conductor magnifies.
 */
export function findPatches(
  phi: Float64Array,
  size: Vec3,
  mirrored: boolean,
  { areas, centroids, normals }: Patches,
): number {
  let count = 0;
  for (let tetrahedron = 0; tetrahedron < 5; tetrahedron++) {
    const insideCount = sortBySide(phi, tetrahedron, Number(mirrored), corners);
    if (insideCount === 0 || insideCount === 4) continue;
    const edges = CROSSED_EDGES[insideCount - 1];
    for (let vertex = 0; vertex < 4; vertex++) {
      const from = corners[edges[2 * vertex]];
      const to = corners[edges[2 * vertex + 1]];
      const share = phi[from] / (phi[from] - phi[to]);
      for (let axis = 0; axis < 3; axis++) {
        const position = ((from >> axis) & 1) - 0.5 + share * stepAlong(from, to, axis);
        vertices[3 * vertex + axis] = position * size[axis];
      }
    }
    const second = triangleArea(6, 9);
    const first = triangleArea(3, 6);
    const area = first + second;
    if (!(area > 0)) continue;
    const length = spanNormal(0, 6, 3, 9);
    let outwards = 0;
    for (let axis = 0; axis < 3; axis++) {
      const others = (first * vertices[3 + axis] + second * vertices[9 + axis]) / area;
      centroids[3 * count + axis] = (vertices[axis] + vertices[6 + axis] + others) / 3;
      outwards += normal[axis] * size[axis] * stepAlong(corners[0], corners[3], axis);
    }
    if (!(length > 0)) continue;
    for (let axis = 0; axis < 3; axis++)
      normals[3 * count + axis] = normal[axis] / (outwards < 0 ? -length : length);
    areas[count++] = area;
  }
  return count;
}

function stepAlong(from: number, to: number, axis: number): number {
  return ((to >> axis) & 1) - ((from >> axis) & 1);
}

function triangleArea(b: number, c: number): number {
  return spanNormal(0, b, 0, c) / 2;
}

/** Puts (b − a) × (d − c) into `normal`, for vertices at these offsets, and returns its length. */
function spanNormal(a: number, b: number, c: number, d: number): number {
  let squares = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    normal[axis] =
      (vertices[b + u] - vertices[a + u]) * (vertices[d + v] - vertices[c + v]) -
      (vertices[b + v] - vertices[a + v]) * (vertices[d + u] - vertices[c + u]);
    squares += normal[axis] ** 2;
  }
  return Math.sqrt(squares);
}
