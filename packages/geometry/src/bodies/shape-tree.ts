import { type Box, boundingBox, byAxis, cornersOf, hullOf } from "../box.ts";
import type { Field, PointFunction } from "../fields/field.ts";
import type { Term } from "../formula/terms.ts";
import type { Grid } from "../grids/grid.ts";
import type { Mesh } from "../meshes/mesh.ts";
import { usedVertices } from "../meshes/weld.ts";
import { type Placement, placePoints } from "../shapes/placement.ts";

export type SetOperation = "union" | "intersection" | "difference";

/** A shape with its formulas parsed and its files read. */
export type ShapeTree = {
  /** Its place in the problem. */
  readonly key: string;
  readonly file?: string;
  readonly placement: Placement;
  /** Of all an image's voxels, before it is placed. */
  readonly imageBox?: Box;
} & (
  | { readonly kind: "formula"; readonly term: Term }
  | { readonly kind: "code"; readonly levelSet: Field | PointFunction }
  /** One with no extent in z is a rectangle, and has no faces there. */
  | { readonly kind: "box"; readonly box: Box }
  /** One that is sound is closed and faces out, and is not mended. */
  | { readonly kind: "mesh"; readonly mesh: Mesh; readonly isSound?: boolean }
  | { readonly kind: "sdf"; readonly grid: Grid }
  | { readonly kind: SetOperation; readonly shapes: readonly ShapeTree[] }
);

/** Moves points by each placement in turn. */
export function placeAll(points: Float64Array, placements: readonly Placement[]): Float64Array {
  return placements.reduce(placePoints, points);
}

/** A box that holds the shape, if its boxes, meshes and grids bound it. */
export function extentOf(shape: ShapeTree, outer: readonly Placement[] = []): Box | undefined {
  const placements = [shape.placement, ...outer];
  const round = (points: Float64Array): Box => boundingBox(placeAll(points, placements));
  if (shape.imageBox) return round(cornersOf(shape.imageBox));
  switch (shape.kind) {
    case "formula":
    case "code":
      return undefined;
    case "box":
      return round(cornersOf(shape.box));
    case "sdf":
      return round(cornersOf(shape.grid.box));
    case "mesh":
      return round(usedVertices(shape.mesh).vertices);
    case "difference":
      return extentOf(shape.shapes[0], placements);
  }
  const boxes = shape.shapes.flatMap((operand) => extentOf(operand, placements) ?? []);
  if (shape.kind === "union") return boxes.length < shape.shapes.length ? undefined : hullOf(boxes);
  if (boxes.length === 0) return undefined;
  return boxes.reduce((a, b) => ({
    min: byAxis((axis) => Math.max(a.min[axis], b.min[axis])),
    max: byAxis((axis) => Math.min(a.max[axis], b.max[axis])),
  }));
}
