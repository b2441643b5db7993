import {
  coordinatesOf,
  fillGrid,
  type Grid,
  indicesOf,
  type Lattice,
  spacingOf,
  stridesOf,
} from "../grids/grid.ts";
import { cornerOffsets, cutMask } from "../grids/masks.ts";
import { reinitialize } from "../grids/reinitialize.ts";
import { closestPoints } from "./closest.ts";
import type { Solid } from "./solid.ts";

/** The signed distance to a solid at the nodes of a lattice. */
export function signedDistanceGrid(solid: Solid, lattice: Lattice): Grid {
  const spacing = Math.max(...spacingOf(lattice));
  const grid = fillGrid(lattice, (points) => signedDistances(solid, points, spacing));
  // The triangles are not quite the surface where it spans a hole, or where they lie buried in
  // another part. Then the signs are right, and the distances are taken anew from them.
  const capped = capHoles(solid, grid);
  return capped || hasBuriedFaces(grid) ? reinitialize(grid) : grid;
}

function signedDistances(solid: Solid, points: Float64Array, spacing: number): Float64Array {
  const closest = closestPoints(solid.tree, points, spacing);
  const distances = new Float64Array(points.length / 3);
  // On a face itself the winding number is undefined, so it is taken a hair away.
  const hair = 1e-9 * spacing;
  let [known, trusted, inside] = [0, -1, false];
  for (let i = 0, at = 0; i < distances.length; i++, at += 3) {
    const distance = between(points, at, closest, at);
    if (between(points, at, points, known) > trusted) {
      const winding = solid.winding(
        points[at] + hair,
        points[at + 1] + 2 * hair,
        points[at + 2] + 4 * hair,
      );
      inside = winding > 0.5;
      // The sign holds as far as the nearest face, unless a hole is near.
      const share = solid.openEdges === 0 ? 0.9 : Math.abs(winding - 0.5) > 0.4 ? 0.5 : 0;
      known = at;
      trusted = share * distance;
    }
    distances[i] = inside ? -Math.max(distance, hair) : distance;
  }
  return distances;
}

function between(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i] - b[j];
  const y = a[i + 1] - b[j + 1];
  const z = a[i + 2] - b[j + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/**
 * Where the sign changes between two nodes with no face near, moves their values so that the zero
 * lies where the winding number is ½. Returns whether there was such a place.
 */
function capHoles(solid: Solid, grid: Grid): boolean {
  const { values } = grid;
  const [xs, ys, zs] = coordinatesOf(grid);
  const [spacing, strides] = [spacingOf(grid), stridesOf(grid)];
  const excess = (node: number): number => {
    const [i, j, k] = indicesOf(grid, node);
    return Math.abs(solid.winding(xs[i], ys[j], zs[k]) - 0.5);
  };
  const lowered: [node: number, distance: number][] = [];
  cutMask(grid).forEach((node) => {
    for (let axis = 0; axis < 3; axis++) {
      const other = node + strides[axis];
      const crosses = values[node] < 0 !== values[other] < 0;
      if (!crosses || Math.abs(values[node] - values[other]) < 1.5 * spacing[axis]) continue;
      const [here, there] = [excess(node), excess(other)];
      const distance = (spacing[axis] * here) / (here + there || 1);
      lowered.push([node, distance], [other, spacing[axis] - distance]);
    }
  });
  for (const [node, distance] of lowered) {
    values[node] = Math.sign(values[node]) * Math.min(Math.abs(values[node]), distance);
  }
  return lowered.length > 0;
}

/** Whether a node inside has a face close by, though no cell round it is cut. */
function hasBuriedFaces(grid: Grid): boolean {
  const cut = cutMask(grid);
  const offsets = cornerOffsets(grid);
  const close = 0.5 * Math.min(...spacingOf(grid));
  const touchesCut = (node: number): boolean =>
    offsets.some((offset) => node >= offset && cut.has(node - offset));
  return (
    !cut.isEmpty() && grid.values.some((phi, node) => phi < 0 && phi >= -close && !touchesCut(node))
  );
}
