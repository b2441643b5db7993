import type { Curved } from "@jumpcut/geometry/internal";
import { surfacesIn } from "../cutting/media.ts";
import type { SurfaceRule } from "../mesh/facets.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** A facet stands for a curved surface if it is this near to parallel, and this share of a cell away. */
const STANDS_FOR = { cosine: 0.8, distance: 0.25 };

/**
 * How far along its normal each point of a rule is from the curved surface that its flat facet
 * stands for. It is 0 where the facet is exact, or where planes or meshes cut the cell too.
 */
export function offsetsOf(
  { geometry, cells, facets, cover: { tree } }: Mesh,
  rule: SurfaceRule,
): Float64Array {
  const users = new Map<Curved, number[]>();
  for (let i = 0; i < rule.facets.length; i++) {
    const layout = geometry.layouts.get(cells[facets.inner[rule.facets[i]]]);
    const surfaces = layout && facets.across[rule.facets[i]] >= 0 ? [...surfacesIn(layout)] : [];
    if (!surfaces.every((surface) => surface.kind === "curved")) continue;
    for (const surface of surfaces) if (!users.get(surface)?.push(i)) users.set(surface, [i]);
  }
  const offsets = new Float64Array(rule.weights.length);
  const normals = rule.normals.data;
  for (const [{ levelSet }, own] of users) {
    const count = own.reduce((sum, i) => sum + rule.starts[i + 1] - rule.starts[i], 0);
    const points = new Float64Array(3 * count);
    let next = 0;
    for (const i of own) {
      for (let at = 3 * rule.starts[i]; at < 3 * rule.starts[i + 1]; at++)
        points[next++] = rule.points.data[at];
    }
    const [levels, gradients] = [levelSet.values(points), levelSet.gradients(points)];
    next = 0;
    for (const i of own) {
      const size = tree.levels.longest(tree.level.data[cells[facets.inner[rule.facets[i]]]]);
      for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++, next++) {
        const x = gradients[3 * next];
        const y = gradients[3 * next + 1];
        const z = gradients[3 * next + 2];
        const slope = x * normals[3 * at] + y * normals[3 * at + 1] + z * normals[3 * at + 2];
        const offset = -levels[next] / slope || Number.MIN_VALUE;
        const isParallel = slope * slope > STANDS_FOR.cosine ** 2 * (x * x + y * y + z * z);
        const limit = Math.abs(offsets[at]) || STANDS_FOR.distance * size;
        if (isParallel && Math.abs(offset) < limit) offsets[at] = offset;
      }
    }
  }
  return offsets;
}
