import type { Random } from "@jumpcut/autodiff";
import {
  type Box,
  boxSize,
  extractSurface,
  type Field,
  indicesWith,
  longestSide,
  pick,
  triangleAreas,
} from "@jumpcut/geometry/internal";
import { projectToInterface } from "../problem/projection.ts";
import { SIDES, type Side, sidesOf } from "../problem/sides.ts";

const TRIAL_BATCH = 1 << 15;
/** A side that none of this many points has hit counts as empty. */
const MOST_MISSES = 1 << 21;
const SURFACE_RESOLUTION = 64;

export function randomInBox(box: Box, count: number, random: Random): Float64Array {
  const size = boxSize(box);
  return Float64Array.from(
    { length: 3 * count },
    (_, at) => box.min[at % 3] + random.next() * size[at % 3],
  );
}

/** Uniform points on one side of the interface; none, if that side is empty. */
export function randomOnSide(
  box: Box,
  levelSet: Field,
  side: Side,
  count: number,
  random: Random,
): Float64Array {
  const points = new Float64Array(3 * count);
  let filled = 0;
  for (let tried = 0; filled < points.length; tried += TRIAL_BATCH) {
    if (filled === 0 && tried >= MOST_MISSES) return new Float64Array(0);
    const trials = randomInBox(box, TRIAL_BATCH, random);
    const hits = pick(trials, indicesWith(sidesOf(levelSet, trials), SIDES.indexOf(side)));
    const kept = hits.subarray(0, points.length - filled);
    points.set(kept, filled);
    filled += kept.length;
  }
  return points;
}

export function randomOnWalls(box: Box, count: number, random: Random): Float64Array {
  const points = randomInBox(box, count, random);
  // The walls across an axis have the box's volume over its length as their area.
  const chooseAxis = weightedChoice(
    boxSize(box).map((length) => 1 / length),
    random,
  );
  for (let index = 0; index < count; index++) {
    const axis = chooseAxis();
    points[3 * index + axis] = (random.next() < 0.5 ? box.min : box.max)[axis];
  }
  return points;
}

/** Points spread evenly by area over the interface; none, if there is no interface in the box. */
export function randomOnInterface(
  box: Box,
  levelSet: Field,
  count: number,
  random: Random,
): Float64Array {
  const mesh = extractSurface(levelSet, box, SURFACE_RESOLUTION);
  if (mesh.triangles.length === 0) return new Float64Array(0);
  const chooseTriangle = weightedChoice(triangleAreas(mesh), random);
  const points = new Float64Array(3 * count);
  for (let index = 0; index < count; index++) {
    const triangle = chooseTriangle();
    const [low, high] = [random.next(), random.next()].sort((a, b) => a - b);
    [low, high - low, 1 - high].forEach((share, corner) => {
      const vertex = mesh.triangles[3 * triangle + corner];
      for (let axis = 0; axis < 3; axis++)
        points[3 * index + axis] += share * mesh.vertices[3 * vertex + axis];
    });
  }
  const projected = projectToInterface(
    levelSet,
    points,
    longestSide(box) / SURFACE_RESOLUTION,
  ).points;
  return projected.map((value, at) => Math.min(Math.max(value, box.min[at % 3]), box.max[at % 3]));
}

/** Draws indices in proportion to their weights. */
export function weightedChoice(weights: ArrayLike<number>, random: Random): () => number {
  let total = 0;
  const ends = Float64Array.from(weights, (weight) => (total += weight));
  return () => {
    const drawn = random.next() * total;
    let [low, high] = [0, ends.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] > drawn) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
