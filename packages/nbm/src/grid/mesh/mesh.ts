import { byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Geometry } from "../cutting/geometry.ts";
import { CENTROID } from "../cutting/moments.ts";
import type { Cover } from "./cover.ts";

/** Elements, and how they join: all that the numbering of nodes needs. */
export interface Topology {
  readonly cover: Cover;
  /**
   * The cell of each element, which is one connected piece of one medium. Those of a cell follow
   * one another. Last come the floating conductors, as elements with no cell, −1, and one value.
   */
  readonly cells: Int32Array;
  /** Pairs of elements of one medium that share a face: the lower, then the upper. */
  readonly links: Int32Array;
  /** The axis of each link, plus `WRAPS` if it crosses a periodic wall. */
  readonly axes: Uint8Array;
  /** For each element, a bit for each face of its cell on whose nodes u is given. */
  readonly held: Uint8Array;
}

export const WRAPS = 4;

/** Where elements meet another medium or a wall. */
export interface Facets {
  /** The element whose surface each is. Its polygons face away from it. */
  readonly inner: Int32Array;
  /** The element across it, or −1. */
  readonly outer: Int32Array;
  /** The medium across it, or −1 − wall. */
  readonly across: Int32Array;
  /** The periodic wall through which the outer element is reached, or −1. */
  readonly wraps: Int32Array;
  /** Each facet's polygons are those from `starts[facet]`; their points from `corners[polygon]`. */
  readonly starts: Int32Array;
  readonly corners: Int32Array;
  /** For each polygon, the curved surface that it stands for, as a patch of the inner piece names it. */
  readonly surfaces: Int32Array;
  /** In the coordinates of the inner element's cell. */
  readonly points: Float64Array;
}

export interface Mesh extends Topology {
  readonly geometry: Geometry;
  /** How many elements have a cell. */
  readonly count: number;
  readonly media: Int32Array;
  /** Where each element's shape starts in `shapes`. A whole cell's is at 0. */
  readonly shapeAt: Int32Array;
  readonly shapes: Float64Array;
  /** For each cell of the tree, its first element, or −1. */
  readonly firsts: Int32Array;
  readonly facets: Facets;
}

export function centroidOf({ cover, cells, shapes, shapeAt }: Mesh, element: number): Vec3 {
  return byAxis((axis) =>
    cover.tree.coordinate(cells[element], axis, shapes[shapeAt[element] + CENTROID + axis]),
  );
}

/** What an area or a length of the plane is multiplied by: the circle that it sweeps, if any. */
export function turnAt({ geometry }: Mesh, x: number): number {
  return geometry.model.axisymmetric ? 2 * Math.PI * Math.max(x, 0) : 1;
}

/** Whether a facet stands for a curved surface, at least in part. */
export function isCurved({ starts, surfaces }: Facets, facet: number): boolean {
  for (let polygon = starts[facet]; polygon < starts[facet + 1]; polygon++)
    if (surfaces[polygon] >= 0) return true;
  return false;
}
