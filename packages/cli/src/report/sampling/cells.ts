import { byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import { planeAxes, type Rectangles, type Triple } from "../data.ts";

/** More would only blacken a picture. */
const MOST_RECTANGLES = 200_000;

/** The cells that the three planes through a point cut, or nothing if they are too many to draw. */
export function cellsThrough(
  cells: Float64Array,
  point: Vec3,
  dimension: 2 | 3,
): Triple<Rectangles> | undefined {
  const cut = byAxis((axis) => {
    const starts: number[] = [];
    for (let at = 0; at < cells.length; at += 6) {
      const isCut = cells[at + axis] <= point[axis] && point[axis] < cells[at + 3 + axis];
      if (dimension === 2 ? axis === 2 : isCut) starts.push(at);
    }
    return starts;
  });
  if (cut.some((starts) => starts.length > MOST_RECTANGLES)) return undefined;
  return byAxis((axis) => {
    const column = (offset: number): Float64Array =>
      Float64Array.from(cut[axis], (at) => cells[at + offset]);
    const [across, up] = planeAxes(axis);
    return {
      left: column(across),
      right: column(3 + across),
      bottom: column(up),
      top: column(3 + up),
    };
  });
}
