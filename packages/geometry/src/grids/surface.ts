import { type Box, longestSide } from "../box.ts";
import { sortBySide } from "../cut-cells/tetrahedra.ts";
import { type Field, type FieldSource, field } from "../fields/field.ts";
import { levelSetValues } from "../fields/level-set.ts";
import type { Mesh } from "../meshes/mesh.ts";
import {
  coordinatesOf,
  type Grid,
  indicesOf,
  type Resolution,
  sampleGrid,
  stridesOf,
} from "./grid.ts";
import { cornerOffsets, cutMask } from "./masks.ts";

const ROOT_STEPS = 6;

/**
 * The surface φ = 0 as triangles that face outwards, by marching tetrahedra. It is closed unless it
 * meets a wall. Vertices are moved along their lattice edges onto the zero of φ itself.
 */
export function extractSurface(source: FieldSource, box: Box, resolution: Resolution): Mesh {
  const levelSet = field(source, { scale: longestSide(box) });
  const grid = sampleGrid(levelSet, box, resolution);
  const { edges, triangles } = marchTetrahedra(grid);
  return { vertices: findZeros(levelSet, grid, edges), triangles };
}

/** Triangles over crossed edges. `edges` has the inside and the outside node of each vertex. */
function marchTetrahedra(grid: Grid): { edges: number[]; triangles: Uint32Array } {
  const offsets = cornerOffsets(stridesOf(grid));
  const phi = new Float64Array(8);
  const corners = new Uint8Array(4);
  const edges: number[] = [];
  const triangles: number[] = [];
  const vertexOfEdge = new Map<number, number>();

  cutMask(grid).forEach((cell) => {
    const vertex = (inside: number, outside: number): number => {
      const key = 27 * (cell + offsets[inside]) + direction(inside, outside);
      const known = vertexOfEdge.get(key);
      if (known !== undefined) return known;
      vertexOfEdge.set(key, edges.length / 2);
      return edges.push(cell + offsets[inside], cell + offsets[outside]) / 2 - 1;
    };
    const [i, j, k] = indicesOf(grid, cell);
    for (let corner = 0; corner < 8; corner++) phi[corner] = grid.values[cell + offsets[corner]];
    for (let tetrahedron = 0; tetrahedron < 5; tetrahedron++) {
      const insideCount = sortBySide(phi, tetrahedron, (i + j + k) & 1, corners);
      if (insideCount === 0 || insideCount === 4) continue;
      const [a, b, c, d] = corners;
      const flipped = !isRightHanded(a, b, c, d);
      const add = (p: number, q: number, r: number): number =>
        triangles.push(p, flipped ? r : q, flipped ? q : r);
      if (insideCount === 1) add(vertex(a, b), vertex(a, c), vertex(a, d));
      else if (insideCount === 3) add(vertex(a, d), vertex(b, d), vertex(c, d));
      else {
        add(vertex(a, c), vertex(a, d), vertex(b, d));
        add(vertex(a, c), vertex(b, d), vertex(b, c));
      }
    }
  });
  return { edges, triangles: Uint32Array.from(triangles) };
}

/** −1, 0 or 1: the step along an axis from one corner of a cell to another. */
function step(from: number, to: number, axis: number): number {
  return ((to >> axis) & 1) - ((from >> axis) & 1);
}

/** A number from 0 to 26 for the direction from one corner to another. */
function direction(from: number, to: number): number {
  return 13 + step(from, to, 0) + 3 * step(from, to, 1) + 9 * step(from, to, 2);
}

function isRightHanded(a: number, b: number, c: number, d: number): boolean {
  let determinant = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    determinant +=
      step(a, d, axis) * (step(a, b, u) * step(a, c, v) - step(a, b, v) * step(a, c, u));
  }
  return determinant > 0;
}

/** The zero of φ on each edge, by regula falsi with the Anderson–Björck rule, all edges at once. */
function findZeros(levelSet: Field, grid: Grid, edges: readonly number[]): Float64Array {
  const coordinates = coordinatesOf(grid);
  const ends = new Float64Array(3 * edges.length);
  edges.forEach((node, end) => {
    const indices = indicesOf(grid, node);
    for (let axis = 0; axis < 3; axis++) ends[3 * end + axis] = coordinates[axis][indices[axis]];
  });
  const phi = Float64Array.from(edges, (node) => grid.values[node]);

  for (let round = 0; round < ROOT_STEPS; round++) {
    const guesses = secantPoints(ends, phi);
    levelSetValues(levelSet, guesses, longestSide(grid.box)).forEach((value, edge) => {
      const replaced = 2 * edge + (value < 0 ? 0 : 1);
      // Shrinking φ at the end that stays keeps the bracket from closing from one side only.
      const shrink = 1 - value / phi[replaced];
      phi[replaced ^ 1] *= shrink > 0 ? shrink : 0.5;
      phi[replaced] = value;
      for (let axis = 0; axis < 3; axis++) ends[3 * replaced + axis] = guesses[3 * edge + axis];
    });
  }
  return secantPoints(ends, phi);
}

/** Where φ, taken as linear between each pair of ends, is zero. */
function secantPoints(ends: Float64Array, phi: Float64Array): Float64Array {
  const points = new Float64Array(ends.length / 2);
  for (let edge = 0; edge < phi.length / 2; edge++) {
    const t = phi[2 * edge] / (phi[2 * edge] - phi[2 * edge + 1]);
    for (let axis = 0; axis < 3; axis++) {
      const start = ends[6 * edge + axis];
      points[3 * edge + axis] = start + t * (ends[6 * edge + 3 + axis] - start);
    }
  }
  return points;
}
