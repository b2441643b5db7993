import { boxSize } from "@jumpcut/geometry/internal";
import type { Mesh } from "../mesh/mesh.ts";
import type { Nodes } from "../mesh/nodes.ts";

/** A mesh with its nodes. */
export interface Space {
  readonly mesh: Mesh;
  readonly nodes: Nodes;
}

/** A function of a space: trilinear between its nodal values, plus a ramp along each periodic axis. */
export interface NodalFunction {
  /** For all nodes, the hanging ones too. */
  readonly values: Float64Array;
  /** What each ramp gains from the lower wall to the upper one. */
  readonly rises: readonly number[];
}

/** Writes the values of a cell's eight shape functions at (x, y, z), in the cell's coordinates. */
export function shapesAt(x: number, y: number, z: number, out: Float64Array, at = 0): void {
  for (let corner = 0; corner < 8; corner++) {
    out[at + corner] =
      (corner & 1 ? x : 1 - x) * (corner & 2 ? y : 1 - y) * (corner & 4 ? z : 1 - z);
  }
}

/** Writes their derivatives along (a, b, c), also in the cell's coordinates. */
export function slopesAt(
  x: number,
  y: number,
  z: number,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
  at = 0,
): void {
  for (let corner = 0; corner < 8; corner++) {
    const u = corner & 1 ? x : 1 - x;
    const v = corner & 2 ? y : 1 - y;
    const w = corner & 4 ? z : 1 - z;
    out[at + corner] =
      (corner & 1 ? a : -a) * v * w + (corner & 2 ? b : -b) * u * w + (corner & 4 ? c : -c) * u * v;
  }
}

/** The trilinear function through eight corner values. */
export function interpolate(corners: Float64Array, x: number, y: number, z: number): number {
  const a = corners[0] + x * (corners[1] - corners[0]);
  const b = corners[2] + x * (corners[3] - corners[2]);
  const c = corners[4] + x * (corners[5] - corners[4]);
  const d = corners[6] + x * (corners[7] - corners[6]);
  const lower = a + y * (b - a);
  return lower + z * (c + y * (d - c) - lower);
}

/** A ramp's height at a corner of an element: 0 on the lower wall, 1 on the upper. */
export function rampAt(
  { cells, cover }: Mesh,
  element: number,
  corner: number,
  axis: number,
): number {
  if (cells[element] < 0) return 0;
  const { level, index, levels } = cover.tree;
  const cell = cells[element];
  const place = index.data[3 * cell + axis] + ((corner >> axis) & 1);
  return place / levels.counts[3 * level.data[cell] + axis];
}

/** Writes a function's values at an element's corners. */
export function cornersOf(
  { mesh, nodes }: Space,
  { values, rises }: NodalFunction,
  element: number,
  out: Float64Array,
  at = 0,
): void {
  for (let corner = 0; corner < 8; corner++) {
    out[at + corner] = values[nodes.corners[8 * element + corner]];
  }
  for (let axis = 0; axis < rises.length; axis++) {
    for (let corner = 0; rises[axis] !== 0 && corner < 8; corner++) {
      out[at + corner] += rises[axis] * rampAt(mesh, element, corner, axis);
    }
  }
}

/** The rises of the solution: none, unless the problem is periodic. */
export function risesOf({ geometry: { model } }: Mesh): number[] {
  const rises = boxSize(model.box).map((_, axis) => {
    const wall = model.walls[2 * axis];
    return wall?.kind === "periodic" ? wall.offset : 0;
  });
  return rises.some((rise) => rise !== 0) ? rises : [];
}
