import { type Box, byAxis, pick } from "@jumpcut/geometry/internal";
import { squaredDistance } from "../grid/lists.ts";
import { regionsAt } from "../problem/regions.ts";
import { indicesWhere, isWithin, nearestSquared, thin } from "./cloud.ts";
import { haltonOnWalls } from "./halton.ts";
import { longestLength, type Outline } from "./outline.ts";
import type { Parts } from "./parts.ts";
import type { Balls, Piece } from "./pieces.ts";

/** Poles lie at these fractions of the way to the middle of the other side. */
const LAYERS = [1, 0.8, 0.5];
/** They lie no deeper than this many times the thickness of their own side. */
const DEEPEST = 3;
/** The least distance between poles, over their depth. */
const CLOSEST = 0.12;
/** Behind a wall, they lie at least this share of the box's own length deep. */
const SHALLOWEST_AT_WALLS = 0.2;
const WALL_CANDIDATES = 2400;

/** The squared residuals that a fit leaves at points of the interface and the walls. */
export interface Residuals {
  readonly points: Float64Array;
  readonly squares: Float64Array;
}

/**
 * The places where a piece's solution, continued past its boundary, is likely to be singular: along
 * the middle of the other side, on a layer short of that, and behind the walls. Each comes with its
 * distance from the boundary.
 */
export function poleCandidates(
  parts: Parts,
  part: number,
  border: Outline,
  piece: Piece,
): Candidates {
  const { box } = parts;
  const candidates = [
    ...behindInterface(border, piece),
    ...(piece.walls.length > 0 ? behindWalls(box, border) : []),
  ];
  const centres = Float64Array.from(candidates.flatMap(({ centre }) => centre));
  const radii = Float64Array.from(candidates, ({ depth }) => depth);
  const labels = regionsAt(
    parts,
    centres.map((x, at) => Math.min(Math.max(x, box.min[at % 3]), box.max[at % 3])),
  );
  const boundary = pick(border.points, piece.sites);
  const clear = indicesWhere(
    radii.length,
    (i) =>
      !isWithin(box, centres, i, -radii[i] / 3) ||
      (labels[i] !== part && nearestSquared(centres, i, boundary) > (radii[i] / 2) ** 2),
  );
  const spacings = Float64Array.from(clear, (i) => candidates[i].spacing);
  return { centres: pick(centres, clear), radii: pick(radii, clear, 1), spacings };
}

/** At most `most` candidates, spread between those `taken`, and closer at larger residuals. */
export function choosePoles(
  { centres, radii, spacings: closest }: Candidates,
  most: number,
  taken: Float64Array,
  residuals?: Residuals,
): Balls {
  const spacings = radii.map(
    (depth, i) => closest[i] * (residuals ? slack(centres, i, depth, residuals) : 1),
  );
  const { kept } = thin(centres, spacings, [...radii.keys()], most, taken);
  return { centres: pick(centres, kept), radii: pick(radii, kept, 1) };
}

/** Below 1 where the residuals before a pole are above their mean, and above 1 elsewhere. */
function slack(
  centres: Float64Array,
  index: number,
  depth: number,
  { points, squares }: Residuals,
): number {
  let [near, weights, all] = [0, 0, 0];
  for (let j = 0; j < squares.length; j++) {
    const closeness = depth ** 2 / squaredDistance(centres, index, points, j);
    const weight = closeness * closeness * closeness * closeness;
    near += weight * squares[j];
    weights += weight;
    all += squares[j];
  }
  return Math.min((all / squares.length / (near / weights)) ** 0.2, 4) || 1;
}

/** Possible poles, with the least distance from each to another. */
export interface Candidates extends Balls {
  readonly spacings: Float64Array;
}

interface Candidate {
  readonly spacing: number;
  readonly centre: readonly number[];
  readonly depth: number;
}

function behindInterface(
  { points, normals, radii, spacings }: Outline,
  { sites }: Piece,
): Candidate[] {
  return LAYERS.flatMap((fraction) =>
    sites.flatMap((site) => {
      const depth = Math.min(fraction * radii.ahead[site], DEEPEST * radii.behind[site]);
      const centre = byAxis((axis) => points[3 * site + axis] + depth * normals[3 * site + axis]);
      // Near the middle, poles stand closer, so that together they make dipoles and beyond.
      const spacing = CLOSEST * depth * (depth > 0.7 * radii.ahead[site] ? 0.5 : 1);
      // Any nearer than the sites' spacing, and it would be singular between the points that watch it.
      return depth < spacings[site] ? [] : [{ centre, depth, spacing }];
    }),
  );
}

/** A wall mirrors what lies before it, so its poles lie about as deep as the interface is far. */
function behindWalls(box: Box, { points, sizes }: Outline): Candidate[] {
  const walls = haltonOnWalls(box, 0, WALL_CANDIDATES);
  return Array.from({ length: walls.length / 3 }, (_, i) => {
    let gap = 2 * longestLength(box);
    for (let site = 0; site < sizes.length; site++) {
      gap = Math.min(gap, Math.sqrt(squaredDistance(walls, i, points, site)) + sizes[site] / 2);
    }
    const depth = Math.max(gap, SHALLOWEST_AT_WALLS * longestLength(box));
    // The direction turns smoothly round the edges, to leave no gap there.
    const outward = byAxis((axis) => {
      const reach = Math.min(depth, (box.max[axis] - box.min[axis]) / 2);
      const nearness = (wall: number): number =>
        Math.max(0, 1 - Math.abs(wall - walls[3 * i + axis]) / reach) || 0;
      return nearness(box.max[axis]) - nearness(box.min[axis]);
    });
    return {
      centre: byAxis(
        (axis) => walls[3 * i + axis] + (depth * outward[axis]) / Math.hypot(...outward),
      ),
      depth,
      spacing: CLOSEST * depth,
    };
  });
}
