import { longestSide } from "../box.ts";
import { rowCount } from "../fields/batches.ts";
import { InputError } from "../input/error.ts";
import { buriedWarnings, findBuriedShells } from "../meshes/buried.ts";
import { closestOffset, closestTriangle, offsetToTriangle } from "../meshes/closest.ts";
import { capHoles, holeWarnings } from "../meshes/holes.ts";
import { areaVector, coneVolumes, type Mesh, unitWarnings } from "../meshes/mesh.ts";
import { indexed, isInSolid, mended, type Solid } from "../meshes/solid.ts";
import type { Faceted } from "./body.ts";

/** A volume below this share of the cube of its size is rounding. */
const NO_VOLUME = 1e-12;
/** Nearer than this share of its size, the way to a mesh is rounding. */
const TOUCHING = 1e-9;

/** The inside of a mesh, mended and with its holes closed. */
export function facetedOf(mesh: Mesh, isSound = false): { surface: Faceted; warnings: string[] } {
  const given = isSound ? { mesh, openEdges: 0, flippedTriangles: 0 } : mended(mesh);
  const solid = indexed(given.openEdges > 0 ? mended(capHoles(given.mesh)) : given);
  const volume = coneVolumes(solid.mesh).reduce((sum, cone) => sum + cone, 0);
  if (Math.abs(volume) <= NO_VOLUME * longestSide(solid.bounds) ** 3) {
    const cause = given.openEdges > 0 ? "it is an open sheet" : "its faces lie back to back";
    throw new InputError(`the mesh encloses no volume: ${cause}`);
  }
  const levelSet = {
    values: (points: Float64Array) => signedDistances(solid, points),
    gradients: (points: Float64Array) => directionsOut(solid, points),
  };
  return {
    surface: { kind: "faceted", solid, levelSet },
    warnings: [
      ...unitWarnings(mesh),
      ...holeWarnings(given),
      ...buriedWarnings(findBuriedShells(solid)),
    ],
  };
}

function offsetTo({ tree }: Solid, points: Float64Array, at: number): Float64Array {
  const offset = closestOffset(tree, points.subarray(at, at + 3), Infinity);
  if (!offset) throw new RangeError("the distance to a mesh needs a finite point");
  return offset;
}

function lengthOf(vector: Float64Array): number {
  return Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2);
}

function signedDistances(solid: Solid, points: Float64Array): Float64Array {
  const distances = new Float64Array(rowCount(points));
  for (let i = 0; i < distances.length; i++) {
    const distance = lengthOf(offsetTo(solid, points, 3 * i));
    distances[i] = isInSolid(solid, points, 3 * i) ? -distance : distance;
  }
  return distances;
}

const ONE_TRIANGLE = Uint32Array.of(0, 1, 2);
/** An edge has no normal, so a foot moves this share of the way to the middle of its face. */
const OFF_EDGES = 1e-4;

/** For each point, the nearest one on a face of a mesh, and that face's normal. */
export function feetOn(
  { solid: { tree } }: Faceted,
  starts: Float64Array,
): { points: Float64Array; normals: Float64Array } {
  const [points, normals] = [new Float64Array(starts.length), new Float64Array(starts.length)];
  const area = new Float64Array(3);
  for (let at = 0; at < starts.length; at += 3) {
    const triangle = closestTriangle(tree, starts.subarray(at, at + 3));
    const way = offsetToTriangle(tree, triangle);
    const vertices = tree.corners.subarray(9 * triangle, 9 * triangle + 9);
    areaVector({ vertices, triangles: ONE_TRIANGLE }, 0, area);
    for (let axis = 0; axis < 3; axis++) {
      const foot = starts[at + axis] + way[axis];
      const middle = (vertices[axis] + vertices[3 + axis] + vertices[6 + axis]) / 3;
      points[at + axis] = foot + OFF_EDGES * (middle - foot);
      normals[at + axis] = area[axis] / (lengthOf(area) || 1);
    }
  }
  return { points, normals };
}

function directionsOut(solid: Solid, points: Float64Array): Float64Array {
  const directions = new Float64Array(points.length);
  const touching = TOUCHING * longestSide(solid.bounds);
  for (let at = 0; at < points.length; at += 3) {
    const way = offsetTo(solid, points, at);
    const isOnFace = lengthOf(way) <= touching;
    if (isOnFace) {
      const first = 9 * closestTriangle(solid.tree, points.subarray(at, at + 3));
      const vertices = solid.tree.corners.subarray(first, first + 9);
      areaVector({ vertices, triangles: ONE_TRIANGLE }, 0, way);
    }
    const factor = (isOnFace || isInSolid(solid, points, at) ? 1 : -1) / (lengthOf(way) || 1);
    for (let axis = 0; axis < 3; axis++) directions[at + axis] = factor * way[axis];
  }
  return directions;
}
