/** A convex polygon, xyzxyz…, counter-clockwise as seen from the side that its normal points to. */
export type Polygon = number[];

/** Where x·a + y·b + z·c + d is zero. (a, b, c) has length 1, and points "above". */
export interface Cut {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly d: number;
}

export function cutOf(a: number, b: number, c: number, d: number): Cut {
  const length = Math.sqrt(a * a + b * b + c * c) || Number.MIN_VALUE;
  return { a: a / length, b: b / length, c: c / length, d: d / length };
}

/** A vertex's height above a cut. Within `slack` it counts as on it, so no sliver is made. */
export function heightOf(cut: Cut, points: Polygon, at: number, slack: number): number {
  const height = cut.a * points[at] + cut.b * points[at + 1] + cut.c * points[at + 2] + cut.d;
  return height > slack || height < -slack ? height : 0;
}

export const BELOW = 1;
export const ABOVE = 2;

/** `BELOW`, `ABOVE`, their sum, or 0 for a polygon that lies in the cut. */
export function sidesOf(polygon: Polygon, cut: Cut, slack: number): number {
  let sides = 0;
  for (let at = 0; at < polygon.length; at += 3) {
    const height = heightOf(cut, polygon, at, slack);
    sides |= height < 0 ? BELOW : height > 0 ? ABOVE : 0;
  }
  return sides;
}

/** The part of a polygon that is below a cut (`sign` −1) or above it (+1). */
export function clip(polygon: Polygon, cut: Cut, sign: number, slack: number): Polygon {
  const part: Polygon = [];
  let from = polygon.length - 3;
  let before = sign * heightOf(cut, polygon, from, slack);
  for (let to = 0; to < polygon.length; from = to, to += 3) {
    const after = sign * heightOf(cut, polygon, to, slack);
    if (before * after < 0) {
      const share = before / (before - after);
      part.push(
        polygon[from] + share * (polygon[to] - polygon[from]),
        polygon[from + 1] + share * (polygon[to + 1] - polygon[from + 1]),
        polygon[from + 2] + share * (polygon[to + 2] - polygon[from + 2]),
      );
    }
    if (after >= 0) part.push(polygon[to], polygon[to + 1], polygon[to + 2]);
    before = after;
  }
  return part;
}

/** The part of a polygon on one side of a cut, unless that is no wider than the slack. */
export function partOn(
  polygon: Polygon,
  cut: Cut,
  side: number,
  slack: number,
): Polygon | undefined {
  const sides = sidesOf(polygon, cut, slack);
  if (!(sides & side)) return undefined;
  return sides === side ? polygon : clip(polygon, cut, side === ABOVE ? 1 : -1, slack);
}

/** Writes the area along the normal of a polygon that is `points[start…end]`. */
export function areaOf(
  points: ArrayLike<number>,
  start: number,
  end: number,
  out: Float64Array,
): void {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let at = start + 3; at + 3 < end; at += 3) {
    const ux = points[at] - points[start];
    const uy = points[at + 1] - points[start + 1];
    const uz = points[at + 2] - points[start + 2];
    const vx = points[at + 3] - points[start];
    const vy = points[at + 4] - points[start + 1];
    const vz = points[at + 5] - points[start + 2];
    x += uy * vz - uz * vy;
    y += uz * vx - ux * vz;
    z += ux * vy - uy * vx;
  }
  out[0] = x / 2;
  out[1] = y / 2;
  out[2] = z / 2;
}

const normal = new Float64Array(3);

/** The part of a polygon that another in the same plane covers, if it is wider than the slack. */
export function overlap(polygon: Polygon, other: Polygon, slack: number): Polygon | undefined {
  areaOf(other, 0, other.length, normal);
  let part: Polygon | undefined = polygon;
  for (let from = other.length - 3, to = 0; part && to < other.length; from = to, to += 3) {
    const x = other[to] - other[from];
    const y = other[to + 1] - other[from + 1];
    const z = other[to + 2] - other[from + 2];
    // So short an edge has no direction to speak of.
    if (Math.abs(x) + Math.abs(y) + Math.abs(z) < slack) continue;
    const a = y * normal[2] - z * normal[1];
    const b = z * normal[0] - x * normal[2];
    const c = x * normal[1] - y * normal[0];
    const edge = cutOf(a, b, c, -(a * other[to] + b * other[to + 1] + c * other[to + 2]));
    part = partOn(part, edge, BELOW, slack);
  }
  return part;
}

export function reversed(polygon: Polygon): Polygon {
  const turned: Polygon = [];
  for (let at = polygon.length - 3; at >= 0; at -= 3) {
    turned.push(polygon[at], polygon[at + 1], polygon[at + 2]);
  }
  return turned;
}
