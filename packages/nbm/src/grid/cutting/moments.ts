import type { Polyhedron } from "./polyhedra.ts";

/**
 * All that an integral needs of a piece of a cell, in the cell's coordinates: its volume, its
 * centroid c, and the lower triangle L (xx, yx, yy, zx, zy, zz) whose L Lᵀ is its covariance. The
 * eight points c + L (±1, ±1, ±1) integrate quadratics exactly, and for a box are Gauss's.
 */
export const VOLUME = 0;
export const CENTROID = 1;
export const SPREAD = 4;
/** Where its simplices start and end in its `CutCell`. */
export const SIMPLICES = 10;
export const SHAPE_SIZE = 12;

const SIGMA = Math.sqrt(1 / 12);
export const WHOLE_CELL = [1, 0.5, 0.5, 0.5, SIGMA, 0, SIGMA, 0, 0, SIGMA, 0, 0];

/** Appends the moments of some polyhedra, taken together. */
export function pushMoments(polyhedra: readonly Polyhedron[], out: number[]): void {
  // Sums are taken about a point of the piece, so that a small one loses no digits.
  const [ox, oy, oz] = polyhedra[0][0].polygon;
  let volume = 0;
  let x = 0;
  let y = 0;
  let z = 0;
  let xx = 0;
  let yx = 0;
  let yy = 0;
  let zx = 0;
  let zy = 0;
  let zz = 0;
  for (const faces of polyhedra) {
    const apex = faces[0].polygon;
    const px = apex[0] - ox;
    const py = apex[1] - oy;
    const pz = apex[2] - oz;
    for (let face = 1; face < faces.length; face++) {
      const { polygon } = faces[face];
      const ax = polygon[0] - apex[0];
      const ay = polygon[1] - apex[1];
      const az = polygon[2] - apex[2];
      for (let at = 3; at + 3 < polygon.length; at += 3) {
        const bx = polygon[at] - apex[0];
        const by = polygon[at + 1] - apex[1];
        const bz = polygon[at + 2] - apex[2];
        const cx = polygon[at + 3] - apex[0];
        const cy = polygon[at + 4] - apex[1];
        const cz = polygon[at + 5] - apex[2];
        const v =
          (ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)) / 6;
        // The tetrahedron's centroid from its apex, and from the origin of the sums.
        const mx = (ax + bx + cx) / 4;
        const my = (ay + by + cy) / 4;
        const mz = (az + bz + cz) / 4;
        const gx = px + mx;
        const gy = py + my;
        const gz = pz + mz;
        volume += v;
        x += v * gx;
        y += v * gy;
        z += v * gz;
        xx += v * (gx * gx + (ax * ax + bx * bx + cx * cx - 4 * mx * mx) / 20);
        yx += v * (gy * gx + (ay * ax + by * bx + cy * cx - 4 * my * mx) / 20);
        yy += v * (gy * gy + (ay * ay + by * by + cy * cy - 4 * my * my) / 20);
        zx += v * (gz * gx + (az * ax + bz * bx + cz * cx - 4 * mz * mx) / 20);
        zy += v * (gz * gy + (az * ay + bz * by + cz * cy - 4 * mz * my) / 20);
        zz += v * (gz * gz + (az * az + bz * bz + cz * cz - 4 * mz * mz) / 20);
      }
    }
  }
  volume = Math.max(volume, 1e-40);
  [x, y, z] = [x / volume, y / volume, z / volume];
  const root = (variance: number): number => Math.sqrt(Math.max(variance, 1e-20));
  const l0 = root(xx / volume - x * x);
  const l1 = (yx / volume - y * x) / l0;
  const l2 = root(yy / volume - y * y - l1 * l1);
  const l3 = (zx / volume - z * x) / l0;
  const l4 = (zy / volume - z * y - l3 * l1) / l2;
  const l5 = root(zz / volume - z * z - l3 * l3 - l4 * l4);
  out.push(volume, ox + x, oy + y, oz + z, l0, l1, l2, l3, l4, l5);
}

/** The variance along an axis of the shape at `at`. */
export function varianceOf(shapes: Float64Array, at: number, axis: number): number {
  const row = at + SPREAD + (axis * (axis + 1)) / 2;
  let sum = 0;
  for (let column = 0; column <= axis; column++) sum += shapes[row + column] ** 2;
  return sum;
}

/** Writes the eight points of the shape at `at`. Each weighs an eighth of its volume. */
export function pointsOf(shapes: Float64Array, at: number, out: Float64Array): void {
  const l = at + SPREAD;
  for (let point = 0; point < 8; point++) {
    const a = point & 1 ? 1 : -1;
    const b = point & 2 ? 1 : -1;
    const c = point & 4 ? 1 : -1;
    out[3 * point] = shapes[at + CENTROID] + a * shapes[l];
    out[3 * point + 1] = shapes[at + CENTROID + 1] + a * shapes[l + 1] + b * shapes[l + 2];
    out[3 * point + 2] =
      shapes[at + CENTROID + 2] + a * shapes[l + 3] + b * shapes[l + 4] + c * shapes[l + 5];
  }
}
