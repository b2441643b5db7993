/** Convex polygons in space, and the ways to cut them. */
import { type Box, byAxis, type Plane, type Vec3 } from "@jumpcut/geometry/internal";

/** Corners that polygons share are the same object. */
export type Polygon = readonly Vec3[];

export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function centreOf(polygon: Polygon): Vec3 {
  const centre: [number, number, number] = [0, 0, 0];
  for (const corner of polygon) for (let axis = 0; axis < 3; axis++) centre[axis] += corner[axis];
  for (let axis = 0; axis < 3; axis++) centre[axis] /= polygon.length;
  return centre;
}

function between(from: Vec3, to: Vec3): Vec3 {
  return [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
}

/** The normal, as long as the area is large. */
export function areaOf(polygon: Polygon): Vec3 {
  const area: [number, number, number] = [0, 0, 0];
  for (let corner = 2; corner < polygon.length; corner++) {
    const twice = cross(
      between(polygon[0], polygon[corner - 1]),
      between(polygon[0], polygon[corner]),
    );
    for (let axis = 0; axis < 3; axis++) area[axis] += twice[axis] / 2;
  }
  return area;
}

/** Each corner's height above a plane. Within `slack` it is on the plane. */
export function heightsOf(polygon: Polygon, { normal, offset }: Plane, slack = 0): number[] {
  return polygon.map((corner) => {
    const height = dot(normal, corner) - offset;
    return Math.abs(height) > slack ? height : 0;
  });
}

/** The part where a function, given at the corners and linear between them, is at most zero. */
export function clip(polygon: Polygon, levels: ArrayLike<number>, sign = 1): Polygon {
  const kept: Vec3[] = [];
  polygon.forEach((corner, i) => {
    const j = (i + 1) % polygon.length;
    if (sign * levels[i] <= 0) kept.push(corner);
    if (!(levels[i] * levels[j] < 0)) return;
    const share = levels[i] / (levels[i] - levels[j]);
    kept.push(byAxis((axis) => corner[axis] + share * (polygon[j][axis] - corner[axis])));
  });
  return kept;
}

/** The parts on either side of that function's zero, or the polygon itself if it is on one side. */
export function split(polygon: Polygon, levels: readonly number[]): Polygon[] {
  const crosses = levels.some((level) => level < 0) && levels.some((level) => level > 0);
  return crosses ? [clip(polygon, levels), clip(polygon, levels, -1)] : [polygon];
}

/** The six half spaces whose common part is a box. */
export function wallsOf({ min, max }: Box): Plane[] {
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((sign) => ({
      kind: "plane" as const,
      normal: byAxis((other) => (other === axis ? sign : 0)),
      offset: sign * (sign < 0 ? min : max)[axis],
    })),
  );
}

/** What is left of a polygon in some half spaces: itself, a part, or nothing. */
export function within(polygon: Polygon, planes: readonly Plane[], slack: number): Polygon[] {
  let left = polygon;
  for (const plane of planes) {
    const heights = heightsOf(left, plane, slack);
    if (heights.some((height) => height > 0)) left = clip(left, heights);
  }
  return left.length > 2 ? [left] : [];
}

/** A square in a plane, which reaches `radius` each way from the foot of `centre`. */
export function squareIn({ normal, offset }: Plane, centre: Vec3, radius: number): Polygon {
  const sizes = normal.map(Math.abs);
  const least = sizes.indexOf(Math.min(...sizes));
  const across = cross(
    normal,
    byAxis((axis) => +(axis === least)),
  );
  const up = cross(normal, across);
  const [lift, reach] = [offset - dot(normal, centre), radius / Math.hypot(...across)];
  return [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].map(([s, t]) =>
    byAxis(
      (axis) => centre[axis] + lift * normal[axis] + reach * (s * across[axis] + t * up[axis]),
    ),
  );
}

/** Cuts polygons along a lattice, so that colours at the corners can follow a field. */
export function dice(polygons: readonly Polygon[], spacing: number): Polygon[] {
  let pieces = [...polygons];
  for (let axis = 0; axis < 3; axis++)
    pieces = pieces.flatMap((piece) => strips(piece, axis, spacing));
  return pieces;
}

function strips(polygon: Polygon, axis: number, spacing: number): Polygon[] {
  const places = polygon.map((corner) => corner[axis] / spacing);
  const [low, high] = [Math.min(...places), Math.max(...places)];
  if (high - low < 1.5) return [polygon];
  const done: Polygon[] = [];
  let rest = polygon;
  // A cut that would leave only a sliver at either end is not made.
  for (let cut = Math.ceil(low + 0.2); cut < high - 0.2; cut++) {
    const levels = rest.map((corner) => corner[axis] / spacing - cut);
    done.push(clip(rest, levels));
    rest = clip(rest, levels, -1);
  }
  return [...done, rest];
}
