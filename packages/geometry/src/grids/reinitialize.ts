import { padBox, pointAt, surrounds } from "../box.ts";
import { normals } from "../fields/level-set.ts";
import { InputError } from "../input/error.ts";
import { feetOfNodes } from "../meshes/feet.ts";
import { buildTree } from "../meshes/tree.ts";
import { coordinatesOf, type Grid, indicesOf, spacingOf } from "./grid.ts";
import { type GridField, interpolate } from "./interpolate.ts";
import { extractSurface } from "./surface.ts";

/**
 * The signed distance to a grid's own interface, so that |∇φ| = 1 again. No node changes side.
 * The interface is extracted as triangles, and each node finds its foot on them.
 */
export function reinitialize(grid: Grid): Grid {
  const levelSet = interpolate(grid);
  const surface = extractSurface(levelSet, grid.box, grid.shape);
  if (surface.triangles.length === 0) {
    throw new InputError("the level set has one sign everywhere, so it has no distance");
  }
  const { points, numbers, distances } = feetOfNodes(buildTree(surface), grid);
  const spacing = Math.max(...spacingOf(grid));
  const hair = 1e-9 * spacing;
  const sags = sagsAt(levelSet, points, spacing / 8);
  const directions = normals(levelSet, points);
  const coordinates = coordinatesOf(grid);
  const interior = padBox(grid.box, -hair);
  const onWall = Array.from(sags, (_, foot) => {
    const point = pointAt(points, foot);
    return !surrounds(interior, { min: point, max: point });
  });
  const height = (node: number, foot: number): number =>
    indicesOf(grid, node).reduce(
      (sum, index, axis) =>
        sum + directions[3 * foot + axis] * (coordinates[axis][index] - points[3 * foot + axis]),
      0,
    );

  const values = distances.map((distance, node) => {
    const side = grid.values[node] < 0 ? -1 : 1;
    const foot = numbers[node];
    // An interface goes on past a wall that it meets, so there its tangent plane stands in for it.
    const toPlane = onWall[foot] ? side * height(node, foot) : 0;
    return side * Math.max((toPlane > 0 ? toPlane : distance) + side * sags[foot], hair);
  });
  return { box: grid.box, shape: grid.shape, values };
}

/**
 * Flat triangles sag below a curved surface, which would shrink it at every call. The sag at a point
 * is φ/|∇φ| there, and is never taken as more than `most`.
 */
function sagsAt(levelSet: GridField, points: Float64Array, most: number): Float64Array {
  const gradients = levelSet.gradients(points);
  return levelSet.values(points).map((phi, i) => {
    const slope = Math.hypot(gradients[3 * i], gradients[3 * i + 1], gradients[3 * i + 2]);
    return slope > 0 ? Math.max(-most, Math.min(most, phi / slope)) : 0;
  });
}
