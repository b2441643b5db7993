import { type Box, boundingBox, type Field, pick } from "@jumpcut/geometry/internal";
import { contactBetween } from "../grid/form/laws.ts";
import { groupsOf, mean } from "../grid/lists.ts";
import { wallNormals } from "../grid/mesh/frame.ts";
import { type Condition, isMaterial, type Zone } from "../problem/model.ts";
import { haltonOnWalls } from "./halton.ts";
import { borderOf, localLengths, longestLength, type Outline, outlineOf } from "./outline.ts";
import { type Parts, zoneOf } from "./parts.ts";
import { labelsOf, type Piece, piecesOf } from "./pieces.ts";
import type { Facing } from "./rows.ts";
import { sourceField } from "./sources.ts";

/** What is known of one part before any solving. */
export interface Shape {
  readonly border: Outline;
  /** A void has none. */
  readonly pieces: readonly Piece[];
  readonly extent: Box;
  readonly reachesWalls: boolean;
  readonly meetsVoid: boolean;
  /**
   * A good conductor that is held nowhere has its level set by its net flux alone, which poor
   * conductors must carry away. Its rows are raised by the contrast, lest the fit neglect that flux.
   */
  readonly boost: number;
  /** The field of its point sources, to which its network is added. */
  readonly known?: Field;
}

/** What the shapes and the coefficients say of a problem. */
export interface Layout {
  readonly parts: Parts;
  readonly outline: Outline;
  /** The length on which the solution may change, at each of some points. */
  readonly lengthsAt: (points: Float64Array) => Float64Array;
  readonly shapes: readonly Shape[];
}

/** `about` stands for u in a μ that depends on it. */
export function layoutOf(
  parts: Parts,
  threads = 1,
  about: readonly (Field | undefined)[] = [],
): Layout {
  const outline = outlineOf(parts);
  const labels = labelsOf(parts);
  const shapes = parts.regions.map((region, part): Shape => {
    const border = borderOf(outline, part);
    const pieces = isMaterial(region) ? piecesOf(parts, part, border, labels) : [];
    const reachesWalls = pieces.some(({ walls }) => walls.length > 0);
    return {
      border,
      pieces,
      extent: reachesWalls || border.sizes.length < 2 ? parts.box : boundingBox(border.points),
      reachesWalls,
      meetsVoid: pieces.length > 0 && border.ahead.some((other) => !zoneOf(parts, other)),
      boost: Math.max(1, ...pieces.map((piece) => boostOf(parts, part, border, piece, about))),
      known: sourceField(parts, part),
    };
  });
  return { parts, outline, shapes, lengthsAt: localLengths(outline, parts.box, threads) };
}

/** A piece's own μ, over that of the best way out of it. */
function boostOf(
  parts: Parts,
  part: number,
  border: Outline,
  { sites, walls }: Piece,
  about: readonly (Field | undefined)[],
): number {
  const length = longestLength(parts.box);
  const muOf = (each: number, points: Float64Array): number =>
    mean((zoneOf(parts, each) as Zone).mu.values({ points, u: about[each]?.values(points) }));
  const leakOf = (condition: Condition | undefined, at: Facing): number => {
    if (condition?.kind === "value") return Number.POSITIVE_INFINITY;
    if (condition?.kind !== "flux") return 0;
    const slopes = condition.flux.slopes?.({ ...at, u: about[part]?.values(at.points) });
    return length * (mean(condition.transfer.values(at)) + Math.abs(slopes ? mean(slopes) : 0));
  };
  const onWalls = walls.map((wall) => leakOf(parts.walls[wall], wallSample(parts.box, wall)));
  if (onWalls.includes(Number.POSITIVE_INFINITY)) return 1;
  const across = [...groupsOf(sites.length, (i) => border.ahead[sites[i]])].map(([other, own]) => {
    const chosen = own.map((i) => sites[i]);
    const at = { points: pick(border.points, chosen), normals: pick(border.normals, chosen) };
    const region = parts.regions[other];
    if (!isMaterial(region)) return leakOf(region.surface, at);
    const contact = contactBetween(parts, part, other);
    const normals = contact?.between[0] === part ? at.normals : at.normals.map((n) => -n);
    const resistance = contact ? mean(contact.resistance.values({ ...at, normals })) : 0;
    return 1 / (1 / muOf(other, at.points) + resistance / length);
  });
  const leak = Math.max(0, ...onWalls, ...across);
  const points = sites.length > 0 ? pick(border.points, sites) : wallSample(parts.box, 0).points;
  return leak > 0 ? muOf(part, points) / leak : 1;
}

function wallSample(box: Box, wall: number): Facing {
  const axis = wall >> 1;
  const points = haltonOnWalls(box, 0, 60).map((x, at) =>
    at % 3 === axis ? (wall & 1 ? box.max : box.min)[axis] : x,
  );
  return { points, normals: wallNormals(wall, points) };
}
