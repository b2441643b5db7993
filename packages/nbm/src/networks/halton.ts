import { type Box, boxSize } from "@jumpcut/geometry/internal";

const PRIMES = [2, 3, 5, 7, 11];

/** One coordinate of a point of Halton's sequence, which fills the unit cube far more evenly than chance. */
export function halton(index: number, dimension: number): number {
  const base = PRIMES[dimension];
  let value = 0;
  for (
    let rest = index + 1, unit = 1 / base;
    rest > 0;
    rest = Math.floor(rest / base), unit /= base
  ) {
    value += (rest % base) * unit;
  }
  return value;
}

export function haltonInBox(box: Box, first: number, count: number): Float64Array {
  const size = boxSize(box);
  return new Float64Array(3 * count).map(
    (_, at) => box.min[at % 3] + size[at % 3] * halton(first + Math.floor(at / 3), at % 3),
  );
}

/** Points on the walls, each wall with its share by area. */
export function haltonOnWalls(box: Box, first: number, count: number): Float64Array {
  const size = boxSize(box);
  const sides = size.filter((length) => length > 0);
  const total = sides.reduce((sum, length) => sum + 2 / length, 0);
  const points: number[] = [];
  for (let wall = 0; wall < 2 * sides.length; wall++) {
    const axis = wall >> 1;
    const share = Math.ceil(count / size[axis] / total);
    for (let i = first + wall * count; i < first + wall * count + share; i++) {
      const point = size.map(
        (length, other) =>
          box.min[other] + length * halton(i, (other + sides.length - 1 - axis) % sides.length),
      );
      points.push(...point.with(axis, (wall % 2 ? box.max : box.min)[axis]));
    }
  }
  return Float64Array.from(points);
}
