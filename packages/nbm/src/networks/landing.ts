import {
  type Field,
  feetOn,
  levelSetOf,
  longestSide,
  pick,
  type Surface,
  surfacesOf,
} from "@jumpcut/geometry/internal";
import { lengthAt, type Projection, projectToInterface } from "../problem/projection.ts";
import { topmostAt } from "../problem/regions.ts";
import { indicesWhere, isWithin } from "./cloud.ts";
import { type Parts, zoneOf } from "./parts.ts";

/** Points where a material meets another part. Each normal points from `behind` to `ahead`. */
export interface Cloud {
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly behind: readonly number[];
  readonly ahead: readonly number[];
}

export interface Landing extends Cloud {
  /** The start that each point came from. */
  readonly starts: readonly number[];
}

export interface LandingOptions {
  /** The longest Newton step. */
  readonly reach: number;
  /** By default, all of the model's. */
  readonly surfaces?: readonly Surface[];
  /** The two parts that must meet there, in the order that the normals are to have. */
  readonly accepts?: (behind: number, ahead: number) => boolean;
}

/** As shares of the box: how near a point must land, and the step that finds a part beside it. */
const SLACK = { landing: 1e-10, side: 1e-8 };
/** The nearest surface may be covered there, so a point tries this many. */
const MOST_TRIES = 3;

export function allSurfaces({ regions }: Pick<Parts, "regions">): Surface[] {
  const found = new Set<Surface>();
  for (const { body } of regions) surfacesOf(body, found);
  return [...found];
}

/** Carries points onto the nearest surface that parts meet at, and keeps those that arrive. */
export function land(parts: Parts, starts: Float64Array, options: LandingOptions): Landing {
  const { reach, surfaces = allSurfaces(parts), accepts = (a, b) => a < b } = options;
  const levelSets = surfaces.map(levelSetOf);
  const distances = levelSets.map((levelSet) =>
    levelSets.length > 1 ? distancesTo(levelSet, starts) : new Float64Array(starts.length / 3),
  );
  const size = longestSide(parts.box);
  const [points, normals, behind, ahead, landed]: number[][] = [[], [], [], [], []];
  let open = indicesWhere(starts.length / 3, () => true);
  for (let turn = 0; turn < Math.min(MOST_TRIES, surfaces.length); turn++) {
    const groups = levelSets.map((): number[] => []);
    for (const start of open) groups[takeNearest(distances, start)].push(start);
    open = [];
    groups.forEach((group, surface) => {
      if (group.length === 0) return;
      const feet = feetOf(surfaces[surface], pick(starts, group), reach);
      const beside = [-1, 1].map((sign) =>
        feet.points.map((x, at) => x + sign * SLACK.side * size * feet.normals[at]),
      );
      const [below, above] = beside.map((places) => topmostAt(parts, places));
      group.forEach((start, i) => {
        const sign = accepts(below[i], above[i]) ? 1 : accepts(above[i], below[i]) ? -1 : 0;
        const arrives =
          sign !== 0 &&
          feet.misses[i] < SLACK.landing * size &&
          (zoneOf(parts, below[i]) || zoneOf(parts, above[i])) &&
          beside.every((places) => isWithin(parts.box, places, i));
        (arrives ? landed : open).push(start);
        if (!arrives) return;
        behind.push((sign > 0 ? below : above)[i]);
        ahead.push((sign > 0 ? above : below)[i]);
        for (let at = 3 * i; at < 3 * i + 3; at++) {
          points.push(feet.points[at]);
          normals.push(sign * feet.normals[at]);
        }
      });
    });
  }
  const cloud = { points: Float64Array.from(points), normals: Float64Array.from(normals) };
  return { ...cloud, behind, ahead, starts: landed };
}

function feetOf(
  surface: Surface,
  starts: Float64Array,
  reach: number,
): Omit<Projection, "distances"> {
  if (surface.kind !== "faceted") return projectToInterface(levelSetOf(surface), starts, reach, 24);
  return { ...feetOn(surface, starts), misses: new Float64Array(starts.length / 3) };
}

function distancesTo(levelSet: Field, points: Float64Array): Float64Array {
  const gradients = levelSet.gradients(points);
  return levelSet.values(points).map((level, i) => Math.abs(level) / lengthAt(gradients, i) || 0);
}

/** The nearest surface that a point has not yet tried. */
function takeNearest(distances: readonly Float64Array[], point: number): number {
  let nearest = 0;
  for (let surface = 1; surface < distances.length; surface++)
    if (distances[surface][point] < distances[nearest][point]) nearest = surface;
  distances[nearest][point] = Number.POSITIVE_INFINITY;
  return nearest;
}

export function pickCloud(cloud: Cloud, indices: readonly number[]): Cloud {
  return {
    points: pick(cloud.points, indices),
    normals: pick(cloud.normals, indices),
    behind: indices.map((i) => cloud.behind[i]),
    ahead: indices.map((i) => cloud.ahead[i]),
  };
}
