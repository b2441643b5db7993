import { type Box, formatPoint, pointAt } from "@jumpcut/geometry/internal";
import { firstOutside } from "../problem/domain.ts";
import { optionError } from "./parse.ts";

/** The first three numbers of each entry of an option, which must lie in the box. */
export function pointsInBox(box: Box, entries: readonly number[][], option: string): Float64Array {
  const points = Float64Array.from(entries.flatMap((entry) => entry.slice(0, 3)));
  const stray = firstOutside(box, points);
  if (stray < 0) return points;
  const point = formatPoint(pointAt(points, stray));
  throw optionError(option, `${option}: entry ${stray + 1}, ${point}, is outside the domain`);
}
