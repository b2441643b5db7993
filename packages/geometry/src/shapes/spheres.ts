import { boundingBox, type Vec3 } from "../box.ts";
import { rowCount } from "../fields/batches.ts";
import type { Field } from "../fields/field.ts";
import { shortlistsOf } from "./shortlists.ts";

export interface Sphere {
  readonly centre: Vec3;
  readonly radius: number;
}

/** A level set at one point, which changes no faster than a distance. It leaves its gradient in `slope`. */
export type Level = (x: number, y: number, z: number, slope: Float64Array) => number;

/** The level set min(|x − centre| − radius) of many spheres: their distance, on the outside. */
export function unionOfSpheres(list: readonly Sphere[]): Field {
  return fieldOf(levelOfSpheres(list));
}

export function levelOfSpheres(list: readonly Sphere[]): Level {
  const shortlists = shortlistsOf(
    { packed: packSpheres(list), width: 4, distance },
    boundingBox(list.flatMap(({ centre }) => centre)),
    largestRadius(list),
  );
  return (x, y, z, slope) => {
    const spheres = shortlists.at(x, y, z);
    const at = nearest(spheres, x, y, z);
    const level = distance(spheres, at, x, y, z);
    const length = level + spheres[at + 3] || 1;
    slope[0] = (x - spheres[at]) / length;
    slope[1] = (y - spheres[at + 1]) / length;
    slope[2] = (z - spheres[at + 2]) / length;
    return level;
  };
}

export function fieldOf(level: Level): Field {
  const slope = new Float64Array(3);
  return {
    isDistance: true,
    values(points) {
      const values = new Float64Array(rowCount(points));
      for (let i = 0; i < values.length; i++)
        values[i] = level(points[3 * i], points[3 * i + 1], points[3 * i + 2], slope);
      return values;
    },
    gradients(points) {
      const gradients = new Float64Array(3 * rowCount(points));
      for (let at = 0; at < points.length; at += 3) {
        level(points[at], points[at + 1], points[at + 2], slope);
        for (let axis = 0; axis < 3; axis++) gradients[at + axis] = slope[axis];
      }
      return gradients;
    },
  };
}

/** x, y, z and the radius of each. */
export function packSpheres(list: readonly Sphere[]): Float64Array {
  return Float64Array.from(list.flatMap(({ centre, radius }) => [...centre, radius]));
}

export function largestRadius(list: readonly Sphere[]): number {
  return list.reduce((most, { radius }) => Math.max(most, radius), 0);
}

/** Where the nearest sphere starts in the list. Squares are compared, to spare most of the roots. */
function nearest(spheres: Float64Array, x: number, y: number, z: number): number {
  let best = 0;
  let least = distance(spheres, 0, x, y, z);
  for (let at = 4; at < spheres.length; at += 4) {
    const dx = x - spheres[at];
    const dy = y - spheres[at + 1];
    const dz = z - spheres[at + 2];
    const reach = least + spheres[at + 3];
    if (dx * dx + dy * dy + dz * dz >= reach * Math.abs(reach)) continue;
    best = at;
    least = distance(spheres, at, x, y, z);
  }
  return best;
}

function distance(spheres: Float64Array, at: number, x: number, y: number, z: number): number {
  const dx = x - spheres[at];
  const dy = y - spheres[at + 1];
  const dz = z - spheres[at + 2];
  return Math.sqrt(dx * dx + dy * dy + dz * dz) - spheres[at + 3];
}
