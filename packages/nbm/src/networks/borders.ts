import { longestSide } from "@jumpcut/geometry/internal";
import { squaredDistance } from "../grid/lists.ts";
import { indicesWhere } from "./cloud.ts";
import { haltonInBox } from "./halton.ts";
import { land } from "./landing.ts";
import type { Outline } from "./outline.ts";
import type { Parts } from "./parts.ts";
import type { Piece } from "./pieces.ts";

const SCOUTS = 4000;
const ROUNDS = 3;
/** An interface point this near a border, as a share of the box, may lie on a neck across it. */
const CLEARANCE = 0.005;

/** How far a point is from the nearest ball of a piece, and the direction away from that ball. */
interface Gap {
  readonly piece: Piece;
  readonly size: number;
  readonly away: number[];
}

/**
 * Whether the borders between pieces, where the nearest ball changes, lie clear of their part. Scouts
 * go back and forth between a border and the interface, and so find a neck too thin to have sites.
 */
export function areApart(pieces: readonly Piece[], parts: Parts, outline: Outline): boolean {
  const { box } = parts;
  const length = longestSide(box);
  const isClear = ([first, second]: Gap[]): boolean =>
    second.size - first.size > CLEARANCE * length;
  const isHome = (piece: Piece, site: number): boolean => {
    const gaps = gapsAt(pieces, outline.points, site);
    return gaps[0].piece === piece && isClear(gaps);
  };
  if (!pieces.every((piece) => piece.sites.every((site) => isHome(piece, site)))) return false;

  let scouts = haltonInBox(box, 0, SCOUTS);
  for (let round = 0; round < ROUNDS; round++) {
    const from = scouts;
    const onBorders = Array.from({ length: from.length / 3 }, (_, i) => {
      const [first, second] = gapsAt(pieces, from, i);
      const across = first.away.map((x, axis) => x - second.away[axis]);
      const step = (second.size - first.size) / Math.max(Math.hypot(...across) ** 2, 1);
      return across.map((x, axis) => from[3 * i + axis] + step * x);
    });
    scouts = land(parts, Float64Array.from(onBorders.flat()), {
      reach: length / 4,
      accepts: (behind, ahead) => behind === outline.behind[0] && ahead !== behind,
    }).points;
  }
  return indicesWhere(scouts.length / 3, (i) => !isClear(gapsAt(pieces, scouts, i))).length === 0;
}

/** The gap to each piece, the smallest first. */
function gapsAt(pieces: readonly Piece[], points: Float64Array, index: number): Gap[] {
  const gaps = pieces.map((piece) => {
    const { centres, radii } = piece.balls;
    let [size, nearest] = [Number.POSITIVE_INFINITY, 0];
    for (let ball = 0; ball < radii.length; ball++) {
      const gap = Math.sqrt(squaredDistance(points, index, centres, ball)) - radii[ball];
      if (gap < size) [size, nearest] = [gap, ball];
    }
    const distance = size + radii[nearest] || 1;
    const away = [0, 1, 2].map(
      (axis) => (points[3 * index + axis] - centres[3 * nearest + axis]) / distance,
    );
    return { piece, size, away };
  });
  return gaps.sort((a, b) => a.size - b.size);
}
