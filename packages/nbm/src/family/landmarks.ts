import { boxSize, type Field, levelSetOf, type Vec3 } from "@jumpcut/geometry/internal";
import { haltonInBox } from "../networks/halton.ts";
import type { Model } from "../problem/model.ts";

const PROBES = 32;

/** What the detail of a solution follows: each region's level set, then the distance to each source. */
export function landmarksOf({ regions, sources }: Model): Field[] {
  return [
    ...regions.map(({ body }) => levelSetOf(body)),
    ...sources.map(({ at }) => distanceTo(at)),
  ];
}

function distanceTo(centre: Vec3): Field {
  const values = (points: Float64Array): Float64Array =>
    Float64Array.from({ length: points.length / 3 }, (_, i) =>
      Math.hypot(...centre.map((x, axis) => points[3 * i + axis] - x)),
    );
  const gradients = (points: Float64Array): Float64Array => {
    const distances = values(points);
    return points.map((x, at) => (x - centre[at % 3]) / distances[Math.floor(at / 3)]);
  };
  return { values, gradients };
}

/** Whether some models have their box, their shapes and their point sources in the same places. */
export function standStill(models: readonly Model[]): boolean {
  const [first, ...others] = models.map((model) => {
    const probes = haltonInBox(model.box, 0, PROBES);
    const levels = landmarksOf(model).flatMap((landmark) => [...landmark.values(probes)]);
    return [...model.box.min, ...boxSize(model.box), ...levels];
  });
  return others.every((other) => other.every((number, i) => Object.is(number, first[i])));
}
