import { byAxis, type Vec3 } from "../box.ts";
import { coordinatesOf, type Lattice, nodeCount, spacingOf } from "../grids/grid.ts";
import { closestOffset } from "./closest.ts";
import type { TriangleTree } from "./tree.ts";

/** Nodes within this many cells of the surface search the tree: all that an interpolant needs. */
const BAND_CELLS = 3;

/** The foot of a node is its closest point on a surface. */
export interface Feet {
  /** xyzxyz… */
  readonly points: Float64Array;
  /** For each node, the number of its foot. */
  readonly numbers: Int32Array;
  /** For each node, how far its foot is. */
  readonly distances: Float64Array;
}

/**
 * Feet are exact near the surface. From afar a great many triangles are nearly closest and a search
 * is slow, so there each node takes the best of its neighbours' feet (Danielsson, 1980).
 */
export function feetOfNodes(tree: TriangleTree, lattice: Lattice): Feet {
  const feet = searchBand(tree, lattice);
  for (let octant = 0; octant < 8; octant++) {
    sweep(
      feet,
      lattice,
      byAxis((axis) => ((octant >> axis) & 1 ? -1 : 1)),
    );
  }
  const { distances } = feet;
  for (let node = 0; node < distances.length; node++) distances[node] = Math.sqrt(distances[node]);
  return feet;
}

/** Here and in `sweep`, the distances are still squared. */
function searchBand(tree: TriangleTree, lattice: Lattice): Feet {
  const [xs, ys, zs] = coordinatesOf(lattice);
  const band = BAND_CELLS * Math.max(...spacingOf(lattice));
  const numbers = new Int32Array(nodeCount(lattice)).fill(-1);
  const distances = new Float64Array(numbers.length).fill(Number.POSITIVE_INFINITY);
  const points: number[] = [];
  const point = new Float64Array(3);
  for (let node = 0; node < numbers.length; node++) {
    const row = Math.floor(node / xs.length);
    point[0] = xs[node % xs.length];
    point[1] = ys[row % ys.length];
    point[2] = zs[Math.floor(row / ys.length)];
    // The first node searches without limit, so that there is a foot even if the band is empty.
    const offset = closestOffset(tree, point, node === 0 ? Number.POSITIVE_INFINITY : band);
    if (!offset) continue;
    numbers[node] = points.length / 3;
    distances[node] = offset[0] * offset[0] + offset[1] * offset[1] + offset[2] * offset[2];
    points.push(point[0] + offset[0], point[1] + offset[1], point[2] + offset[2]);
  }
  return { points: new Float64Array(points), numbers, distances };
}

/** Visits the nodes in one of eight directions, offering each the feet of the cell behind it. */
function sweep({ points, numbers, distances }: Feet, lattice: Lattice, steps: Vec3): void {
  const [xs, ys, zs] = coordinatesOf(lattice);
  const [nx, ny, nz] = lattice.shape;
  const [di, dj, dk] = steps;
  const [i0, j0, k0] = lattice.shape.map((count, axis) => (steps[axis] > 0 ? 0 : count - 1));
  const behind = new Int32Array(8).map(
    (_, corner) => (corner & 1) * di + ((corner >> 1) & 1) * dj * nx + (corner >> 2) * dk * nx * ny,
  );
  for (let k = k0; k >= 0 && k < nz; k += dk) {
    for (let j = j0; j >= 0 && j < ny; j += dj) {
      for (let i = i0; i >= 0 && i < nx; i += di) {
        const node = i + nx * (j + ny * k);
        const walls = (i === i0 ? 1 : 0) | (j === j0 ? 2 : 0) | (k === k0 ? 4 : 0);
        let tried = -1;
        for (let corner = 1; corner < 8; corner++) {
          const foot = corner & walls ? -1 : numbers[node - behind[corner]];
          if (foot < 0 || foot === tried || foot === numbers[node]) continue;
          tried = foot;
          const x = points[3 * foot] - xs[i];
          const y = points[3 * foot + 1] - ys[j];
          const z = points[3 * foot + 2] - zs[k];
          const squared = x * x + y * y + z * z;
          if (squared >= distances[node]) continue;
          distances[node] = squared;
          numbers[node] = foot;
        }
      }
    }
  }
}
