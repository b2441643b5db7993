import type { Vec3 } from "@jumpcut/geometry/internal";

/** Along each axis. The loops below are written out for five. */
const COUNT = 5;
export const NODES = COUNT ** 3;

const ANGLES = Array.from({ length: COUNT }, (_, i) => (Math.PI * (i + 0.5)) / COUNT);
/** Chebyshev's polynomials, in powers of x. */
const CHEBYSHEV = [[1], [0, 1], [-1, 0, 2], [0, -3, 0, 4], [1, 0, -8, 0, 8]];
/** What the value at each node adds to the coefficient of each power. */
const TO_POWERS = Float64Array.from({ length: COUNT ** 2 }, (_, at) => {
  const [power, angle] = [Math.floor(at / COUNT), ANGLES[at % COUNT]];
  return CHEBYSHEV.reduce(
    (sum, powers, k) => sum + ((k ? 2 : 1) * Math.cos(k * angle) * (powers[power] ?? 0)) / COUNT,
    0,
  );
});

/** Chebyshev's nodes in a cube, x fastest. */
export function nodesIn(centre: Vec3, half: number): Float64Array {
  const places = ANGLES.map((angle) => half * Math.cos(angle));
  const nodes = new Float64Array(3 * NODES);
  let next = 0;
  for (const z of places) {
    for (const y of places) {
      for (const x of places) {
        nodes[next++] = centre[0] + x;
        nodes[next++] = centre[1] + y;
        nodes[next++] = centre[2] + z;
      }
    }
  }
  return nodes;
}

/** The polynomial of degree 4 along each axis that has some values at those nodes. */
export class Tensorial {
  private readonly terms: Float64Array;

  constructor(
    private readonly centre: Vec3,
    private readonly half: number,
    values: Float64Array,
  ) {
    this.terms = toPowers(toPowers(toPowers(values)));
  }

  valueAt(px: number, py: number, pz: number): number {
    const { centre, half, terms: c } = this;
    const x = (px - centre[0]) / half;
    const y = (py - centre[1]) / half;
    const z = (pz - centre[2]) / half;
    let value = 0;
    for (let k = COUNT - 1, at = NODES - COUNT; k >= 0; k--) {
      let sheet = 0;
      for (let j = 0; j < COUNT; j++, at -= COUNT)
        sheet =
          sheet * y + (c[at] + x * (c[at + 1] + x * (c[at + 2] + x * (c[at + 3] + x * c[at + 4]))));
      value = value * z + sheet;
    }
    return value;
  }

  addGradient(points: Float64Array, point: number, to: Float64Array): void {
    const { centre, half, terms: c } = this;
    const x = (points[point] - centre[0]) / half;
    const y = (points[point + 1] - centre[1]) / half;
    const z = (points[point + 2] - centre[2]) / half;
    let value = 0;
    let byX = 0;
    let byY = 0;
    let byZ = 0;
    for (let k = COUNT - 1, at = NODES - COUNT; k >= 0; k--) {
      let sheet = 0;
      let sheetByX = 0;
      let sheetByY = 0;
      for (let j = 0; j < COUNT; j++, at -= COUNT) {
        sheetByY = sheetByY * y + sheet;
        sheet =
          sheet * y + (c[at] + x * (c[at + 1] + x * (c[at + 2] + x * (c[at + 3] + x * c[at + 4]))));
        sheetByX =
          sheetByX * y +
          (c[at + 1] + x * (2 * c[at + 2] + x * (3 * c[at + 3] + 4 * x * c[at + 4])));
      }
      byZ = byZ * z + value;
      value = value * z + sheet;
      byX = byX * z + sheetByX;
      byY = byY * z + sheetByY;
    }
    to[point] += byX / half;
    to[point + 1] += byY / half;
    to[point + 2] += byZ / half;
  }
}

/** Turns values into coefficients along the fastest axis, and makes that the slowest. */
function toPowers(values: Float64Array): Float64Array {
  const turned = new Float64Array(NODES);
  for (let line = 0; line < COUNT ** 2; line++) {
    for (let power = 0; power < COUNT; power++) {
      let sum = 0;
      for (let i = 0; i < COUNT; i++)
        sum += TO_POWERS[COUNT * power + i] * values[COUNT * line + i];
      turned[COUNT ** 2 * power + line] = sum;
    }
  }
  return turned;
}
