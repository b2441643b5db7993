import { type Cut, cutOf } from "./polygons.ts";
import { CUBE, divide, type Polyhedron } from "./polyhedra.ts";

/** A part of a cell on which level sets are linear: a tetrahedron, or in a plane a triangle's prism. */
export interface Simplex {
  readonly faces: Polyhedron;
  /** For each of a, b, c and d of a linear function, the weights of the cell's eight corner values. */
  readonly weights: Float64Array;
}

/** Tags below this are taken by the cell's faces and those between its simplices. */
export const FIRST_FREE_TAG = 14;

/**
 * Five tetrahedra, or two prisms. Neighbours of opposite parity mirror each other, so their
 * diagonals meet and a level set is continuous from one to the next.
 */
export function simplicesOf(dimension: number, parity: number): readonly Simplex[] {
  return TABLE[dimension - 2][parity];
}

const TABLE = [2, 3].map((dimension) => [0, 1].map((parity) => divideCell(dimension, parity)));

function divideCell(dimension: number, parity: number): Simplex[] {
  const bit = (corner: number, axis: number): number => (corner >> axis) & 1;
  const axes = [0, 1, 2].slice(0, dimension);
  const corners = Array.from({ length: 2 ** dimension }, (_, corner) => corner);
  const isTip = (corner: number): boolean =>
    (bit(corner, 0) + bit(corner, 1) + bit(corner, 2)) % 2 === parity;
  let rest: Polyhedron | undefined = CUBE;
  const simplices = corners.filter(isTip).map((tip, number): Simplex => {
    const signs = [0, 1, 2].map((axis) => (axis < dimension ? 1 - 2 * bit(tip, axis) : 0));
    const far = axes.reduce((sum, axis) => sum + bit(tip, axis), 0);
    const cut = cutOf(signs[0], signs[1], signs[2], far - 1);
    const [faces, above] = divide(rest as Polyhedron, cut, 6 + 2 * number, 1e-12);
    rest = above;
    const weights = new Float64Array(32);
    weights[24 + tip] = 1 - far;
    for (const axis of axes) {
      weights[8 * axis + tip] = -signs[axis];
      weights[8 * axis + (tip ^ (1 << axis))] = signs[axis];
      weights[24 + (tip ^ (1 << axis))] = bit(tip, axis);
    }
    return { faces: faces as Polyhedron, weights };
  });
  if (!rest) return simplices;
  const weights = new Float64Array(32);
  for (const corner of corners.filter((each) => !isTip(each))) {
    const slopes = axes.map((axis) => bit(corner, axis) - 0.5);
    for (const axis of axes) weights[8 * axis + corner] = slopes[axis];
    weights[24 + corner] = 0.25 - (slopes[0] + slopes[1] + slopes[2]) / 2;
  }
  return [...simplices, { faces: rest, weights }];
}

/** Where the linear function through a level set's corner values is zero. */
export function cutThrough({ weights }: Simplex, levels: Float64Array): Cut {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let corner = 0; corner < 8; corner++) {
    a += weights[corner] * levels[corner];
    b += weights[8 + corner] * levels[corner];
    c += weights[16 + corner] * levels[corner];
    d += weights[24 + corner] * levels[corner];
  }
  return cutOf(a, b, c, d);
}
