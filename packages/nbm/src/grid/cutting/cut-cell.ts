import {
  type Box,
  type Faceted,
  isInSolid,
  type Plane,
  type Surface,
} from "@jumpcut/geometry/internal";
import { DisjointSets } from "../lists.ts";
import { firstSurface, type Layout, restrict } from "./media.ts";
import { pushMoments, SHAPE_SIZE } from "./moments.ts";
import { type Cut, cutOf, overlap, type Polygon, reversed } from "./polygons.ts";
import { CUBE, divide, type Polyhedron, pointInside, pushSimplices } from "./polyhedra.ts";
import { cutThrough, FIRST_FREE_TAG, type Simplex } from "./simplices.ts";
import { divideShards, type Shard } from "./triangles.ts";

/**
 * A cell's connected pieces, packed: their number; for each, its medium and its shape; their
 * simplices, if asked for; then the patches of their surfaces.
 */
export type CutCell = Float64Array;

export const PIECE_SIZE = 1 + SHAPE_SIZE;

/**
 * A patch is its piece, what lies across it (a piece, or −1 − face), where the next patch starts, the
 * curved surface that it stands for, and its polygon, facing out of its piece. That surface is −1 for
 * none, or twice its number in the geometry, plus 1 if the piece lies outside it.
 */
export const PATCH = { across: 1, next: 2, surface: 3, polygon: 4 };

export function firstPatch(cut: CutCell): number {
  return cut[cut[0] * PIECE_SIZE];
}

export function mediumOf(cut: CutCell, piece: number): number {
  return cut[1 + piece * PIECE_SIZE];
}

/** What cuts one cell. */
export interface Cutters {
  readonly box: Box;
  readonly curved: readonly Surface[];
  /** The dimension of the simplices that pieces are to list, if any. */
  readonly listed?: number;
  readonly layout: Layout;
  /** In the cell's coordinates: no piece is thinner. */
  readonly slack: number;
  /** The corner values of the surfaces that are taken as linear on each simplex. */
  readonly levels: ReadonlyMap<Surface, Float64Array>;
  readonly simplices: readonly Simplex[];
  /** The triangles of the meshes that are followed exactly. */
  readonly shards: ReadonlyMap<Surface, readonly Shard[]>;
}

/** A plane in the coordinates of a box. */
export function planeIn({ min, max }: Box, { normal, offset }: Plane): Cut {
  const [a, b, c] = normal;
  const d = a * min[0] + b * min[1] + c * min[2] - offset;
  return cutOf(a * (max[0] - min[0]), b * (max[1] - min[1]), c * (max[2] - min[2]), d);
}

/** Divides a cell by one surface after another, until each convex part holds a single medium. */
export function cutCell(cutters: Cutters): CutCell {
  const carver = new Carver(cutters);
  const { layout, levels, simplices, shards } = cutters;
  if (levels.size === 0) carver.carve(CUBE, layout, shards);
  else for (const simplex of simplices) carver.carve(simplex.faces, layout, shards, simplex);
  return pack(carver, cutters);
}

class Carver {
  readonly parts: Polyhedron[] = [];
  readonly media: number[] = [];
  /** For each pair of tags, the curved surface that made it, or −1. */
  readonly makers = new Array<number>(FIRST_FREE_TAG / 2).fill(-1);

  constructor(private readonly cutters: Cutters) {}

  carve(faces: Polyhedron, layout: Layout, shards: Cutters["shards"], simplex?: Simplex): void {
    if (layout.length === 1) {
      this.parts.push(faces);
      this.media.push(layout[0].medium);
      return;
    }
    const { box, levels, slack } = this.cutters;
    const surface = firstSurface(layout);
    const decided = (isInside: boolean): Layout =>
      restrict(layout, (each) => (each === surface ? isInside : each));
    const triangles = shards.get(surface);
    if (triangles?.length === 0) {
      this.carve(faces, decided(this.encloses(surface as Faceted, faces)), shards, simplex);
      return;
    }
    const cut =
      surface.kind === "plane"
        ? planeIn(box, surface)
        : (triangles?.[0].cut ??
          cutThrough(simplex as Simplex, levels.get(surface) as Float64Array));
    const halves = divide(faces, cut, 2 * this.makers.length, slack);
    this.makers.push(this.cutters.curved.indexOf(surface));
    const rests = shards.size === 0 ? undefined : divided(shards, cut, slack);
    for (let side = 0; side < 2; side++) {
      const half = halves[side];
      // A triangle's plane says nothing of the side: there may be more of the mesh beyond it.
      if (half)
        this.carve(
          half,
          triangles ? layout : decided(side === 0),
          rests?.[side] ?? shards,
          simplex,
        );
    }
  }

