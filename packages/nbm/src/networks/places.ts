import { InputError, pick } from "@jumpcut/geometry/internal";
import { groupsOf } from "../grid/lists.ts";
import { wallNormals } from "../grid/mesh/frame.ts";
import { type Contact, isMaterial, WALL_NAMES } from "../problem/model.ts";
import { regionsAt } from "../problem/regions.ts";
import { land, pickCloud } from "./landing.ts";
import { longestLength } from "./outline.ts";
import { type Parts, zoneOf } from "./parts.ts";
import type { RowMaker, Rows } from "./rows.ts";
import type { Place } from "./sampler.ts";

/** Rows for some of a list of points. */
export interface PointRows extends Rows {
  /** The point that each row belongs to. */
  readonly owners: readonly number[];
}

export function rowsAt(maker: RowMaker, place: Place, points: Float64Array): PointRows[] {
  if (points.length === 0) return [];
  const { parts } = maker.layout;
  if (place === "interface") return interfaceRows(maker, points);
  if (place !== "walls") {
    const rows = maker.bulk(place, points);
    return [{ ...rows, owners: [...rows.targets.keys()] }];
  }
  const walls = groupsOf(points.length / 3, (i) => wallAt(parts, points, i));
  return [...walls].flatMap(([wall, own]) =>
    wallRows(maker, wall, pick(points, own)).map((rows) => ({
      ...rows,
      owners: rows.owners.map((i) => own[i]),
    })),
  );
}

/** The nearest wall. */
export function wallAt({ box, dimension }: Parts, points: Float64Array, index: number): number {
  const gaps = Array.from({ length: 2 * dimension }, (_, wall) =>
    Math.abs(points[3 * index + (wall >> 1)] - (wall & 1 ? box.max : box.min)[wall >> 1]),
  );
  return gaps.indexOf(Math.min(...gaps));
}

/** The points of each material among some. */
export function byMaterial(parts: Parts, points: Float64Array): [part: number, own: number[]][] {
  const labels = regionsAt(parts, points);
  return [...groupsOf(labels.length, (i) => labels[i])].filter(([part]) => zoneOf(parts, part));
}

export function wallRows(maker: RowMaker, wall: number, points: Float64Array): PointRows[] {
  const { parts } = maker.layout;
  return byMaterial(parts, points).map(([part, owners]) => {
    const condition = parts.walls[wall];
    if (!condition) {
      const cause = `walls has no condition for ${WALL_NAMES[wall]}, which a material touches`;
      throw new InputError(cause, { key: "walls" });
    }
    const own = pick(points, owners);
    const facing = { points: own, normals: wallNormals(wall, own) };
    return { ...maker.condition(part, condition, facing), owners };
  });
}

/**
 * The rows at the foot of each point, on the surface between the parts that `meets` accepts. A
 * contact has two for each point: first the jump in u, and then the jump in flux.
 */
export function interfaceRows(
  maker: RowMaker,
  points: Float64Array,
  meets: (a: number, b: number) => boolean = () => true,
): PointRows[] {
  const { parts } = maker.layout;
  const count = parts.regions.length;
  const contacts = new Map(parts.contacts.map((each) => [pairOf(each.between), each]));
  const landing = land(parts, points, {
    reach: longestLength(parts.box) / 16,
    accepts: (a, b) =>
      meets(a, b) && (zoneOf(parts, b) ? contacts.has(pairOf([a, b])) : !!zoneOf(parts, a)),
  });
  const { behind, ahead, starts } = landing;
  return [...groupsOf(starts.length, (i) => pairOf([behind[i], ahead[i]]))].flatMap(
    ([pair, own]) => {
      const [facing, beyond] = [pickCloud(landing, own), parts.regions[ahead[own[0]]]];
      const rows = isMaterial(beyond)
        ? maker.contact(contacts.get(pair) as Contact, facing)
        : [maker.condition(behind[own[0]], beyond.surface, facing)];
      return rows.map((each) => ({ ...each, owners: own.map((i) => starts[i]) }));
    },
  );

  function pairOf([a, b]: readonly [number, number]): number {
    return a * count + b;
  }
}
