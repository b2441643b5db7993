import { type Bounds, type Box, boxSize, byAxis } from "@jumpcut/geometry/internal";

/** Boxes tried in one search. It takes about six to halve the size of what can be found. */
const MOST_BOXES = 240;

/**
 * Whether a function provably passes a level somewhere in a box: above it if `sign` is 1, below if
 * −1. Samples miss what is narrow, but its bounds lead to it.
 */
export function passes(bounds: Bounds, box: Box, sign: number, level: number): boolean {
  const open: { box: Box; reach: number }[] = [];
  const isProof = (part: Box): boolean => {
    const [low, high] = bounds(part);
    const [least, reach] = sign > 0 ? [low - level, high - level] : [level - high, level - low];
    if (reach > 0) open.push({ box: part, reach });
    return least > 0;
  };
  if (isProof(box)) return true;
  for (let tried = 0; open.length > 0 && tried < MOST_BOXES; tried += 2) {
    // Of equal reaches the last is taken, which goes deeper.
    let best = 0;
    for (let i = 1; i < open.length; i++) if (open[i].reach >= open[best].reach) best = i;
    if (halvesOf(open.splice(best, 1)[0].box).some(isProof)) return true;
  }
  return false;
}

export function halvesOf({ min, max }: Box): Box[] {
  const size = boxSize({ min, max });
  const longest = size.indexOf(Math.max(...size));
  const middle = (end: Box["min"]): Box["min"] =>
    byAxis((axis) => (axis === longest ? (min[axis] + max[axis]) / 2 : end[axis]));
  return [
    { min, max: middle(max) },
    { min: middle(min), max },
  ];
}
