/**
 * How many terms a polynomial has: a trilinear one with its recovered curvature, or a cubic.
 *
 * Coordinates are the cell's, from its centre. Term m < 8 is the product of the coordinates whose bits
 * are set in m. Term 8 + 3a + b is coordinate a squared, times coordinate b if that is another, and
 * term 17 + a is that square times both others. From 20 + 4a on comes its cube, times neither of the
 * others, the first, the second, and both.
 */
export const WIDTHS = { 1: 17, 3: 32 } as const;
export const SQUARES = 8;

/** Each term's powers of x, y and z. */
const POWERS = Array.from({ length: WIDTHS[3] }, (_, term): number[] => {
  if (term < SQUARES) return [0, 1, 2].map((axis) => (term >> axis) & 1);
  const [own, other] = [Math.floor((term - SQUARES) / 3), (term - SQUARES) % 3];
  if (term < 17) return [0, 1, 2].map((axis) => (axis === own ? 2 : Number(axis === other)));
  if (term < 20) return [0, 1, 2].map((axis) => (axis === term - 17 ? 2 : 1));
  const powers = [term & 1, (term >> 1) & 1];
  return powers.toSpliced((term - 20) >> 2, 0, 3);
});

/** For each axis, the terms that differ only in its power, in fours from power 0 up. −1 is none. */
export function linesOf(width: number): Int32Array[] {
  const own = POWERS.slice(0, width);
  return [0, 1, 2].map((axis) =>
    Int32Array.from(
      own
        .filter((powers) => powers[axis] === 0)
        .flatMap((powers) =>
          [0, 1, 2, 3].map((power) =>
            own.findIndex((other) => other.join() === powers.with(axis, power).join()),
          ),
        ),
    ),
  );
}

const LINES = { 17: linesOf(17), 32: linesOf(32) };

/** A polynomial on each element. A point's coordinates run from 0 to 1 across the element's cell. */
export class Polynomials {
  readonly terms: Float64Array;

  constructor(
    readonly width: keyof typeof LINES,
    terms: Float64Array | number = 1,
  ) {
    this.terms = typeof terms === "number" ? new Float64Array(width * terms) : terms;
  }

  valueAt(element: number, x: number, y: number, z: number): number {
    const p = this.terms;
    const at = this.width * element;
    const a = x - 0.5;
    const b = y - 0.5;
    const c = z - 0.5;
    const lower = p[at] + a * p[at + 1] + b * (p[at + 2] + a * p[at + 3]);
    const rise = p[at + 4] + a * p[at + 5] + b * (p[at + 6] + a * p[at + 7]);
    let alongX = p[at + 8] + b * p[at + 9] + c * p[at + 10];
    let alongY = p[at + 12] + a * p[at + 11] + c * p[at + 13];
    let alongZ = p[at + 16] + a * p[at + 14] + b * p[at + 15];
    if (this.width === 32) {
      alongX += b * c * p[at + 17] + a * bilinear(p, at + 20, b, c);
      alongY += a * c * p[at + 18] + b * bilinear(p, at + 24, a, c);
      alongZ += a * b * p[at + 19] + c * bilinear(p, at + 28, a, b);
    }
    return lower + c * rise + a * a * alongX + b * b * alongY + c * c * alongZ;
  }