  private encloses({ solid }: Faceted, faces: Polyhedron): boolean {
    const { min, max } = this.cutters.box;
    const point = pointInside(faces);
    for (let axis = 0; axis < 3; axis++)
      point[axis] = min[axis] + point[axis] * (max[axis] - min[axis]);
    return isInSolid(solid, point);
  }
}

function divided(all: Cutters["shards"], cut: Cut, slack: number): Cutters["shards"][] {
  const sides = [new Map<Surface, Shard[]>(), new Map<Surface, Shard[]>()];
  all.forEach((shards, mesh) => {
    const halves = divideShards(shards, cut, slack);
    sides[0].set(mesh, halves[0]);
    sides[1].set(mesh, halves[1]);
  });
  return sides;
}

interface Patch {
  readonly part: number;
  readonly across: number;
  readonly surface: number;
  readonly polygon: Polygon;
}

/** Joins the parts of one medium that touch into pieces, and finds where different media touch. */
function pack({ parts, media, makers }: Carver, { slack, listed }: Cutters): CutCell {
  const tags = 2 * makers.length;
  const byTag: Patch[][] = [];
  for (let tag = 0; tag < tags; tag++) byTag.push([]);
  const patches: Patch[] = [];
  for (let part = 0; part < parts.length; part++) {
    for (const { tag, polygon } of parts[part]) {
      (tag < 6 ? patches : byTag[tag]).push({ part, across: -1 - tag, surface: -1, polygon });
    }
  }
  const pieces = new DisjointSets(parts.length);
  for (let tag = 6; tag < tags; tag += 2) {
    const below = byTag[tag];
    const above = byTag[tag + 1];
    const surface = Math.max(2 * makers[tag / 2], -1);
    for (const one of below) {
      for (const other of above) {
        if (pieces.find(one.part) === pieces.find(other.part)) continue;
        let polygon: Polygon | undefined = one.polygon;
        if (above.length > 1) {
          polygon =
            below.length === 1 ? reversed(other.polygon) : overlap(polygon, other.polygon, slack);
        }
        if (!polygon) continue;
        if (media[one.part] === media[other.part]) pieces.join(one.part, other.part);
        else patches.push({ part: one.part, across: other.part, surface, polygon });
      }
    }
  }

  const count = pieces.number();
  const pieceOf = pieces.parents;
  const packed = [count];
  const simplices: number[] = [];
  for (let piece = 0; piece < count; piece++) {
    const own = parts.filter((_, part) => pieceOf[part] === piece);
    packed.push(media[pieceOf.indexOf(piece)]);
    pushMoments(own, packed);
    packed.push(1 + count * PIECE_SIZE + simplices.length);
    if (listed) for (const part of own) pushSimplices(part, listed, simplices);
    packed.push(1 + count * PIECE_SIZE + simplices.length);
  }
  let length = packed.length + simplices.length;
  for (const { polygon } of patches) length += PATCH.polygon + polygon.length;
  const cut = new Float64Array(length);
  let next = 0;
  for (; next < packed.length; next++) cut[next] = packed[next];
  for (let i = 0; i < simplices.length; i++) cut[next++] = simplices[i];
  for (const { part, across, surface, polygon } of patches) {
    cut[next] = pieceOf[part];
    cut[next + PATCH.across] = across < 0 ? across : pieceOf[across];
    cut[next + PATCH.next] = next + PATCH.polygon + polygon.length;
    cut[next + PATCH.surface] = surface;
    next += PATCH.polygon;
    for (let i = 0; i < polygon.length; i++) cut[next++] = polygon[i];
  }
  return cut;
}
