import {
  coordinatesOf,
  type Grid,
  indicesOf,
  type Lattice,
  spacingOf,
  stridesOf,
} from "../grids/grid.ts";
import { cornerOffsets, cutMask } from "../grids/masks.ts";
import { reinitialize } from "../grids/reinitialize.ts";
import { feetOfNodes } from "./feet.ts";
import type { Solid } from "./solid.ts";

/** The signed distance to a solid at the nodes of a lattice. */
export function signedDistanceGrid(solid: Solid, lattice: Lattice): Grid {
  const grid = { ...lattice, values: feetOfNodes(solid.tree, lattice).distances };
  applySigns(solid, grid);
  // The triangles are not quite the surface where it spans a hole, or where they lie buried in
  // another part. Then the signs are right, and the distances are taken anew from them.
  if (spanHoles(solid, grid)) return reinitialize(grid);
  if (!hasBuriedFaces(grid)) return grid;
  const depths = reinitialize(grid).values;
  const values = grid.values.map((phi, node) => (phi < 0 ? Math.min(phi, depths[node]) : phi));
  return { ...lattice, values };
}

/** Negates the distances inside. One winding number settles all nodes nearer than any face. */
function applySigns({ winding, openEdges }: Solid, grid: Grid): void {
  const { values } = grid;
  const [xs, ys, zs] = coordinatesOf(grid);
  const [spacing] = spacingOf(grid);
  // On a face itself the winding number is undefined, so it is taken a hair away.
  const hair = 1e-9 * spacing;
  for (let row = 0; row < ys.length * zs.length; row++) {
    const y = ys[row % ys.length] + 2 * hair;
    const z = zs[Math.floor(row / ys.length)] + 4 * hair;
    for (let i = 0; i < xs.length; ) {
      const turns = winding(xs[i] + hair, y, z);
      // Near a hole the side can change with no face in between.
      const trust = openEdges === 0 ? 0.8 : Math.abs(turns - 0.5) > 0.4 ? 0.5 : 0;
      const settled = 1 + Math.floor((trust * values[row * xs.length + i]) / spacing);
      for (const end = Math.min(xs.length, i + settled); i < end; i++) {
        const node = row * xs.length + i;
        if (turns > 0.5) values[node] = -Math.max(values[node], hair);
      }
    }
  }
}

/**
 * Where the sign changes between two nodes with no face near, moves their values so that the zero
 * lies where the winding number is ½. Returns whether there was such a place.
 */
function spanHoles(solid: Solid, grid: Grid): boolean {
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
  const offsets = cornerOffsets(stridesOf(grid));
  const close = 0.5 * Math.min(...spacingOf(grid));
  const touchesCut = (node: number): boolean =>
    offsets.some((offset) => node >= offset && cut.has(node - offset));
  return (
    !cut.isEmpty() && grid.values.some((phi, node) => phi < 0 && phi >= -close && !touchesCut(node))
  );
}
