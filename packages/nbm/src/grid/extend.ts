import { indicesOf } from "@jumpcut/geometry/internal";
import { BandedMatrix } from "./banded.ts";
import type { GridData } from "./interpolate.ts";

/** 1, x, y, z and their six products. */
const TERMS = 10;
/** A fit widens, up to this many nodes to each side, until it has this many values. */
const WIDEST = 5;
const ENOUGH = 24;
/** Relative to the total weight. They hold at zero the terms that the values cannot decide. */
const SLOPE_RIDGE = 1e-13;
const CURVATURE_RIDGE = 1e-3;

/** One side's value at any node: its own, a ghost, or past those an extrapolation, made on demand. */
export class SideValues {
  /** NaN where not extrapolated yet. */
  private readonly values: Float64Array;
  private readonly known: Uint8Array;
  private readonly matrix = new BandedMatrix(TERMS, TERMS - 1);
  private readonly basis = new Float64Array(TERMS);

  constructor(
    private readonly data: GridData,
    side: number,
  ) {
    const { sides, ghostNodes, ghostValues } = data;
    this.values = data.values.slice();
    this.known = new Uint8Array(sides.length);
    for (let node = 0; node < sides.length; node++) {
      if (sides[node] === side) this.known[node] = 1;
      else this.values[node] = Number.NaN;
    }
    ghostNodes.forEach((node, ghost) => {
      if (sides[node] === side) return;
      this.values[node] = ghostValues[ghost];
      this.known[node] = 1;
    });
  }

  at(node: number): number {
    const value = this.values[node];
    if (!Number.isNaN(value)) return value;
    this.values[node] = this.extrapolate(node);
    return this.values[node];
  }

  /** The value at a node of the quadratic that best fits the known values, the nearest most. */
  private extrapolate(node: number): number {
    let near = this.knownNear(node, 2);
    for (let radius = 3; radius <= WIDEST && near.length < 4 * ENOUGH; radius++) {
      near = this.knownNear(node, radius);
    }
    // A part that the grid does not see at all is carried along by what surrounds it.
    if (near.length === 0) return this.data.values[node];

    const { matrix } = this;
    const moments = new Float64Array(TERMS);
    matrix.clear();
    let total = 0;
    // The terms are centred on a known node, so that those held at zero leave its value.
    const nearest = nearestIn(near);
    const [x0, y0, z0] = near.slice(nearest, nearest + 3);
    for (let at = 0; at < near.length; at += 4) {
      const weight = 1 / squaredLength(near, at) ** 2;
      const basis = this.basisAt(near[at] - x0, near[at + 1] - y0, near[at + 2] - z0);
      total += weight;
      for (let i = 0; i < TERMS; i++) {
        moments[i] += weight * basis[i] * near[at + 3];
        for (let j = 0; j <= i; j++) matrix.add(i, j, weight * basis[i] * basis[j]);
      }
    }
    for (let i = 1; i < TERMS; i++)
      matrix.add(i, i, total * (i < 4 ? SLOPE_RIDGE : CURVATURE_RIDGE));
    matrix.factor();
    matrix.solve(moments);
    return this.basisAt(-x0, -y0, -z0).reduce((sum, term, i) => sum + term * moments[i], 0);
  }

  /** The offset and the value, four numbers in all, of each known node within `radius`. */
  private knownNear(node: number, radius: number): number[] {
    const [nx, ny, nz] = this.data.shape;
    const [i, j, k] = indicesOf(this.data, node);
    const near: number[] = [];
    for (let z = Math.max(-radius, -k); z <= radius && k + z < nz; z++) {
      for (let y = Math.max(-radius, -j); y <= radius && j + y < ny; y++) {
        for (let x = Math.max(-radius, -i); x <= radius && i + x < nx; x++) {
          const other = node + x + nx * (y + ny * z);
          if (this.known[other]) near.push(x, y, z, this.values[other]);
        }
      }
    }
    return near;
  }

  private basisAt(x: number, y: number, z: number): Float64Array {
    this.basis.set([1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z]);
    return this.basis;
  }
}

function squaredLength(near: readonly number[], at: number): number {
  return near[at] ** 2 + near[at + 1] ** 2 + near[at + 2] ** 2;
}

function nearestIn(near: readonly number[]): number {
  let nearest = 0;
  for (let at = 4; at < near.length; at += 4) {
    if (squaredLength(near, at) < squaredLength(near, nearest)) nearest = at;
  }
  return nearest;
}