  /** Writes the three derivatives at `points[from…]`, in the cell's coordinates, and then the value. */
  jetAt(element: number, points: Float64Array, from: number, out: Float64Array): void {
    const p = this.terms;
    const at = this.width * element;
    const a = points[from] - 0.5;
    const b = points[from + 1] - 0.5;
    const c = points[from + 2] - 0.5;
    const alongX = p[at + 8] + b * p[at + 9] + c * p[at + 10];
    const alongY = p[at + 12] + a * p[at + 11] + c * p[at + 13];
    const alongZ = p[at + 16] + a * p[at + 14] + b * p[at + 15];
    const aa = a * a;
    const bb = b * b;
    const cc = c * c;
    let x = p[at + 1] + b * p[at + 3] + c * (p[at + 5] + b * p[at + 7]);
    let y = p[at + 2] + a * p[at + 3] + c * (p[at + 6] + a * p[at + 7]);
    let z = bilinear(p, at + 4, a, b);
    let value = bilinear(p, at, a, b) + c * z + aa * alongX + bb * alongY + cc * alongZ;
    x += 2 * a * alongX + bb * p[at + 11] + cc * p[at + 14];
    y += 2 * b * alongY + aa * p[at + 9] + cc * p[at + 15];
    z += 2 * c * alongZ + aa * p[at + 10] + bb * p[at + 13];
    if (this.width === 32) {
      // What multiplies the two other coordinates, for each axis's square and cube together.
      const ofX = aa * (p[at + 17] + a * p[at + 23]);
      const ofY = bb * (p[at + 18] + b * p[at + 27]);
      const ofZ = cc * (p[at + 19] + c * p[at + 31]);
      const cubeX = a * bilinear(p, at + 20, b, c);
      const cubeY = b * bilinear(p, at + 24, a, c);
      const cubeZ = c * bilinear(p, at + 28, a, b);
      const twistX = b * c * p[at + 17];
      const twistY = a * c * p[at + 18];
      const twistZ = a * b * p[at + 19];
      value += aa * (twistX + cubeX) + bb * (twistY + cubeY) + cc * (twistZ + cubeZ);
      x += a * (2 * twistX + 3 * cubeX) + c * (ofY + cc * p[at + 29]) + b * (ofZ + bb * p[at + 25]);
      y += b * (2 * twistY + 3 * cubeY) + c * (ofX + cc * p[at + 30]) + a * (ofZ + aa * p[at + 21]);
      z += c * (2 * twistZ + 3 * cubeZ) + b * (ofX + bb * p[at + 26]) + a * (ofY + aa * p[at + 22]);
    }
    out[0] = x;
    out[1] = y;
    out[2] = z;
    out[3] = value;
  }

  /** A cubic's second derivative along an axis at a corner, in the cell's coordinates. */
  bendAt(element: number, axis: number, corner: number): number {
    const p = this.terms;
    const at = this.width * element;
    const one = axis === 0 ? 1 : 0;
    const two = axis === 2 ? 1 : 2;
    const a = ((corner >> axis) & 1) - 0.5;
    const b = ((corner >> one) & 1) - 0.5;
    const c = ((corner >> two) & 1) - 0.5;
    const squares = at + SQUARES + 3 * axis;
    const square =
      p[squares + axis] + b * p[squares + one] + c * (p[squares + two] + b * p[at + 17 + axis]);
    return 2 * square + 6 * a * bilinear(p, at + 20 + 4 * axis, b, c);
  }

  /** Rewrites a polynomial for another cell, whose coordinate t stands at `shift + ratio · t` on an axis. */
  move(element: number, axis: number, shift: number, ratio: number): void {
    const p = this.terms;
    const at = this.width * element;
    const lines = LINES[this.width][axis];
    const centre = shift + ratio / 2 - 0.5;
    for (let line = 0; line < lines.length; line += 4) {
      if (lines[line + 1] < 0) continue;
      const linear = p[at + lines[line + 1]];
      const square = lines[line + 2] < 0 ? 0 : p[at + lines[line + 2]];
      const cube = lines[line + 3] < 0 ? 0 : p[at + lines[line + 3]];
      p[at + lines[line]] += centre * (linear + centre * (square + centre * cube));
      p[at + lines[line + 1]] = ratio * (linear + centre * (2 * square + 3 * centre * cube));
      if (lines[line + 2] >= 0)
        p[at + lines[line + 2]] = ratio * ratio * (square + 3 * centre * cube);
      if (lines[line + 3] >= 0) p[at + lines[line + 3]] = ratio * ratio * ratio * cube;
    }
  }

  /** Turns the first polynomial into another's less itself. */
  subtractFrom(other: Polynomials, element: number): void {
    const { width, terms } = this;
    for (let term = 0; term < width; term++)
      terms[term] = other.terms[width * element + term] - terms[term];
  }

  copy(element: number, from: Polynomials, source: number): void {
    const { width, terms } = this;
    for (let term = 0; term < width; term++)
      terms[width * element + term] = from.terms[width * source + term];
  }
}

function bilinear(p: Float64Array, at: number, a: number, b: number): number {
  return p[at] + a * p[at + 1] + b * (p[at + 2] + a * p[at + 3]);
}
