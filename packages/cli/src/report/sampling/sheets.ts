/** Every surface of a problem as polygons, cut wherever another one crosses it. */
import {
  type Body,
  type Box,
  boundingBox,
  boxCentre,
  boxSize,
  levelSetValues,
  longestSide,
  type Mesh,
  type Plane,
  padBox,
  pointAt,
  type Surface,
  substitute,
  surfacesOf,
} from "@jumpcut/geometry/internal";
import type { View } from "@jumpcut/nbm/internal";
import { meshOfLevelSet, withinBudget } from "./meshes.ts";
import {
  areaOf,
  dice,
  dot,
  heightsOf,
  type Polygon,
  split,
  squareIn,
  wallsOf,
  within,
} from "./polygons.ts";

/** Faces that are closer than this share of the box are drawn as one. */
export const THINNEST = 1e-5;
/** About how many pieces all flat faces together are cut into. */
const TILES = 12_000;

export interface Sheet {
  readonly surface: Surface;
  /** They face outwards. */
  readonly polygons: readonly Polygon[];
  /** Whether they stand for a curved surface, or are its own faces. */
  readonly smooth: boolean;
}

/** Each surface once, however many regions it bounds. */
export function surfacesIn({ regions }: View): Surface[] {
  const found = new Set<Surface>();
  for (const { body } of regions) surfacesOf(body, found);
  return [...found];
}

/** The sheets of all surfaces, and of the walls where one of the `capped` bodies may meet them. */
export function sheetsOf(view: View, capped: readonly Body[]): Sheet[] {
  const { box, regions } = view;
  const surfaces = surfacesIn(view);
  const shaped = surfaces.filter((surface) => surface.kind !== "plane");
  const slack = (THINNEST / 10) * longestSide(box);
  const walls = wallsOf(box);
  const flat = distinct(
    [...walls, ...surfaces.filter((surface) => surface.kind === "plane")],
    slack,
  );

  const whole: Sheet[] = [
    ...flat.map((plane) => {
      const square = squareIn(plane, boxCentre(box), Math.hypot(...boxSize(box)));
      const isWall = walls.includes(plane);
      const bodies = isWall ? capped : regions.map(({ body }) => body);
      const polygons = within(square, walls, slack).flatMap((polygon) =>
        faces(polygon, bodies, isWall, slack),
      );
      return { surface: plane, polygons, smooth: false };
    }),
    ...shaped.map((surface) => {
      const share = 1 / shaped.length;
      const own = surface.kind === "faceted" ? surface.solid.mesh : undefined;
      const mesh = own ? withinBudget(own, share) : meshOfLevelSet(surface.levelSet, box, share);
      const triangles = mesh ? trianglesOf(mesh) : [];
      const inBox = own
        ? triangles.flatMap((triangle) => within(triangle, walls, slack))
        : triangles;
      const polygons = flat
        .slice(walls.length)
        .reduce(
          (pieces, plane) =>
            pieces.flatMap((piece) => split(piece, heightsOf(piece, plane, slack))),
          inBox,
        );
      return { surface, polygons, smooth: mesh !== own };
    }),
  ];

  const coarse = ({ surface }: Sheet): boolean => surface.kind !== "curved";
  const area = whole
    .filter(coarse)
    .flatMap(({ polygons }) => polygons)
    .reduce((sum, polygon) => sum + Math.hypot(...areaOf(polygon)), 0);
  return whole.map((sheet) => {
    const tiles = coarse(sheet) ? dice(sheet.polygons, Math.sqrt(area / TILES)) : sheet.polygons;
    const others = shaped.filter((surface) => surface !== sheet.surface);
    return { ...sheet, polygons: others.reduce((cut, other) => splitBy(cut, other, box), tiles) };
  });
}

/** The first of each set of planes that coincide, whichever way they face. */
function distinct(planes: readonly Plane[], slack: number): Plane[] {
  const coincide = (a: Plane, b: Plane): boolean => {
    const cosine = dot(a.normal, b.normal);
    return (
      Math.abs(cosine) > 1 - 1e-12 && Math.abs(a.offset - Math.sign(cosine) * b.offset) <= slack
    );
  };
  return planes.filter((plane) => planes.find((other) => coincide(plane, other)) === plane);
}

function trianglesOf({ vertices, triangles }: Mesh): Polygon[] {
  const points = Array.from({ length: vertices.length / 3 }, (_, at) => pointAt(vertices, at));
  return Array.from({ length: triangles.length / 3 }, (_, at) =>
    pointAt(triangles, at).map((vertex) => points[vertex]),
  );
}

function overlaps(polygon: Polygon, { min, max }: Box): boolean {
  const own = boundingBox(polygon.flat());
  return min.every((low, axis) => low <= own.max[axis] && own.min[axis] <= max[axis]);
}

/**
 * Cuts a flat polygon along the planes that cross it, and keeps the pieces on which a body may
 * end: by a surface that is still undecided there, or on a wall by being there at all.
 */
function faces(
  polygon: Polygon,
  given: readonly Body[],
  isWall: boolean,
  slack: number,
): Polygon[] {
  let crossing: number[] | undefined;
  const decide = (surface: Surface): Body => {
    if (surface.kind === "curved") return surface;
    if (surface.kind === "faceted")
      return overlaps(polygon, padBox(surface.solid.bounds, slack)) && surface;
    const heights = heightsOf(polygon, surface, slack);
    const [below, above] = [heights.some((h) => h < 0), heights.some((h) => h > 0)];
    return below === above ? surface : below;
  };
  const bodies = given.map((body) => substitute(body, decide));
  let liesOnPlane = false;
  for (const surface of bodies.flatMap((body) => [...surfacesOf(body)])) {
    if (surface.kind !== "plane") continue;
    const heights = heightsOf(polygon, surface, slack);
    if (heights.some((height) => height !== 0)) crossing ??= heights;
    else liesOnPlane = true;
  }
  if (!(isWall ? bodies.some((body) => body !== false) : liesOnPlane)) return [];
  if (!crossing) return [polygon];
  return split(polygon, crossing).flatMap((piece) => faces(piece, bodies, isWall, slack));
}

function cornersOf(polygons: readonly Polygon[]): Float64Array {
  const corners = new Float64Array(3 * polygons.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const polygon of polygons) {
    for (const corner of polygon) for (let axis = 0; axis < 3; axis++) corners[at++] = corner[axis];
  }
  return corners;
}

/** Cuts small polygons along a surface that is not flat. */
function splitBy(
  polygons: readonly Polygon[],
  surface: Exclude<Surface, Plane>,
  box: Box,
): readonly Polygon[] {
  const size = longestSide(box);
  // Only a mesh's level set is a distance, and only its faces can be meant to coincide with others.
  const slack = surface.kind === "faceted" ? (THINNEST / 10) * size : 0;
  const reach = surface.kind === "faceted" ? padBox(surface.solid.bounds, slack) : undefined;
  const isNear = polygons.map((polygon) => !reach || overlaps(polygon, reach));
  const corners = cornersOf(polygons.filter((_, i) => isNear[i]));
  const levels = levelSetValues(surface.levelSet, corners, size);
  let next = 0;
  return polygons.flatMap((polygon, i) => {
    if (!isNear[i]) return [polygon];
    const own = polygon.map(() => levels[next++]);
    return split(
      polygon,
      own.map((level) => (Math.abs(level) > slack ? level : 0)),
    );
  });
}
