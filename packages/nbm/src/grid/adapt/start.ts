import { byAxis, longestSide, type Surface } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";
import { Geometry } from "../cutting/geometry.ts";
import { SAMPLES, samplePoints } from "../cutting/levels.ts";
import { surfacesIn } from "../cutting/media.ts";
import type { Order } from "../functions/basis.ts";
import type { Cover } from "../mesh/cover.ts";
import { firstCells } from "../mesh/first-cells.ts";
import { latticeOf } from "../mesh/frame.ts";
import { halvesOf } from "./outliers.ts";
import { SMALLEST, Survey } from "./survey.ts";

/** Boxes tried in the search for an edge. Nested surfaces share boxes of every size. */
const MOST_BOXES = 600;

/** Shapes that take more splits than this, before any solve, are too fine for cubic elements in space. */
const MOST_CUBIC_SPLITS = 600;

/** How many times as wide as thick the cells are, across a layer. */
const FLATNESS = 16;

/** Where refinement starts. */
export interface Start {
  readonly survey: Survey;
  readonly cover: Cover;
}

/**
 * Cubic elements, unless the shapes in space have edges, or fine detail. Along an edge no order
 * converges faster than the first, and a trilinear element costs a tenth as much. A plane has few cells.
 * The cells are thin along a `layered` axis.
 */
export function startOf(model: Model, tolerance: number, layered?: number): Start {
  const startWith = (order: Order, mostSplits?: number): Start => {
    const cubes = firstCells(model, tolerance, order);
    const cells = byAxis((axis) => (axis === layered ? FLATNESS : 1) * cubes[axis]);
    const lattice = latticeOf(model, cells, tolerance);
    const survey = new Survey(new Geometry(model, lattice, order));
    return { survey, cover: survey.firstCover(mostSplits) };
  };
  if (model.dimension === 2) return startWith(3);
  const cubic = hasEdges(model) ? undefined : startWith(3, MOST_CUBIC_SPLITS);
  return cubic && !cubic.survey.unresolved ? cubic : startWith(1);
}

/** Whether there is a mesh, or two surfaces that cross. */
function hasEdges(model: Model): boolean {
  const geometry = new Geometry(model, latticeOf(model, firstCells(model, 1, 3), 1), 3);
  const open = [{ box: model.box, layout: geometry.layout }];
  for (let next = 0; next < Math.min(open.length, MOST_BOXES); next++) {
    const { box } = open[next];
    const layout = geometry.layoutIn(box, open[next].layout);
    const surfaces = [...surfacesIn(layout)];
    if (surfaces.some(({ kind }) => kind === "faceted")) return true;
    if (surfaces.length < 2 || longestSide(box) < SMALLEST * longestSide(model.box)) continue;
    const points = samplePoints([box]);
    const sides = surfaces.map((surface) => insidesOf(surface, points));
    if (sides.some((one, i) => sides.slice(0, i).some((other) => cross(one, other)))) return true;
    open.push(...halvesOf(box).map((half) => ({ box: half, layout })));
  }
  return false;
}

/** A bit for each point that is inside a surface. */
function insidesOf(surface: Surface, points: Float64Array): number {
  const levels =
    surface.kind === "plane"
      ? new Float64Array(SAMPLES).map((_, i) =>
          surface.normal.reduce((sum, n, axis) => sum + n * points[3 * i + axis], -surface.offset),
        )
      : surface.levelSet.values(points);
  return levels.reduce((bits, level, i) => bits | (Number(level < 0) << i), 0);
}

/** Surfaces that are nested or apart leave at most three of the four parts. */
function cross(one: number, other: number): boolean {
  const all = 2 ** SAMPLES - 1;
  return [one & other, one & ~other, ~one & other, all & ~(one | other)].every(Boolean);
}
