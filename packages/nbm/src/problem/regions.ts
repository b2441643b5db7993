import {
  allOf,
  type Body,
  type Box,
  boxSize,
  contains,
  indicesWith,
  isNear,
  longestSide,
  not,
  pick,
  type Surface,
  surfacesOf,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { WALL_SLACK } from "./domain.ts";
import { isMaterial, type Model } from "./model.ts";

interface Layers {
  readonly regions: readonly { readonly body: Body }[];
}

/** A region, less the later ones that cover it. */
export function visibleBody({ regions }: Layers, index: number): Body {
  return allOf([regions[index].body, ...regions.slice(index + 1).map(({ body }) => not(body))]);
}

/**
 * The index of the region at each point. A point on a wall counts as just within it, and one on the
 * surface of a void as in the material there.
 */
export function regionsAt(model: Model, points: Float64Array): Int32Array {
  const { box, dimension, regions } = model;
  const found = topmostAt(model, offWalls(points, box));
  const isSolved = regions.map(isMaterial);
  const inVoids = indicesWith(
    found.map((index) => +isSolved[index]),
    0,
  );
  if (inVoids.length === 0) return found;

  const reach = WALL_SLACK * longestSide(box);
  const surfaces = new Set<Surface>();
  for (const { body } of regions) surfacesOf(body, surfaces);
  const near = isNear(surfaces, pick(points, inVoids), 2 * reach);
  let open = inVoids.filter((_, i) => near[i]);
  for (const step of STEPS.filter(([, , z]) => dimension === 3 || z === 0)) {
    if (open.length === 0) break;
    const moved = pick(points, open).map((x, at) => x + reach * step[at % 3]);
    topmostAt(model, offWalls(moved, box, reach)).forEach((index, i) => {
      if (isSolved[index]) found[open[i]] = index;
    });
    open = open.filter((point) => !isSolved[found[point]]);
  }
  // No step enters the sharp corner of a mesh.
  regions.forEach(({ body }, index) => {
    if (!isSolved[index] || typeof body === "boolean" || body.kind !== "faceted") return;
    const isOn = isNear([body], pick(points, open), reach);
    for (const [i, point] of open.entries())
      if (isOn[i] && found[point] < index) found[point] = index;
  });
  return found;
}

/** To the 26 neighbours in a lattice: across faces first, then edges, then corners. */
const STEPS = Array.from(
  { length: 27 },
  (_, i): Vec3 => [(i % 3) - 1, (Math.floor(i / 3) % 3) - 1, Math.floor(i / 9) - 1],
)
  .sort((a, b) => Math.hypot(...a) - Math.hypot(...b))
  .slice(1);

/** The last region that holds each point, with no allowance for rounding. */
export function topmostAt({ regions }: Layers, points: Float64Array): Int32Array {
  const found = new Int32Array(points.length / 3);
  let open = found.map((_, i) => i);
  for (let index = regions.length - 1; index > 0 && open.length > 0; index--) {
    const inside = contains(regions[index].body, pick(points, open));
    let left = 0;
    for (let i = 0; i < open.length; i++) {
      if (inside[i]) found[open[i]] = index;
      else open[left++] = open[i];
    }
    open = open.subarray(0, left);
  }
  return found;
}

/** Moves points that are on a wall, or up to `overshoot` past it, to just within it. */
function offWalls(points: Float64Array, box: Box, overshoot = 0): Float64Array {
  const moved = points.slice();
  boxSize(box).forEach((side, axis) => {
    const slack = WALL_SLACK * side;
    const [low, high, band] = [box.min[axis] + slack, box.max[axis] - slack, 2 * slack + overshoot];
    for (let at = axis; at < moved.length; at += 3) {
      if (moved[at] < low && moved[at] >= low - band) moved[at] = low;
      if (moved[at] > high && moved[at] <= high + band) moved[at] = high;
    }
  });
  return moved;
}
