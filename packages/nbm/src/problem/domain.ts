import { type Box, boxSize } from "@jumpcut/geometry/internal";

/** A wall point that was written in single precision may miss the box by this share of its size. */
export const WALL_SLACK = 1e-6;

/** The index of the first point that is not in the box, or −1. */
export function firstOutside(box: Box, points: ArrayLike<number>): number {
  const slack = boxSize(box).map((length) => WALL_SLACK * length);
  for (let i = 0; i < points.length; i++) {
    const axis = i % 3;
    const inBox =
      points[i] >= box.min[axis] - slack[axis] && points[i] <= box.max[axis] + slack[axis];
    if (!inBox) return (i - axis) / 3;
  }
  return -1;
}
