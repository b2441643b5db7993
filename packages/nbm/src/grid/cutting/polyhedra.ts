import {
  ABOVE,
  BELOW,
  type Cut,
  clip,
  heightOf,
  type Polygon,
  reversed,
  sidesOf,
} from "./polygons.ts";

export interface Face {
  /** A cell's own faces are 0 to 5, as walls are. A cut makes an even tag below it, and the next above. */
  readonly tag: number;
  /** Facing outwards. */
  readonly polygon: Polygon;
}

/** Convex, in the coordinates of a cell, which run from 0 to 1. */
export type Polyhedron = readonly Face[];

export const CUBE: Polyhedron = [0, 1, 2, 3, 4, 5].map((tag) => {
  const axis = tag >> 1;
  const polygon = [0, 1, 3, 2].flatMap((corner) => {
    const point = [0, 0, 0];
    point[axis] = tag & 1;
    point[(axis + 1) % 3] = corner & 1;
    point[(axis + 2) % 3] = corner >> 1;
    return point;
  });
  return { tag, polygon: tag & 1 ? polygon : reversed(polygon) };
});

/** The parts below and above a cut. A part that is no thicker than the slack goes to the other. */
export function divide(
  whole: Polyhedron,
  cut: Cut,
  tag: number,
  slack: number,
): [below?: Polyhedron, above?: Polyhedron] {
  let reached = 0;
  for (const { polygon } of whole) reached |= sidesOf(polygon, cut, slack);
  if (reached !== BELOW + ABOVE) return reached === BELOW ? [whole] : [undefined, whole];

  const below: Face[] = [];
  const above: Face[] = [];
  for (const face of whole) {
    const sides = sidesOf(face.polygon, cut, slack);
    if (sides === BELOW + ABOVE) {
      below.push({ tag: face.tag, polygon: clip(face.polygon, cut, -1, slack) });
      above.push({ tag: face.tag, polygon: clip(face.polygon, cut, 1, slack) });
    } else {
      (sides === BELOW ? below : above).push(face);
    }
  }
  const polygon = sectionOf(below, cut, slack);
  if (polygon.length >= 9) {
    below.push({ tag, polygon });
    above.push({ tag: tag + 1, polygon: reversed(polygon) });
  }
  return [below, above];
}

/** The polygon that closes the faces below a cut. Each of its edges is one of theirs, backwards. */
function sectionOf(faces: readonly Face[], cut: Cut, slack: number): Polygon {
  const corners: Polygon = [];
  for (const { polygon } of faces) {
    let wasOn = heightOf(cut, polygon, polygon.length - 3, slack) === 0;
    for (let at = 0; at < polygon.length; at += 3) {
      const isOn = heightOf(cut, polygon, at, slack) === 0;
      if (isOn && wasOn) corners.push(polygon[at], polygon[at + 1], polygon[at + 2]);
      wasOn = isOn;
    }
  }
  return sortRound(corners, cut);
}

/** Sorts a convex polygon's corners counter-clockwise round a cut's normal, as seen from the first. */
function sortRound(points: Polygon, { a, b, c }: Cut): Polygon {
  for (let next = 6; next < points.length; next += 3) {
    for (let at = next; at > 3; at -= 3) {
      const ux = points[at - 3] - points[0];
      const uy = points[at - 2] - points[1];
      const uz = points[at - 1] - points[2];
      const vx = points[at] - points[0];
      const vy = points[at + 1] - points[1];
      const vz = points[at + 2] - points[2];
      if (a * (uy * vz - uz * vy) + b * (uz * vx - ux * vz) + c * (ux * vy - uy * vx) >= 0) break;
      for (let i = at; i < at + 3; i++) {
        const held = points[i];
        points[i] = points[i - 3];
        points[i - 3] = held;
      }
    }
  }
  return points;
}

/** The mean of the corners of the faces, which lies inside. */
export function pointInside(faces: Polyhedron): [number, number, number] {
  let x = 0;
  let y = 0;
  let z = 0;
  let count = 0;
  for (const { polygon } of faces) {
    for (let at = 0; at < polygon.length; at += 3, count++) {
      x += polygon[at];
      y += polygon[at + 1];
      z += polygon[at + 2];
    }
  }
  return [x / count, y / count, z / count];
}

/** The tag of the faces that stand for a whole prism in a plane problem. */
const FLOOR = 4;

/** Appends the simplices of a polyhedron, each as its volume, a corner, and its edges from there. */
export function pushSimplices(faces: Polyhedron, dimension: number, out: number[]): void {
  const apex = faces[0].polygon;
  for (let face = dimension - 2; face < faces.length; face++) {
    const { polygon: p, tag } = faces[face];
    for (let at = 3; at + 3 < p.length && (dimension === 3 || tag === FLOOR); at += 3) {
      const ax = p[at] - p[0];
      const ay = p[at + 1] - p[1];
      const az = p[at + 2] - p[2];
      const bx = p[at + 3] - p[0];
      const by = p[at + 4] - p[1];
      const bz = p[at + 5] - p[2];
      if (dimension === 2) {
        out.push(Math.abs(ax * by - ay * bx) / 2, p[0], p[1], 0.5, ax, ay, 0, bx, by, 0);
        continue;
      }
      const cx = apex[0] - p[0];
      const cy = apex[1] - p[1];
      const cz = apex[2] - p[2];
      const x = cx * (az * by - ay * bz);
      const y = cy * (ax * bz - az * bx);
      const z = cz * (ay * bx - ax * by);
      // A face that holds the apex spans nothing but rounding.
      if (x + y + z > 1e-12 * (Math.abs(x) + Math.abs(y) + Math.abs(z)) + 1e-30)
        out.push((x + y + z) / 6, p[0], p[1], p[2], ax, ay, az, bx, by, bz, cx, cy, cz);
    }
  }
}
