import { type Factors, Functionals, Workspace } from "@jumpcut/autodiff/internal";
import { linesOf, type Polynomials, WIDTHS } from "./polynomials.ts";

/** Trilinear elements, or cubic ones. */
export type Order = 1 | 3;

/** Along one axis, for a cell's two ends: the hats, and the cubics that vanish at both and bend as a hat. */
const HATS = [
  [1, -1, 0, 0],
  [0, 1, 0, 0],
];
const BENDS = [
  [0, -1 / 3, 1 / 2, -1 / 6],
  [0, -1 / 6, 0, 1 / 6],
];

/**
 * An element's functions. The first eight are trilinear, and weigh the values at its corners. A cubic
 * element has eight more for each axis, which weigh the second derivative along it at each corner, as
 * a cubic spline's do. Together they span the serendipity space, which holds all cubics.
 */
export class Basis {
  readonly size: number;
  readonly width: Polynomials["width"];
  /** Sums that may be under way at once. */
  readonly squares: Functionals;
  readonly loads: Functionals;
  readonly flows: Functionals;

  private static readonly known = new Map<string, Basis>();

  /** Each is made once, and keeps its few hundred kilobytes of the engine's heap. */
  static of(order: Order, dimension: number): Basis {
    const key = `${order} ${dimension}`;
    const basis = Basis.known.get(key) ?? new Basis(order, dimension);
    Basis.known.set(key, basis);
    return basis;
  }

  private constructor(
    readonly order: Order,
    dimension: number,
  ) {
    this.size = order === 1 ? 8 : 32;
    this.width = WIDTHS[order];
    const factors = Array.from(
      { length: this.size },
      (_, own): Factors =>
        [0, 1, 2].map((axis) => {
          const isBent = own >> 3 === axis + 1;
          // Nothing varies along the z of a plane problem, whose corners are one in pairs.
          if (axis >= dimension) return [isBent ? 0 : 0.5, 0, 0, 0];
          return (isBent ? BENDS : HATS)[(own >> axis) & 1];
        }),
    );
    const workspace = new Workspace();
    this.squares = new Functionals(workspace, factors);
    this.loads = new Functionals(workspace, factors);
    this.flows = new Functionals(workspace, factors);
  }

  /** Writes the polynomial that has these weights, which it uses up. */
  expand(weights: Float64Array, out: Polynomials, element: number): void {
    const { terms } = out;
    const at = out.width * element;
    for (let first = 0; first < this.size; first += 8) fromCorners(weights, first);
    for (let term = 0; term < out.width; term++) terms[at + term] = term < 8 ? weights[term] : 0;
    for (let axis = 0; this.order === 3 && axis < 3; axis++) {
      const lines = CUBIC_LINES[axis];
      for (let line = 0; line < lines.length; line += 4) {
        if (lines[line + 3] < 0) continue;
        // A second derivative of m + n t is that of (t² − ¼)(m/2 + n t/6).
        const square = weights[8 + 8 * axis + lines[line]] / 2;
        const cube = weights[8 + 8 * axis + lines[line + 1]] / 6;
        terms[at + lines[line]] -= square / 4;
        terms[at + lines[line + 1]] -= cube / 4;
        terms[at + lines[line + 2]] = square;
        terms[at + lines[line + 3]] = cube;
      }
    }
  }
}

const CUBIC_LINES = linesOf(WIDTHS[3]);

/** Turns eight corner values into the terms of the trilinear function through them, in place. */
function fromCorners(values: Float64Array, at: number): void {
  for (let bit = 1; bit < 8; bit *= 2) {
    for (let low = at; low < at + 8; low++) {
      if (low & bit) continue;
      const below = values[low];
      const above = values[low + bit];
      values[low] = (below + above) / 2;
      values[low + bit] = above - below;
    }
  }
}

/** Writes the values of a cell's eight trilinear functions at (x, y, z), in the cell's coordinates. */
export function hatsAt(x: number, y: number, z: number, out: Float64Array): void {
  for (let corner = 0; corner < 8; corner++)
    out[corner] = (corner & 1 ? x : 1 - x) * (corner & 2 ? y : 1 - y) * (corner & 4 ? z : 1 - z);
}
