import { byAxis, type Vec3 } from "../box.ts";
import { type Field, type FieldSource, field } from "../fields/field.ts";
import { InputError } from "../input/error.ts";

/** A rigid motion, with a change of units: scale about the origin, then rotate, then translate. */
export interface Placement {
  readonly scale?: number;
  /** About an axis through the origin, by the right-hand rule. */
  readonly rotate?: { readonly axis: Vec3; readonly degrees: number };
  readonly translate?: Vec3;
}

/** Moves a level set. A signed distance stays one. */
export function transform(source: FieldSource, placement: Placement): Field {
  const levelSet = field(source);
  const { scale, rotation } = resolve(placement);
  const { inverse, back } = inverseOf(placement);
  return {
    values: (points) => levelSet.values(mapPoints(points, inverse, back)).map((phi) => phi * scale),
    gradients: (points) =>
      mapPoints(levelSet.gradients(mapPoints(points, inverse, back)), rotation, [0, 0, 0]),
  };
}

/** The point that lands on p is inverse · p + back. */
export function inverseOf(placement: Placement): { inverse: Vec3[]; back: Vec3 } {
  const { scale, rotation, shift } = resolve(placement);
  const inverse = rotation.map((_, row) => byAxis((column) => rotation[column][row] / scale));
  return { inverse, back: byAxis((row) => -dot(inverse[row], shift, 0)) };
}

/** Moves points, given as xyzxyz…. */
export function placePoints(points: Float64Array, placement: Placement): Float64Array {
  const { scale, rotation, shift } = resolve(placement);
  const matrix = rotation.map((row) => byAxis((column) => scale * row[column]));
  return mapPoints(points, matrix, shift);
}

function resolve(placement: Placement): { scale: number; rotation: Vec3[]; shift: Vec3 } {
  const { scale = 1, rotate = { axis: [0, 0, 1], degrees: 0 }, translate = [0, 0, 0] } = placement;
  if (!(scale > 0)) throw new InputError(`scale must be positive, but is ${scale}`);
  const length = Math.hypot(...rotate.axis);
  if (length === 0) throw new InputError("the axis of a rotation must not be zero");
  if (![scale, length, rotate.degrees, ...translate].every(Number.isFinite)) {
    throw new InputError("scale, rotate and translate must hold finite numbers");
  }
  const n = byAxis((axis) => rotate.axis[axis] / length);
  const angle = (rotate.degrees * Math.PI) / 180;
  // Quarter turns are exact, so that faces stay parallel to the walls.
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)].map((value) =>
    rotate.degrees % 90 === 0 ? Math.round(value) : value,
  );
  // Rodrigues: R = cos θ · I + sin θ · [n]ₓ + (1 − cos θ) · n nᵀ
  const rest: Vec3[] = [
    [cos, -sin * n[2], sin * n[1]],
    [sin * n[2], cos, -sin * n[0]],
    [-sin * n[1], sin * n[0], cos],
  ];
  const rotation = rest.map((row, i) => byAxis((j) => row[j] + (1 - cos) * n[i] * n[j]));
  return { scale, rotation, shift: translate };
}

function mapPoints(points: Float64Array, matrix: readonly Vec3[], shift: Vec3): Float64Array {
  const mapped = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let row = 0; row < 3; row++) mapped[at + row] = dot(matrix[row], points, at) + shift[row];
  }
  return mapped;
}

function dot(row: Vec3, points: ArrayLike<number>, at: number): number {
  return row[0] * points[at] + row[1] * points[at + 1] + row[2] * points[at + 2];
}
