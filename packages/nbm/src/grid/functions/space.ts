import { boxSize } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import { CENTROID } from "../cutting/moments.ts";
import { bendScales, withBends } from "../mesh/bends.ts";
import type { Facets, Mesh } from "../mesh/mesh.ts";
import { type Nodes, nodesOf } from "../mesh/nodes.ts";
import { Basis } from "./basis.ts";
import { Polynomials } from "./polynomials.ts";

/** The functions of some order on a mesh. */
export interface Space {
  readonly mesh: Mesh;
  readonly basis: Basis;
  /** Those of the trilinear functions. The free ones come first among the `dofs` too. */
  readonly nodes: Nodes;
  /** The numbers that make up a function: one at each node, or four for a cubic. */
  readonly dofs: Nodes;
  /** For each level, what turns each of an element's dofs into the weight of its basis function. */
  readonly scales: readonly Float64Array[];
}

export function spaceOf(mesh: Mesh): Space {
  const { order } = mesh.geometry;
  const nodes = nodesOf(mesh);
  const { levels } = mesh.cover.tree;
  const basis = Basis.of(order, levels.dimension);
  const scales = Array.from(levels.volumes, (_, level) => {
    const own = [1, ...bendScales(levels, level)];
    return Float64Array.from({ length: basis.size }, (_, i) => own[i >> 3]);
  });
  return { mesh, basis, nodes, dofs: order === 1 ? nodes : withBends(mesh, nodes), scales };
}

/** A conductor has no cell, and takes the root's. */
export function scalesOf({ mesh, scales }: Space, element: number): Float64Array {
  return scales[mesh.cover.tree.level.data[Math.max(mesh.cells[element], 0)]];
}

/** A function of a space, plus a ramp along each periodic axis. */
export interface NodalFunction {
  /** For all dofs, the hanging ones too. */
  readonly values: Float64Array;
  /** What each ramp gains from the lower wall to the upper one. */
  readonly rises: readonly number[];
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

/** The outer element of a facet on a periodic wall stands for its image, whose values are higher by this. */
export function riseAcross({ wraps }: Facets, facet: number, rises: readonly number[]): number {
  const wall = wraps[facet];
  return wall < 0 ? 0 : (wall & 1 ? 1 : -1) * (rises[wall >> 1] ?? 0);
}

/** Writes an element's dofs of a function, with its ramps. */
export function gather(
  { mesh, dofs }: Space,
  { values, rises }: NodalFunction,
  element: number,
  out: Float64Array,
  at = 0,
): void {
  const { size, corners } = dofs;
  for (let i = 0; i < size; i++) out[at + i] = values[corners[size * element + i]];
  for (let axis = 0; axis < rises.length; axis++) {
    for (let corner = 0; rises[axis] !== 0 && corner < 8; corner++) {
      out[at + corner] += rises[axis] * rampAt(mesh, element, corner, axis);
    }
  }
}

/** Adds what a `Functionals` summed for an element, from `at` on, to the loads on its dofs. */
export function scatter(
  space: Space,
  element: number,
  sums: Float64Array,
  at: number,
  loads: Float64Array,
): void {
  const { size, corners } = space.dofs;
  const scales = scalesOf(space, element);
  for (let i = 0; i < size; i++) loads[corners[size * element + i]] += scales[i] * sums[at + i];
}

/** Loads on all dofs, the hanging ones too, and on the ramp of each periodic axis. */
export interface Loads {
  readonly load: Float64Array;
  readonly rampLoads: number[];
}

export function addLoad(
  space: Space,
  element: number,
  sums: Float64Array,
  at: number,
  to: Loads,
): void {
  scatter(space, element, sums, at, to.load);
  addRampLoads(space.mesh, element, sums, at, to);
}

export function addRampLoads(
  mesh: Mesh,
  element: number,
  sums: Float64Array,
  at: number,
  { rampLoads }: Loads,
): void {
  const { periodic } = mesh.cover.tree.levels.frame;
  for (let axis = 0; axis < 3; axis++) {
    for (let corner = 0; periodic[axis] && corner < 8; corner++)
      rampLoads[axis] += sums[at + corner] * rampAt(mesh, element, corner, axis);
  }
}

const WEIGHTS = new Float64Array(32);

/** Writes a function's polynomial on an element, as number `place` of some. */
export function expand(
  space: Space,
  u: NodalFunction,
  element: number,
  out: Polynomials,
  place = 0,
): void {
  gather(space, u, element, WEIGHTS);
  const scales = scalesOf(space, element);
  for (let i = 8; i < scales.length; i++) WEIGHTS[i] *= scales[i];
  space.basis.expand(WEIGHTS, out, place);
}

export function polynomialsOf(space: Space, u: NodalFunction): Polynomials {
  const all = new Polynomials(space.basis.width, space.mesh.count);
  for (let element = 0; element < space.mesh.count; element++)
    expand(space, u, element, all, element);
  return all;
}

/** An element's polynomial at its centroid. */
export function centralValue(
  { shapes, shapeAt }: Mesh,
  polynomials: Polynomials,
  element: number,
): number {
  const at = shapeAt[element] + CENTROID;
  return polynomials.valueAt(element, shapes[at], shapes[at + 1], shapes[at + 2]);
}

/** A function at some points. Those from `starts[i]` on lie in `elementOf(i)`. */
export function valuesOn(
  space: Space,
  u: NodalFunction,
  elementOf: (i: number) => number,
  starts: Int32Array,
  local: Float64Array,
): Float64Array {
  const values = new Float64Array(local.length / 3);
  const own = new Polynomials(space.basis.width);
  for (let i = 0; i + 1 < starts.length; i++) {
    expand(space, u, elementOf(i), own);
    for (let at = starts[i]; at < starts[i + 1]; at++)
      values[at] = own.valueAt(0, local[3 * at], local[3 * at + 1], local[3 * at + 2]);
  }
  return values;
}

/** The rises of the solution: none, unless the problem is periodic. */
export function risesOf(model: Model): number[] {
  const rises = boxSize(model.box).map((_, axis) => {
    const wall = model.walls[2 * axis];
    return wall?.kind === "periodic" ? wall.offset : 0;
  });
  return rises.some((rise) => rise !== 0) ? rises : [];
}
