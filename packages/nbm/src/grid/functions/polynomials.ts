/**
 * A function on an element, in its cell's coordinates from the cell's centre. Term m < 8 is the
 * product of the coordinates whose bits are set in m, and term 8 + a is coordinate a squared.
 */
export const TERMS = 11;
export const SQUARES = 8;

/** Turns eight corner values into the first eight terms, in place. */
export function fromCorners(terms: Float64Array, at: number): void {
  for (let bit = 1; bit < 8; bit *= 2) {
    for (let low = 0; low < 8; low++) {
      if (low & bit) continue;
      const below = terms[at + low];
      const above = terms[at + low + bit];
      terms[at + low] = (below + above) / 2;
      terms[at + low + bit] = above - below;
    }
  }
}

/** The value at (x, y, z), which run from 0 to 1 across the cell. */
export function valueAt(p: Float64Array, at: number, x: number, y: number, z: number): number {
  const a = x - 0.5;
  const b = y - 0.5;
  const c = z - 0.5;
  const plane =
    p[at] + a * (p[at + 1] + a * p[at + 8]) + b * (p[at + 2] + a * p[at + 3] + b * p[at + 9]);
  return plane + c * (p[at + 4] + a * p[at + 5] + b * (p[at + 6] + a * p[at + 7]) + c * p[at + 10]);
}

/** The derivative there along an axis, in the cell's coordinates. */
export function slopeAt(
  p: Float64Array,
  at: number,
  axis: number,
  x: number,
  y: number,
  z: number,
): number {
  const bit = 1 << axis;
  const own = (axis === 0 ? x : axis === 1 ? y : z) - 0.5;
  const first = (axis === 0 ? y : x) - 0.5;
  const second = (axis === 2 ? y : z) - 0.5;
  const firstBit = axis === 0 ? 2 : 1;
  const secondBit = axis === 2 ? 2 : 4;
  const across = p[at + bit + secondBit] + first * p[at + 7];
  return (
    p[at + bit] + first * p[at + bit + firstBit] + second * across + 2 * own * p[at + 8 + axis]
  );
}

/** Rewrites a polynomial for another cell, whose coordinate t stands at `shift + ratio · t` on an axis. */
export function move(
  p: Float64Array,
  at: number,
  axis: number,
  shift: number,
  ratio: number,
): void {
  const centre = shift + ratio / 2 - 0.5;
  const bit = 1 << axis;
  for (let low = 0; low < 8; low++) {
    if (low & bit) continue;
    p[at + low] += centre * p[at + low + bit];
    p[at + low + bit] *= ratio;
  }
  const square = p[at + SQUARES + axis];
  p[at] += square * centre * centre;
  p[at + bit] += 2 * square * centre * ratio;
  p[at + SQUARES + axis] = square * ratio * ratio;
}

export function copyTerms(from: Float64Array, at: number, to: Float64Array, place: number): void {
  for (let term = 0; term < TERMS; term++) to[place + term] = from[at + term];
}
