/**
 * A function on an element, in its cell's coordinates from the cell's centre. Term m < 8 is the
 * product of the coordinates whose bits are set in m. Term 8 + 3a + b is coordinate a squared, times
 * coordinate b if that is another.
 */
export const TERMS = 17;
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
  const lower = p[at] + a * p[at + 1] + b * (p[at + 2] + a * p[at + 3]);
  const rise = p[at + 4] + a * p[at + 5] + b * (p[at + 6] + a * p[at + 7]);
  const alongX = p[at + 8] + b * p[at + 9] + c * p[at + 10];
  const alongY = p[at + 12] + a * p[at + 11] + c * p[at + 13];
  const alongZ = p[at + 16] + a * p[at + 14] + b * p[at + 15];
  return lower + c * rise + a * a * alongX + b * b * alongY + c * c * alongZ;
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
  const one = axis === 0 ? 1 : 0;
  const two = axis === 2 ? 1 : 2;
  const a = (axis === 0 ? x : axis === 1 ? y : z) - 0.5;
  const b = (axis === 0 ? y : x) - 0.5;
  const c = (axis === 2 ? y : z) - 0.5;
  const own = at + (1 << axis);
  const linear = p[own] + b * p[own + (1 << one)] + c * (p[own + (1 << two)] + b * p[at + 7]);
  const squares = at + SQUARES;
  const along =
    p[squares + 4 * axis] + b * p[squares + 3 * axis + one] + c * p[squares + 3 * axis + two];
  return (
    linear +
    2 * a * along +
    b * b * p[squares + 3 * one + axis] +
    c * c * p[squares + 3 * two + axis]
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
  for (let other = 0; other < 3; other++) {
    const square = p[at + SQUARES + 3 * axis + other];
    const factor = other === axis ? 0 : 1 << other;
    p[at + factor] += square * centre * centre;
    p[at + factor + bit] += 2 * square * centre * ratio;
    p[at + SQUARES + 3 * axis + other] = square * ratio * ratio;
    if (other === axis) continue;
    p[at + SQUARES + 4 * other] += centre * p[at + SQUARES + 3 * other + axis];
    p[at + SQUARES + 3 * other + axis] *= ratio;
  }
}

export function copyTerms(from: Float64Array, at: number, to: Float64Array, place: number): void {
  for (let term = 0; term < TERMS; term++) to[place + term] = from[at + term];
}
