import type { Box, Vec3 } from "@jumpcut/geometry/internal";
import { Draw } from "./draw.ts";

/** Points spread evenly over the part of a box that is wanted. They are the same at every call. */
export function samplePoints(box: Box, count: number, isWanted: (point: Vec3) => boolean): Vec3[] {
  const draw = new Draw(0);
  const points: Vec3[] = [];
  for (let tries = 0; points.length < count; tries++) {
    if (tries > 1e4 * count) throw new Error("Hardly any point of the box is wanted");
    const point = draw.point(box);
    if (isWanted(point)) points.push(point);
  }
  return points;
}
