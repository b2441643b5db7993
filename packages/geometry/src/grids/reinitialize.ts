import { InputError } from "../input/error.ts";
import { closestPoints } from "../meshes/closest.ts";
import { buildTree } from "../meshes/tree.ts";
import { fillGrid, type Grid, spacingOf } from "./grid.ts";
import { interpolate } from "./interpolate.ts";
import { extractSurface } from "./surface.ts";

/**
 * The signed distance to a grid's own interface, so that |∇φ| = 1 again. No node changes side.
 *
 * The interface is extracted as triangles, and each node finds its closest point on them. Flat
 * triangles sag below a curved surface, which would shrink it at every call, so the sag is added
 * back: it is φ/|∇φ| at that point.
 */
export function reinitialize(grid: Grid): Grid {
  const levelSet = interpolate(grid);
  const surface = extractSurface(levelSet, grid.box, grid.shape);
  if (surface.triangles.length === 0) {
    throw new InputError("the level set has one sign everywhere, so it has no distance");
  }
  const tree = buildTree(surface);
  const spacing = Math.max(...spacingOf(grid));
  const { min, max } = grid.box;
  const hair = 1e-9 * spacing;
  let node = 0;

  return fillGrid(grid, (points) => {
    const closest = closestPoints(tree, points, spacing);
    const gradients = levelSet.gradients(closest);
    return levelSet.values(closest).map((phi, i) => {
      let [squared, slopeSquared, rise, onWall] = [0, 0, 0, false];
      for (let axis = 0, at = 3 * i; axis < 3; axis++, at++) {
        squared += (points[at] - closest[at]) ** 2;
        slopeSquared += gradients[at] ** 2;
        rise += gradients[at] * (points[at] - closest[at]);
        onWall ||= closest[at] < min[axis] + hair || closest[at] > max[axis] - hair;
      }
      const side = grid.values[node++] < 0 ? -1 : 1;
      const slope = Math.sqrt(slopeSquared) || Number.POSITIVE_INFINITY;
      const sag = Math.max(-spacing / 8, Math.min(spacing / 8, phi / slope));
      // An interface goes on past a wall that it meets, so there its tangent plane stands in for it.
      const pastWall = onWall && side * rise > 0;
      const distance = pastWall ? (side * rise) / slope : Math.sqrt(squared);
      return side * Math.max(distance + side * sag, hair);
    });
  });
}
