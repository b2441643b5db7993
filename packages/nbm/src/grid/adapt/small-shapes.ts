import {
  type Box,
  boxSize,
  type Curved,
  type Faceted,
  type Surface,
} from "@jumpcut/geometry/internal";
import { planeIn } from "../cutting/cut-cell.ts";
import { detailOf, type Geometry } from "../cutting/geometry.ts";
import { rangeOf, SAMPLES, samplePoints } from "../cutting/levels.ts";
import { type Layout, surfacesIn } from "../cutting/media.ts";
import { type Cut, heightOf, type Polygon, sidesOf } from "../cutting/polygons.ts";
import { isSheet, planesOf, shardsIn } from "../cutting/triangles.ts";
import type { Order } from "../functions/basis.ts";
import { append } from "../lists.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { passes } from "./outliers.ts";

/**
 * Why a cell is too large for the shapes in it. What is "rough" is plainly there, and may look the
 * same at any size, as an edge does. What is "hidden" would be lost, or wrong on both grids alike.
 */
export type Verdict = "rough" | "hidden" | undefined;

/** A level set in a cell: the plane that fits it, and how far from that it bends, in cells. */
interface Fit extends Cut {
  readonly bend: number;
}

/** By order. A ball of one cell's radius bends by a quarter. */
const MOST_BEND = { 1: 0.2, 3: 0.4 };
/** Flat facets lock a curved layer unless it is this many times thicker than their bend. */
const LAYER_BENDS = { 1: 2, 3: 1.5 };
/** As a share of a cell and its margin. */
const THIN = 1 / 3;
/** A cell with more triangles is split without looking at them all. */
const MOST_JUDGED = 20_000;
/** The cosine beyond which two surfaces are parallel. */
const PARALLEL = 0.95;

export function judgeShapes(geometry: Geometry, cells: readonly number[]): Verdict[] {
  const { order } = geometry;
  const boxes = cells.map((cell) => geometry.tree.boxOf(cell));
  const surfaces = cells.map((cell) => [...surfacesIn(geometry.layouts.get(cell) as Layout)]);
  const samples = sampleCurved(boxes, surfaces);
  return cells.map((cell, i) => {
    const fits: Fit[] = [];
    let verdict: Verdict;
    for (const surface of surfaces[i]) {
      if (surface.kind === "plane") fits.push({ ...planeIn(boxes[i], surface), bend: 0 });
      const own =
        surface.kind === "curved"
          ? judgeCurved(surface, boxes[i], samples[i].get(surface) as Float64Array, fits, order)
          : surface.kind === "faceted"
            ? judgeFaceted(surface, boxes[i], geometry.slackIn(boxes[i]))
            : undefined;
      if (own === "hidden") return own;
      verdict ??= own;
    }
    const hasFlats = surfaces[i].some(({ kind }) => kind !== "curved");
    return hasCurvedLayer(fits, order) || (hasFlats && hasRod(geometry, cell)) ? "hidden" : verdict;
  });
}

/** Whether the curved surfaces bend little within all of a grid's cells. */
export function resolvesCurves({ geometry, cover }: Mesh): boolean {
  if (geometry.curved.length === 0) return true;
  const cells = Array.from(cover.leaves()).filter((cell) => geometry.cuts.has(cell));
  return !judgeShapes(geometry, cells).some(Boolean);
}

/** For each box, the samples of each curved surface that may pass through it. */
function sampleCurved(
  boxes: readonly Box[],
  surfaces: readonly Surface[][],
): Map<Surface, Float64Array>[] {
  const samples = boxes.map(() => new Map<Surface, Float64Array>());
  const users = new Map<Curved, number[]>();
  surfaces.forEach((own, i) => {
    for (const surface of own) if (surface.kind === "curved") append(users, surface, i);
  });
  for (const [surface, indices] of users) {
    const values = surface.levelSet.values(samplePoints(indices.map((i) => boxes[i])));
    indices.forEach((i, own) => {
      samples[i].set(surface, values.subarray(SAMPLES * own, SAMPLES * (own + 1)));
    });
  }
  return samples;
}

function judgeCurved(
  { bounds }: Curved,
  box: Box,
  samples: Float64Array,
  fits: Fit[],
  order: Order,
): Verdict {
  const fit = fitOf(samples);
  const [low, high] = rangeOf(samples);
  const negatives = samples.reduce((count, value) => count + Number(value < 0), 0);
  const isNear =
    Math.min(low, -high) < 0 && Math.max(low, -high) < (high - low) * Math.min(2 * fit.bend, 1);
  if (isNear && fit.bend > MOST_BEND[order])
    return Math.min(negatives, SAMPLES - negatives) > 3 ? "rough" : "hidden";
  if (isNear) fits.push(fit);
  if (!bounds) return undefined;
  const margin = high - low;
  const hides =
    passes(bounds, box, -1, Math.min(low, 0) - margin) ||
    passes(bounds, box, 1, Math.max(high, 0) + margin);
  return hides ? "hidden" : undefined;
}

