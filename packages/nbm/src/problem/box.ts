import {
  type Box,
  boxSize,
  byAxis,
  extentOf,
  FITTED_MARGIN,
  hullOf,
  InputError,
  longestSide,
  padBox,
  type ShapeTree,
} from "@jumpcut/geometry/internal";
import type { Problem } from "./problem.ts";
import { checkCorners, mapShapes } from "./shapes.ts";
import type { StatedRegion } from "./statement.ts";

/** Rounding of coordinates must stay far below the size of the box. */
const SMALLEST_SHARE = 1e-8;
/** The room between the materials and a box that is fitted to them, as a share of each side. */
const SNUG_MARGIN = 0.02;

/** The length of the domain's corners, or else of the first box's. */
export function dimensionOf(problem: Problem): 2 | 3 {
  let length = problem.domain && Math.max(problem.domain.min.length, problem.domain.max.length);
  mapShapes(problem, (shape) => {
    length ??= "box" in shape ? shape.box.min.length : 3;
    return shape;
  });
  return length === 2 ? 2 : 3;
}

export function boxOf(domain: NonNullable<Problem["domain"]>): Box {
  const { min, max, axisymmetric } = domain;
  if (min.length !== max.length) {
    const [key, other] = min.length < max.length ? ["domain.min", "max"] : ["domain.max", "min"];
    const remedy = `a 2D problem has two in domain.${other} as well`;
    throw new InputError(`${key} must be three numbers, but is a list of 2; ${remedy}`, { key });
  }
  checkCorners("domain", min, max);
  if (axisymmetric && min.length === 3) {
    const key = "domain.axisymmetric";
    throw new InputError(`${key} needs two numbers a corner: the radius and the height`, { key });
  }
  if (axisymmetric && min[0] < 0) {
    const message = `domain.min starts at x = ${min[0]}, but x is a radius; start it at 0 or above`;
    throw new InputError(message, { key: "domain.min" });
  }
  return checkPrecision({
    min: byAxis((axis) => min[axis] ?? 0),
    max: byAxis((axis) => max[axis] ?? 0),
  });
}

function checkPrecision(box: Box): Box {
  const axis = boxSize(box).findIndex((side, at) => side < SMALLEST_SHARE * Math.abs(box.max[at]));
  if (axis < 0) return box;
  const cause = `the domain must be at least ${SMALLEST_SHARE} of its distance from the origin`;
  const found = `${"xyz"[axis]} runs from ${box.min[axis]} to ${box.max[axis]}`;
  throw new InputError(`${cause}, but ${found}; shift the coordinates`, { key: "domain" });
}

export function missingDomain(): InputError {
  const example = "domain: { min: [-1, -1, -1], max: [1, 1, 1] }";
  return new InputError(`domain is missing; add a box such as "${example}"`, { key: "domain" });
}

/** The box of a problem that states none. */
export function fittedBox(
  regions: readonly StatedRegion[],
  shapes: readonly (ShapeTree | undefined)[],
  dimension: number,
): Box {
  const materials = shapes.filter((_, i) => !regions[i].surface);
  const isFilled = materials.includes(undefined);
  const bounding = (isFilled ? shapes : materials).filter((shape) => shape !== undefined);
  const extents = bounding.flatMap((shape) => extentOf(shape) ?? []);
  if (extents.length < Math.max(1, bounding.length)) throw missingDomain();
  const hull = hullOf(extents);
  if (extents.some((extent) => boxSize(extent).some((side) => side < 0))) throw missingDomain();
  // An image is a sample that was cut to its box, whose walls it is meant to touch.
  if (bounding.every(({ imageBox }) => imageBox)) return checkPrecision(hull);
  // A grid of distances brings its own margin.
  const room = bounding.every(({ kind }) => kind === "sdf") ? 0 : FITTED_MARGIN * longestSide(hull);
  const padded = (axis: number): Box =>
    padBox(hull, isFilled ? room : SNUG_MARGIN * boxSize(hull)[axis]);
  const corner = (end: keyof Box): Box["min"] =>
    byAxis((axis) => (axis < dimension ? padded(axis)[end][axis] : 0));
  return checkPrecision({ min: corner("min"), max: corner("max") });
}
