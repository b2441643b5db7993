import type { Vec3 } from "@jumpcut/geometry";

/**
 * A symmetric seven-point operator on the interior nodes of a lattice. Vectors hold every node;
 * the operator reads their walls and never writes them.
 */
export interface Stencil {
  readonly shape: Vec3;
  /** For each axis, the conductance from a node to the next one. */
  readonly links: readonly Float64Array[];
  /** The sum of a node's six links, plus its reaction. */
  readonly diagonal: Float64Array;
}

/** Calls `visit` with the index of the wall node that starts each interior line along x. */
export function forEachLine(
  [nx, ny, nz]: Vec3,
  visit: (first: number, j: number, k: number) => void,
): void {
  for (let k = 1; k < nz - 1; k++) for (let j = 1; j < ny - 1; j++) visit(nx * (j + ny * k), j, k);
}

/** Writes the operator times `u`, for the line that starts at `first`, into `out` from `offset`. */
export function multiplyLine(
  { shape, links, diagonal }: Stencil,
  u: Float64Array,
  first: number,
  out: Float64Array,
  offset: number,
): void {
  const x = links[0];
  const y = links[1];
  const z = links[2];
  const row = shape[0] | 0;
  const plane = (row * shape[1]) | 0;
  for (let n = first + 1, end = first + row - 1, at = offset + 1; n < end; n++, at++) {
    const along = x[n - 1] * u[n - 1] + x[n] * u[n + 1];
    const across = y[n - row] * u[n - row] + y[n] * u[n + row];
    out[at] =
      diagonal[n] * u[n] - along - across - (z[n - plane] * u[n - plane] + z[n] * u[n + plane]);
  }
}

export function multiply(stencil: Stencil, u: Float64Array, out: Float64Array): void {
  forEachLine(stencil.shape, (first) => multiplyLine(stencil, u, first, out, first));
}

/** Adds `sign` times the sum of each interior node's links to `values`. */
export function addLinks({ shape, links }: Stencil, values: Float64Array, sign: number): void {
  const [x, y, z] = links;
  const [row, plane] = [shape[0], shape[0] * shape[1]];
  forEachLine(shape, (first) => {
    for (let n = first + 1; n < first + row - 1; n++) {
      values[n] += sign * (x[n - 1] + x[n] + y[n - row] + y[n] + z[n - plane] + z[n]);
    }
  });
}

/** Red–black sweeps smooth best in 3D when they overshoot a little (Yavneh, 1996). */
const OVERRELAXATION = 1.15;

/**
 * One red–black Gauss–Seidel sweep, starting with `colour` (0 or 1). The second colour follows one
 * plane behind the first, while that plane is still in the cache.
 */
export function relax(stencil: Stencil, u: Float64Array, rhs: Float64Array, colour: number): void {
  const last = stencil.shape[2] - 2;
  for (let k = 1; k <= last + 1; k++) {
    if (k <= last) relaxPlane(stencil, u, rhs, k, colour);
    if (k > 1) relaxPlane(stencil, u, rhs, k - 1, 1 - colour);
  }
}

function relaxPlane(
  { shape, links, diagonal }: Stencil,
  u: Float64Array,
  rhs: Float64Array,
  k: number,
  colour: number,
): void {
  const [x, y, z] = links;
  const row = shape[0] | 0;
  const plane = (row * shape[1]) | 0;
  for (let j = 1, height = shape[1] - 1; j < height; j++) {
    const first = (row * j + plane * k) | 0;
    for (let n = first + 1 + ((j + k + colour) & 1), end = first + row - 1; n < end; n += 2) {
      const along = x[n - 1] * u[n - 1] + x[n] * u[n + 1];
      const across = y[n - row] * u[n - row] + y[n] * u[n + row];
      const sum = rhs[n] + along + across + (z[n - plane] * u[n - plane] + z[n] * u[n + plane]);
      u[n] += OVERRELAXATION * (sum / diagonal[n] - u[n]);
    }
  }
}
