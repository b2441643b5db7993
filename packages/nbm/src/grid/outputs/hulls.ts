import type { Reduction } from "../../problem/model.ts";
import { regionsAt } from "../../problem/regions.ts";
import { firstPatch, PATCH, PIECE_SIZE } from "../cutting/cut-cell.ts";
import { surfacesIn } from "../cutting/media.ts";
import { CENTROID } from "../cutting/moments.ts";
import { List } from "../lists.ts";
import { land } from "../mesh/landing.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { facetsBy, type Sites } from "../mesh/sites.ts";
import { batchesOf } from "../mesh/volume-rule.ts";
import { domainOf } from "./domains.ts";

/** Convex sets that together make up part of a range, each given by its corners. */
export class Hulls {
  readonly elements = new List(Int32Array);
  readonly local = new List(Float64Array);
  /** For each corner, the first corner of its hull. */
  readonly firsts = new List(Int32Array);
  private first = 0;

  /** They are polygons that stand for a curved surface, if that is not −1. */
  constructor(
    readonly medium: number,
    readonly surface: number,
  ) {}

  begin(): this {
    this.first = this.elements.length;
    return this;
  }

  add(element: number, points: ArrayLike<number>, start: number, end: number): this {
    for (let at = start; at < end; at++) this.local.push(points[at]);
    for (let at = start; at < end; at += 3) {
      this.elements.push(element);
      this.firsts.push(this.first);
    }
    return this;
  }

  sites(): Sites {
    return { medium: this.medium, elements: this.elements.view(), local: this.local.view() };
  }
}

/** A cell's corners, and its centre. */
const CUBE = Array.from({ length: 27 }, (_, at) =>
  at < 24 ? (Math.floor(at / 3) >> (at % 3)) & 1 : 0.5,
);

/** All that an output ranges over. */
export function* hullsOf(mesh: Mesh, output: Reduction): Generator<Hulls> {
  const counts = domainOf(mesh, output);
  const { inner, starts, corners, surfaces, points } = mesh.facets;
  const batches = output.on ? facetsBy(mesh, inner, counts) : batchesOf(mesh);
  for (const batch of batches) {
    const all = new Map<number, Hulls>();
    const begin = (surface: number): Hulls => {
      const hulls = all.get(surface >> 1) ?? new Hulls(batch.medium, surface >> 1);
      all.set(surface >> 1, hulls);
      return hulls.begin();
    };
    if ("elements" in batch) {
      for (const element of batch.elements.filter(counts)) addElement(mesh, element, begin);
    } else {
      for (const facet of batch.facets) {
        for (let own = starts[facet]; own < starts[facet + 1]; own++)
          begin(surfaces[own]).add(inner[facet], points, corners[own], corners[own + 1]);
      }
    }
    yield* all.values();
  }
}

/** A whole cell; or the cones from a piece's centroid to the patches of its surface, and the curved patches. */
function addElement(mesh: Mesh, element: number, begin: (surface: number) => Hulls): void {
  const shape = mesh.shapeAt[element];
  const cut = shape > 0 && mesh.geometry.cuts.get(mesh.cells[element]);
  if (!cut) {
    begin(-1).add(element, CUBE, 0, CUBE.length);
    return;
  }
  const isOwn = (piece: number): boolean =>
    piece >= 0 &&
    [0, 1, 2, 3].every((i) => cut[2 + piece * PIECE_SIZE + i] === mesh.shapes[shape + i]);
  for (let at = firstPatch(cut); at < cut.length; at = cut[at + PATCH.next]) {
    if (!isOwn(cut[at]) && !isOwn(cut[at + PATCH.across])) continue;
    const [start, end, surface] = [
      at + PATCH.polygon,
      cut[at + PATCH.next],
      cut[at + PATCH.surface],
    ];
    begin(-1)
      .add(element, cut, start, end)
      .add(element, mesh.shapes, shape + CENTROID, shape + CENTROID + 3);
    if (surface >= 0) begin(surface).add(element, cut, start, end);
  }
}

/** In cells: a point that is further from its surface than this is left where it is. */
const REACH = 0.25;

/** Moves sites onto the curved surface that they stand for. Of others, it tells which have strayed across one. */
export function onTrueShape(
  { geometry, cells, cover: { tree } }: Mesh,
  sites: Sites,
  surface: number,
): { sites: Sites; isOutside: Uint8Array } {
  const { elements, medium } = sites;
  const isOutside = new Uint8Array(elements.length);
  const near: number[] = [];
  let isNear = false;
  for (let i = 0; geometry.curved.length > 0 && i < elements.length; i++) {
    if (i === 0 || elements[i] !== elements[i - 1]) {
      const layout = geometry.layouts.get(cells[elements[i]]) ?? [];
      isNear = surface >= 0 || [...surfacesIn(layout)].some(({ kind }) => kind === "curved");
    }
    if (isNear) near.push(i);
  }
  if (near.length === 0) return { sites, isOutside };
  const points = new Float64Array(3 * near.length).map((_, at) => {
    const i = near[Math.floor(at / 3)];
    return tree.coordinate(cells[elements[i]], at % 3, sites.local[3 * i + (at % 3)]);
  });
  if (surface < 0) {
    regionsAt(geometry.model, points).forEach((region, i) => {
      isOutside[near[i]] = Number(region !== geometry.media[medium].region);
    });
    return { sites, isOutside };
  }
  const { normals, distances } = land(geometry.curved[surface].levelSet, points);
  const { min, max } = geometry.model.box;
  const local = sites.local.map((own, at) => {
    const [i, axis] = [Math.floor(at / 3), at % 3];
    const level = tree.level.data[cells[elements[i]]];
    if (!(Math.abs(distances[i]) < REACH * tree.levels.longest(level))) return own;
    const foot = Math.min(Math.max(points[at] + distances[i] * normals[at], min[axis]), max[axis]);
    return own + (foot - points[at]) * tree.levels.inverses[3 * level + axis];
  });
  return { sites: { ...sites, local }, isOutside };
}
