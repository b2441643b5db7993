import {
  type Body,
  byAxis,
  closestOffset,
  longestSide,
  type Surface,
} from "@jumpcut/geometry/internal";
import { isMaterial, type Model } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";

/** All that bounds a medium: each region's body, the conditions of its zones, and the walls. */
function rootsOf({ regions, walls, box }: Model): Body[] {
  const bodies = regions.flatMap((region) => [
    region.body,
    ...(isMaterial(region) ? region.zones.map(({ condition }) => condition) : []),
  ]);
  const planes = walls.map((_, wall): Body => {
    const offset = (wall & 1 ? box.max : box.min)[wall >> 1];
    return { kind: "plane", normal: byAxis((axis) => Number(axis === wall >> 1)), offset };
  });
  return [...bodies, ...planes];
}

function leavesIn(body: Body): Surface[] {
  if (typeof body === "boolean") return [];
  if ("body" in body) return leavesIn(body.body);
  return "bodies" in body ? body.bodies.flatMap(leavesIn) : [body];
}

/** A model's surfaces, once for each place where they stand. A variant's are in the same order. */
export function leavesOf(model: Model): Surface[] {
  return rootsOf(model).flatMap(leavesIn);
}

/** The signed distance to a plane or a level set, to first order, and its normal. */
export function offsetsFrom(
  surface: Surface,
  points: Float64Array,
): { distances: Float64Array; normals: Float64Array } {
  if (surface.kind === "plane") {
    const { normal, offset } = surface;
    const normals = points.map((_, at) => normal[at % 3]);
    const distances = new Float64Array(points.length / 3).map(
      (_, i) => dotAt(normals, points, i) - offset,
    );
    return { distances, normals };
  }
  const [distances, normals] = [
    surface.levelSet.values(points),
    surface.levelSet.gradients(points),
  ];
  for (let i = 0; i < distances.length; i++) {
    const slope = Math.sqrt(dotAt(normals, normals, i));
    distances[i] /= slope;
    for (let at = 3 * i; at < 3 * i + 3; at++) normals[at] /= slope;
  }
  return { distances, normals };
}

/** In cells: how far a facet may be from a curved surface that it stands for, and from a flat one. */
const REACH = { curved: 0.25, flat: 1e-4 };
/** As a share of its size: the digits of a mesh file. */
const MESH_DIGITS = 2e-6;

/** A leaf that passes through a point, and is part of its body's boundary there. */
export interface Passing {
  readonly leaf: number;
  readonly distance: number;
  /** Whether the point lies on it to rounding. */
  readonly isExact: boolean;
}

/** For each point, the leaves that pass through it, the nearest first. `sizes` are its cell's. */
export function leavesAt(model: Model, points: Float64Array, sizes: Float64Array): Passing[][] {
  const found = Array.from(sizes, (): Passing[] => []);
  const known = new Map<Surface, Float64Array>();
  let next = 0;
  /** For each point: −1 if it is inside, 1 if outside, and 0 if on the boundary or not known. */
  const visit = (body: Body): Int8Array => {
    if (typeof body === "boolean") return new Int8Array(sizes.length).fill(body ? -1 : 1);
    if ("body" in body) return visit(body.body).map((side) => -side);
    const first = next;
    if ("bodies" in body) {
      const pick = body.kind === "all" ? Math.max : Math.min;
      const sides = body.bodies
        .map(visit)
        .reduce((all, own) => all.map((side, i) => pick(side, own[i])));
      for (let i = 0; i < sides.length; i++)
        while (sides[i] !== 0 && (found[i].at(-1)?.leaf ?? -1) >= first) found[i].pop();
      return sides;
    }
    const distances = known.get(body) ?? distancesTo(body, points, sizes);
    known.set(body, distances);
    const rounding = body.kind === "faceted" ? MESH_DIGITS * longestSide(body.solid.bounds) : 0;
    next++;
    return Int8Array.from(distances, (signed, i) => {
      const distance = Math.abs(signed);
      const isExact = distance <= REACH.flat * sizes[i] + rounding;
      const isNear = isExact || (body.kind !== "plane" && distance < REACH.curved * sizes[i]);
      if (isNear) found[i].push({ leaf: first, distance, isExact });
      return isNear || body.kind === "faceted" ? 0 : Math.sign(signed);
    });
  };
  for (const root of rootsOf(model)) visit(root);
  return found.map((own) => own.sort((a, b) => a.distance - b.distance));
}

/** A mesh's has no sign, and is infinite out of reach. */
function distancesTo(surface: Surface, points: Float64Array, sizes: Float64Array): Float64Array {
  if (surface.kind !== "faceted") return offsetsFrom(surface, points).distances;
  return sizes.map((size, i) => {
    const way = closestOffset(
      surface.solid.tree,
      points.subarray(3 * i, 3 * i + 3),
      REACH.curved * size,
    );
    return way ? Math.sqrt(dotAt(way, way, 0)) : Infinity;
  });
}