function fitOf(samples: Float64Array): Fit {
  const offset = (at: number, axis: number): number => ((Math.floor(at / 3 ** axis) % 3) - 1) / 2;
  let [mean, a, b, c] = [0, 0, 0, 0];
  for (let at = 0; at < SAMPLES; at++) {
    mean += samples[at] / SAMPLES;
    a += (samples[at] * offset(at, 0)) / 4.5;
    b += (samples[at] * offset(at, 1)) / 4.5;
    c += (samples[at] * offset(at, 2)) / 4.5;
  }
  let [under, over] = [0, 0];
  for (let at = 0; at < SAMPLES; at++) {
    const miss = samples[at] - mean - a * offset(at, 0) - b * offset(at, 1) - c * offset(at, 2);
    under = Math.min(under, miss);
    over = Math.max(over, miss);
  }
  const slope = Math.hypot(a, b, c) || Number.MIN_VALUE;
  const d = (mean - (a + b + c) / 2) / slope;
  return { a: a / slope, b: b / slope, c: c / slope, d, bend: (over - under) / slope };
}

/** Triangles that are too many to follow, and that no smooth level set can stand for. */
function judgeFaceted(mesh: Faceted, box: Box, slack: number): Verdict {
  const sizes = boxSize(mesh.solid.bounds);
  if (boxSize(box).filter((size, axis) => size > sizes[axis] / 1.5).length > 1) return "hidden";
  const most = detailOf(mesh);
  const shards = shardsIn(mesh, box, slack, MOST_JUDGED);
  if (shards.length >= MOST_JUDGED) return "hidden";
  const isFew =
    shards.length < most.shards && planesOf(shards, slack, most.ofEdge + 1).length <= most.ofEdge;
  return isFew || isSheet(shards, most.flatness) ? undefined : "rough";
}

const cosineOf = (one: Cut, other: Cut): number =>
  one.a * other.a + one.b * other.b + one.c * other.c;

/** How far apart two parallel planes are, at the centre of the cell. */
function gapOf(one: Cut, other: Cut): number {
  const atCentre = ({ a, b, c, d }: Cut): number => d + (a + b + c) / 2;
  return Math.abs(atCentre(one) - Math.sign(cosineOf(one, other)) * atCentre(other));
}

function hasCurvedLayer(fits: readonly Fit[], order: Order): boolean {
  return fits.some((one, i) =>
    fits
      .slice(0, i)
      .some(
        (other) =>
          Math.abs(cosineOf(one, other)) > PARALLEL &&
          gapOf(one, other) < LAYER_BENDS[order] * Math.max(one.bend, other.bend),
      ),
  );
}

/**
 * Whether flat faces make something that is thinner than the cell in two directions. The field
 * beside a thin sheet is smooth, but round a thin rod it is not, and no coarse grid shows that.
 */
function hasRod(geometry: Geometry, cell: number): boolean {
  // A rod along a cell's edge shows only one face to each cell.
  const box = geometry.tree.boxOf(cell, 0.25);
  const slack = geometry.slackIn(box);
  const surfaces = [...surfacesIn(geometry.layoutIn(box, geometry.layout))];
  const planes = surfaces.flatMap((each) =>
    each.kind === "plane" ? { cut: planeIn(box, each), polygons: [] } : [],
  );
  const meshes = surfaces.flatMap((each) =>
    each.kind === "faceted" ? [facesOf(each, box, slack)] : [],
  );
  return [planes, ...meshes].some((faces) => makeRod(faces, slack));
}

function makeRod(faces: readonly Face[], slack: number): boolean {
  const thin = faces.filter(({ cut }) =>
    faces.some((other) => {
      const gap = gapOf(cut, other.cut);
      return cosineOf(cut, other.cut) < -PARALLEL && gap > 4 * slack && gap < THIN;
    }),
  );
  // Two sheets that meet are thin in two directions as well, but their faces are wide.
  const isAcross = (one: Face, { cut }: Face): boolean => {
    if (Math.abs(cosineOf(one.cut, cut)) > 0.7) return false;
    const heights = one.polygons.flatMap((polygon) =>
      Array.from({ length: polygon.length / 3 }, (_, i) => heightOf(cut, polygon, 3 * i, 0)),
    );
    return Math.max(...heights) - Math.min(...heights) < THIN;
  };
  return thin.some((one) => thin.some((other) => isAcross(one, other) && isAcross(other, one)));
}

/** A plane, and the parts of it that are surface, where those are known. */
interface Face {
  readonly cut: Cut;
  readonly polygons: readonly Polygon[];
}

function facesOf(mesh: Faceted, box: Box, slack: number): Face[] {
  const most = detailOf(mesh);
  const shards = shardsIn(mesh, box, slack, most.shards);
  if (shards.length >= most.shards) return [];
  return planesOf(shards, slack, most.ofEdge).map((cut) => ({
    cut,
    polygons: shards
      .map(({ polygon }) => polygon)
      .filter((polygon) => sidesOf(polygon, cut, slack) === 0),
  }));
}
