import { type Box, type Field, type Mesh, normals, type Vec3 } from "@jumpcut/geometry";
import {
  boxSize,
  byAxis,
  indicesWith,
  longestSide,
  pick,
  pointAt,
} from "@jumpcut/geometry/internal";
import type { View } from "@jumpcut/nbm/internal";
import type { ColorRange, Streamline } from "../data.ts";
import { clamp } from "./lattice.ts";
import { dot } from "./polygons.ts";

const SEEDS = 48;
const STEPS = 36;
const FEWEST_POINTS = 8;
/** How far a line runs each way from its seed, and how far that is off the interface, in boxes. */
const REACH = 0.5;
const LIFT = 0.05;
/** A slope that would change u by less than this share of its range across the box is noise. */
const FLAT = 1e-3;
/** The additive recurrence of Roberts, which spreads points evenly in a cube. */
const RECURRENCE = [1, 2, 3].map((power) => 1.220744084606 ** -power);

function seedsInBox(box: Box): Float64Array {
  const size = boxSize(box);
  return Float64Array.from({ length: 3 * SEEDS }, (_, at) => {
    const axis = at % 3;
    return box.min[axis] + size[axis] * ((0.5 + RECURRENCE[axis] * (1 + Math.floor(at / 3))) % 1);
  });
}

/** Vertices that lie far apart: each is the farthest from those before it. */
function seedsOnSurface(meshes: readonly Mesh[]): Float64Array {
  const vertices = Float64Array.from(meshes.flatMap((mesh) => Array.from(mesh.vertices)));
  const distances = new Float64Array(vertices.length / 3).fill(Infinity);
  const seeds: number[] = [];
  for (let chosen = 0; seeds.length < 3 * SEEDS; ) {
    const [x, y, z] = pointAt(vertices, chosen);
    seeds.push(x, y, z);
    for (let i = 0; i < distances.length; i++) {
      const square =
        (vertices[3 * i] - x) ** 2 +
        (vertices[3 * i + 1] - y) ** 2 +
        (vertices[3 * i + 2] - z) ** 2;
      distances[i] = Math.min(distances[i], square);
    }
    for (let i = 0; i < distances.length; i++) if (distances[i] > distances[chosen]) chosen = i;
  }
  return Float64Array.from(seeds);
}

/** Moves points along the normal, so that a line that runs beside the interface stays in sight. */
function lifted(box: Box, levelSet: Field, points: Float64Array, height: number): Float64Array {
  return normals(levelSet, points).map((normal, at) =>
    clamp(points[at] + height * normal, box.min[at % 3], box.max[at % 3]),
  );
}

/** The vectors that paths follow, and what ends them. */
export interface Course {
  slopesAt(points: Float64Array): Float64Array;
  holds(region: number): boolean;
  readonly steps: number;
  /** No shorter vector is followed. */
  readonly flat: number;
  /** The least cosine of a turn within half a step. */
  readonly straightness: number;
}

/**
 * Follows a course from all seeds at once, by the midpoint rule, with steps of the signed length `step`.
 * A path ends at a wall, at the edge of its region, or where u levels off.
 */
function follow(
  { box, regionsAt }: View,
  { slopesAt, holds, steps, flat, straightness }: Course,
  seeds: Float64Array,
  step: number,
): Vec3[][] {
  const paths = Array.from({ length: seeds.length / 3 }, (_, seed) => [pointAt(seeds, seed)]);
  const moving = new Set(paths.keys());
  const advance = (from: Float64Array, slopes: Float64Array, length: number): Float64Array => {
    const to = from.slice();
    for (const seed of moving) {
      const slope = Math.hypot(...pointAt(slopes, seed));
      const point = byAxis(
        (axis) => from[3 * seed + axis] + (length * slopes[3 * seed + axis]) / slope,
      );
      const inBox = point.every((x, axis) => x >= box.min[axis] && x <= box.max[axis]);
      if (slope > flat && inBox) to.set(point, 3 * seed);
      else moving.delete(seed);
    }
    return to;
  };
  let points = seeds;
  for (let count = 0; count < steps && moving.size > 0; count++) {
    const first = slopesAt(points);
    const second = slopesAt(advance(points, first, step / 2));
    points = advance(points, second, step);
    const labels = regionsAt(points);
    for (const seed of moving) {
      const [a, b] = [pointAt(first, seed), pointAt(second, seed)];
      const turn = dot(a, b) / (Math.hypot(...a) * Math.hypot(...b));
      if (turn > straightness && holds(labels[seed])) paths[seed].push(pointAt(points, seed));
      else moving.delete(seed);
    }
  }
  return paths;
}

/** The whole path through each seed, from its downhill end to its uphill one. */
export function pathsThrough(
  view: View,
  course: Course,
  seeds: Float64Array,
  step: number,
): Vec3[][] {
  const [down, up] = [-step, step].map((length) => follow(view, course, seeds, length));
  return up.map((path, seed) => [...down[seed].slice(1).reverse(), ...path]);
}

/** Lines along ∇u in one region, which pass near its borders if it has any. */
export function traceStreamlines(
  view: View,
  region: number,
  borders: readonly Mesh[],
  range: ColorRange,
): Streamline[] {
  const { box, regions, regionsAt } = view;
  const { levelSet, material } = regions[region];
  if (!material) return [];
  const size = longestSide(box);
  const step = (REACH * size) / STEPS;
  const tried =
    borders.length > 0
      ? lifted(box, levelSet, seedsOnSurface(borders), -LIFT * size)
      : seedsInBox(box);
  const seeds = pick(tried, indicesWith(regionsAt(tried), region));
  const flat = (FLAT * (range.high - range.low)) / size;
  const course: Course = {
    slopesAt: (points) => material.u.gradients(points),
    holds: (own) => own === region,
    ...{ steps: STEPS, flat, straightness: 0.7 },
  };
  return pathsThrough(view, course, seeds, step)
    .filter((path) => path.length >= FEWEST_POINTS)
    .map((path) => byAxis((axis) => Float64Array.from(path, (point) => point[axis])));
}
