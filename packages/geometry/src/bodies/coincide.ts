/** Whether two formulas have one zero set. Their bounds serve as values, so nothing is compiled. */
import {
  type Box,
  boxCentre,
  boxSize,
  byAxis,
  cornersOf,
  longestSide,
  pointAt,
  type Vec3,
} from "../box.ts";
import type { Bounds } from "./body.ts";

/** Surfaces that are nearer than this share of the box are one. */
const TOLERANCE = 1e-9;
/** Cells that both surfaces may cross are halved until they are this share of the box. */
const SHARED_CELL = 1 / 30;
const MAX_CELLS = 40_000;

/** Two points a hair apart, with a surface between them. */
export interface Crossing {
  readonly inside: Vec3;
  readonly outside: Vec3;
}

function isInside(bounds: Bounds, point: Vec3): boolean {
  return bounds({ min: point, max: point })[1] < 0;
}

/** 1 if a surface passes between the points and faces the same way, −1 if the other way, or 0. */
export function senseAt(bounds: Bounds, { inside, outside }: Crossing): number {
  return Number(isInside(bounds, inside)) - Number(isInside(bounds, outside));
}

/** Some place in the box where the sign changes, however small the surface is. */
export function findCrossing(bounds: Bounds, box: Box): Crossing | undefined {
  const cells = [skewed(box)];
  for (const cell of cells) {
    if (signIn(bounds, cell) !== 0) continue;
    const crossing = crossingIn(bounds, cell, hairOf(box));
    if (crossing) return crossing;
    if (cells.length < MAX_CELLS / 10) cells.push(...halves(cell));
  }
  return undefined;
}

/**
 * Whether f and `sense` · g have the same sign throughout the box. A cell that only one of them
 * may cross is halved until that is settled, which finds a small component that the other lacks.
 */
export function agree(f: Bounds, g: Bounds, sense: number, box: Box): boolean {
  const [cells, hair] = [[skewed(box)], hairOf(box)];
  for (const cell of cells) {
    const centre = boxCentre(cell);
    if ((isInside(f, centre) === isInside(g, centre)) !== sense > 0) return false;
    const unsettled = Number(signIn(f, cell) === 0) + Number(signIn(g, cell) === 0);
    if (unsettled === 2 && longestSide(cell) < SHARED_CELL * longestSide(box)) {
      const crossing = crossingIn(f, cell, hair);
      if (crossing && senseAt(g, crossing) !== sense) return false;
      if (crossing) continue;
    }
    if (unsettled > 0 && cells.length < MAX_CELLS && longestSide(cell) > 1e3 * hair) {
      cells.push(...halves(cell));
    }
  }
  return true;
}

function hairOf({ min, max }: Box): number {
  return TOLERANCE * longestSide({ min, max }) + 1e-14 * Math.hypot(...min, ...max);
}

/** A slightly larger box, whose cells have no corner or centre at a round number. */
function skewed(box: Box): Box {
  const size = boxSize(box);
  return {
    min: byAxis((axis) => box.min[axis] - (size[axis] * Math.sqrt(2 + axis / 3)) / 1e3),
    max: byAxis((axis) => box.max[axis] + (size[axis] * Math.PI) / 1e3),
  };
}

/** 1 or −1 if the function has that sign throughout the cell, and 0 if it may change. */
export function signIn(bounds: Bounds, cell: Box): number {
  const [low, high] = bounds(cell);
  return Number(low >= 0) - Number(high < 0);
}

/** Halves the long sides. */
function halves(cell: Box): Box[] {
  const [size, centre] = [boxSize(cell), boxCentre(cell)];
  let parts = [cell];
  for (let axis = 0; axis < 3; axis++) {
    if (size[axis] < longestSide(cell) / 2) continue;
    const cut = (corner: Vec3): Vec3 => byAxis((i) => (i === axis ? centre : corner)[i]);
    parts = parts.flatMap(({ min, max }) => [
      { min, max: cut(max) },
      { min: cut(min), max },
    ]);
  }
  return parts;
}

/** Bisects between two corners of unlike sign. */
function crossingIn(bounds: Bounds, cell: Box, hair: number): Crossing | undefined {
  const flat = cornersOf(cell);
  const corners = Array.from({ length: 8 }, (_, corner) => pointAt(flat, corner));
  const sides = corners.map((corner) => isInside(bounds, corner));
  const [from, to] = [corners[sides.indexOf(true)], corners[sides.indexOf(false)]];
  if (!from || !to) return undefined;
  const along = (t: number): Vec3 => byAxis((axis) => from[axis] + t * (to[axis] - from[axis]));
  const margin = hair / Math.hypot(...byAxis((axis) => to[axis] - from[axis]));
  let low = 0;
  for (let step = 0.5; step > margin / 4; step /= 2) {
    if (isInside(bounds, along(low + step))) low += step;
  }
  const crossing = { inside: along(low - margin), outside: along(low + margin) };
  return senseAt(bounds, crossing) === 1 ? crossing : undefined;
}
