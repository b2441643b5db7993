import { type Box, type Field, longestSide } from "@jumpcut/geometry/internal";
import { pick, SIDES, type Side, sidesOf } from "../problem/sides.ts";
import { indicesWhere, isWithin, squaredDistance, thin } from "./cloud.ts";
import { haltonOnWalls } from "./halton.ts";
import { X } from "./knobs.ts";
import type { Outline } from "./outline.ts";

/** Places beyond a side's boundary, and how far beyond it each lies. */
export interface Poles {
  readonly points: Float64Array;
  readonly depths: Float64Array;
}

/**
 * Where a side's solution, continued past its boundary, is likely to be singular: along the middle
 * of the other side, on a layer short of that, and in the mirror image of these behind the walls.
 */
export function polesOf(
  levelSet: Field,
  box: Box,
  outline: Outline,
  side: Side,
  most: number,
  touchesWalls: boolean,
): Poles {
  const half = longestSide(box) / 2;
  const [other, direction] =
    side === "inside" ? (["outside", 1] as const) : (["inside", -1] as const);
  const candidates: number[] = [];
  const depths: number[] = [];
  for (const fraction of [1, X("PF", 0.55)]) {
    for (const [i, size] of outline.sizes.entries()) {
      const depth = Math.min(
        fraction * outline.radii[other][i],
        X("PC", 2) * outline.radii[side][i],
      );
      if (depth < X("PM", 1) * outline.spacings[i]) continue;
      for (let at = 3 * i; at < 3 * i + 3; at++)
        candidates.push(outline.points[at] + direction * depth * outline.normals[at]);
      depths.push(depth);
    }
  }
  if (touchesWalls && X("WP", 1)) {
    const walls = haltonOnWalls(box, 0, 1200);
    for (let i = 0; i < walls.length / 3; i++) {
      let gap = (X("WM", 2) * half) ** 2;
      for (let j = 0; j < outline.sizes.length; j++)
        gap = Math.min(
          gap,
          (Math.sqrt(squaredDistance(walls, i, outline.points, j)) + 0.5 * outline.sizes[j]) ** 2,
        );
      const depth = Math.max(X("WD", 0.8) * Math.sqrt(gap), 0.15 * half);
      const out = [0, 1, 2].map((axis) => {
        const x = walls[3 * i + axis],
          w = Math.min(depth, (box.max[axis] - box.min[axis]) / 2);
        return Math.max(0, 1 - (box.max[axis] - x) / w) - Math.max(0, 1 - (x - box.min[axis]) / w);
      });
      const n = Math.hypot(...out);
      for (let axis = 0; axis < 3; axis++)
        candidates.push(walls[3 * i + axis] + (depth * out[axis]) / n);
      depths.push(depth);
    }
  }
  const points = Float64Array.from(candidates);
  const sides = sidesOf(
    levelSet,
    points.map((x, at) => Math.min(Math.max(x, box.min[at % 3]), box.max[at % 3])),
  );
  const safe = indicesWhere(
    depths.length,
    (i) => SIDES[sides[i]] === other || !isWithin(box, points, i, -0.3 * depths[i]),
  );
  const spacings = Float64Array.from(depths, (depth) => X("PS", 0.3) * depth);
  const { kept } = thin(points, spacings, safe, most);
  return { points: pick(points, kept), depths: pick(Float64Array.from(depths), kept, 1) };
}
