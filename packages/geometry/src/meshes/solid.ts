import { type Box, boundingBox, formatPoint, pointAt } from "../box.ts";
import { InputError } from "../input/error.ts";
import { crossingsAt } from "./crossings.ts";
import { withDiagonalsAlike } from "./diagonals.ts";
import { withoutDoubles } from "./doubles.ts";
import type { Mesh } from "./mesh.ts";
import { type OrientedMesh, orient } from "./orient.ts";
import { buildTree, type TriangleTree } from "./tree.ts";
import { weld } from "./weld.ts";
import { type WindingNumber, windingNumber } from "./winding.ts";

const MAX_TRIANGLES = 5_000_000;

/** A mesh, mended and indexed, so that it can say how far a point is and on which side. */
export interface Solid extends OrientedMesh {
  readonly bounds: Box;
  readonly tree: TriangleTree;
  /** Above ½ inside, and below it outside. */
  readonly winding: WindingNumber;
}

export function solidOf(raw: Mesh): Solid {
  return indexed(mended(raw));
}

/** A mesh welded, rid of doubled faces, and turned to face outwards. */
export function mended(raw: Mesh): OrientedMesh {
  checkMesh(raw);
  const welded = weld(raw);
  if (welded.triangles.length === 0) throw new InputError("every face of the mesh has zero area");
  const single = withoutDoubles(welded);
  const oriented = orient(single);
  const recut = oriented.isBranched && withDiagonalsAlike(single);
  return recut ? orient(withoutDoubles(recut)) : oriented;
}

export function indexed(oriented: OrientedMesh): Solid {
  const tree = buildTree(oriented.mesh);
  // A closed mesh seldom needs its dipoles, since crossings settle nearly every point.
  let signed: WindingNumber | undefined;
  const winding: WindingNumber = (x, y, z) => {
    signed ??= windingNumber(tree);
    // An open part that is inside out cannot be told from its edges, and winds −1 times.
    return Math.abs(signed(x, y, z));
  };
  return { ...oriented, bounds: boundingBox(oriented.mesh.vertices), tree, winding };
}

/** Whether the point that starts at `points[at]` is in a closed mesh. */
export function isInSolid(
  { bounds, tree, winding }: Solid,
  points: ArrayLike<number>,
  at = 0,
): boolean {
  for (let axis = 0; axis < 3; axis++) {
    if (points[at + axis] <= bounds.min[axis] || points[at + axis] >= bounds.max[axis])
      return false;
  }
  const turns = crossingsAt(tree, points[at], points[at + 1], points[at + 2]);
  return Number.isNaN(turns)
    ? winding(points[at], points[at + 1], points[at + 2]) > 0.5
    : turns !== 0;
}

/** Refuses a mesh that no repair can help. */
export function checkMesh({ vertices, triangles }: Mesh): void {
  if (triangles.length === 0) throw new InputError("the mesh has no faces");
  if (vertices.length % 3 !== 0 || triangles.length % 3 !== 0) {
    throw new InputError("a mesh needs three numbers for each vertex and for each triangle");
  }
  checkTriangleCount(triangles.length / 3);
  const bad = vertices.findIndex((coordinate) => !Number.isFinite(coordinate));
  if (bad >= 0) {
    const vertex = Math.floor(bad / 3);
    const point = formatPoint(pointAt(vertices, vertex));
    throw new InputError(`coordinates must be finite, but vertex ${vertex} is at ${point}`);
  }
  const missing = triangles.find((vertex) => !(vertex >= 0 && vertex < vertices.length / 3));
  if (missing !== undefined) {
    throw new InputError(
      `a face uses vertex ${missing}, but there are only ${vertices.length / 3}`,
    );
  }
}

export function checkTriangleCount(count: number): void {
  if (count <= MAX_TRIANGLES) return;
  throw new InputError(`the mesh has ${count} faces; the limit is ${MAX_TRIANGLES}. Decimate it`);
}
