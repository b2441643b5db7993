/** The surfaces between regions, sorted by the two regions that each one parts. */
import {
  type Body,
  contains,
  longestSide,
  type Mesh,
  substitute,
  type Vec3,
} from "@jumpcut/geometry/internal";
import type { View } from "@jumpcut/nbm/internal";
import { regionsAmong } from "./labels.ts";
import { areaOf, centreOf, type Polygon } from "./polygons.ts";
import { type Sheet, sheetsOf, surfacesIn, THINNEST } from "./sheets.ts";

/** Stands for a region where there is only the far side of a wall. */
export const BEYOND = -1;

export interface Border extends Mesh {
  /** The regions behind it and ahead of it. One at least is a material. */
  readonly between: readonly [number, number];
  readonly smooth: Sheet["smooth"];
}

/** All borders, but those of the `open` region with the walls, which would hide the rest. */
export function findBorders(view: View, open: number): Border[] {
  const { regions } = view;
  const isSolid = (region: number): boolean => regions[region]?.material !== undefined;
  const capped = regions.filter((_, index) => index !== open && isSolid(index));
  const groups = new Map<string, Omit<Border, keyof Mesh> & { polygons: Polygon[] }>();
  for (const sheet of sheetsOf(
    view,
    capped.map(({ body }) => body),
  )) {
    const [behind, ahead] = sidesOf(view, sheet);
    const { smooth } = sheet;
    sheet.polygons.forEach((polygon, i) => {
      const between = [behind[i], ahead[i]] as const;
      const isLid = between.includes(BEYOND) && between.includes(open);
      if (behind[i] === ahead[i] || isLid || !between.some(isSolid)) return;
      const key = `${behind[i]} ${ahead[i]} ${smooth}`;
      const group = groups.get(key) ?? { between, smooth, polygons: [] };
      groups.set(key, group);
      group.polygons.push(polygon);
    });
  }
  return [...groups.values()].map(({ polygons, ...group }) => ({ ...group, ...meshOf(polygons) }));
}

/** The region just behind each polygon, and the one just ahead. */
function sidesOf(view: View, { surface, polygons }: Sheet): Int32Array[] {
  const probes = probesOf(polygons, THINNEST * longestSide(view.box));
  const [behind, ahead] = probes.map((points, side) => {
    // Triangles may only come near their own surface, but which way they face tells its sides.
    const settle = (body: Body): Body =>
      surface.kind === "plane"
        ? body
        : substitute(body, (other) => (other === surface ? side === 0 : other));
    const labels = regionsAmong(
      view.regions.map(({ body }) => settle(body)),
      points,
    );
    const { min, max } = view.box;
    points.forEach((x, at) => {
      if (surface.kind !== "curved" && !(x >= min[at % 3] && x <= max[at % 3]))
        labels[Math.floor(at / 3)] = BEYOND;
    });
    return labels;
  });
  // Where a mesh's face lies in a plane, the mesh draws it: it knows the outline.
  for (const other of surface.kind === "plane" ? surfacesIn(view) : []) {
    if (other.kind !== "faceted") continue;
    const [before, after] = probes.map((points) => contains(other, points));
    for (let i = 0; i < ahead.length; i++) if (before[i] !== after[i]) ahead[i] = behind[i];
  }
  return [behind, ahead];
}

function probesOf(polygons: readonly Polygon[], step: number): Float64Array[] {
  const [behind, ahead] = [0, 1].map(() => new Float64Array(3 * polygons.length));
  polygons.forEach((polygon, i) => {
    const [centre, area] = [centreOf(polygon), areaOf(polygon)];
    const scale = step / (Math.hypot(...area) || 1);
    for (let axis = 0; axis < 3; axis++) {
      behind[3 * i + axis] = centre[axis] - scale * area[axis];
      ahead[3 * i + axis] = centre[axis] + scale * area[axis];
    }
  });
  return [behind, ahead];
}

function meshOf(polygons: readonly Polygon[]): Mesh {
  const numbers = new Map<Vec3, number>();
  const [vertices, triangles]: number[][] = [[], []];
  const numberOf = (corner: Vec3): number => {
    const known = numbers.get(corner);
    if (known !== undefined) return known;
    numbers.set(corner, numbers.size);
    return vertices.push(corner[0], corner[1], corner[2]) / 3 - 1;
  };
  for (const polygon of polygons) {
    const corners = polygon.map(numberOf);
    for (let i = 2; i < corners.length; i++) triangles.push(corners[0], corners[i - 1], corners[i]);
  }
  return { vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) };
}
