import { indicesOf } from "@jumpcut/geometry/internal";
import type { GridData } from "../../solution/grid-data.ts";
import { BandedMatrix } from "./banded.ts";

/** 1, x, y, z and their six products. */
const TERMS = 10;
/** In cells: how far a fit looks, and how far past the nearest value, for three layers of nodes. */
const WIDEST = 6;
const DEPTH = 2.3;
/** A ghost is some ten times less accurate than a node, so it decides only where nodes are few. */
const GHOST_WEIGHT = 0.01;
/** Relative to the total weight. They hold at zero the terms that the values cannot decide. */
const SLOPE_RIDGE = 1e-12;
const CURVATURE_RIDGE = 1e-4;

interface Offset {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly length: number;
}

const SPAN = Array.from({ length: 2 * WIDEST + 1 }, (_, i) => i - WIDEST);
const NEAREST_FIRST: readonly Offset[] = SPAN.flatMap((z) =>
  SPAN.flatMap((y) => SPAN.map((x) => ({ x, y, z, length: Math.hypot(x, y, z) }))),
)
  .filter(({ length }) => length <= WIDEST)
  .sort((a, b) => a.length - b.length);

/** One side's value at any node: its own, or across the interface an extrapolation made on demand. */
export class SideValues {
  /** NaN where not extrapolated yet. */
  private readonly values: Float64Array;
  private readonly isGhost: Uint8Array;
  private readonly ghosts = new Map<number, number>();
  private readonly fit = new QuadraticFit();

  constructor(
    private readonly data: GridData,
    private readonly side: number,
  ) {
    const { sides, ghostNodes, ghostValues } = data;
    this.values = data.values.slice();
    for (let node = 0; node < sides.length; node++)
      if (sides[node] !== side) this.values[node] = Number.NaN;
    this.isGhost = new Uint8Array(sides.length);
    ghostNodes.forEach((node, ghost) => {
      if (sides[node] === side) return;
      this.isGhost[node] = 1;
      this.ghosts.set(node, ghostValues[ghost]);
    });
  }

  at(node: number): number {
    const value = this.values[node];
    if (!Number.isNaN(value)) return value;
    this.values[node] = this.extrapolate(node);
    return this.values[node];
  }

  /** The value at a node of the quadratic that best fits the side's values, the nearest most. */
  private extrapolate(node: number): number {
    const { shape, sides, values } = this.data;
    const [i, j, k] = indicesOf(this.data, node);
    // The terms are centred on a known node, so that those held at zero leave its value.
    let centre: Offset | undefined;
    let reach = WIDEST;
    this.fit.clear();
    for (const offset of NEAREST_FIRST) {
      const { x, y, z, length } = offset;
      if (length > reach) break;
      if (!(isIndex(i + x, shape[0]) && isIndex(j + y, shape[1]) && isIndex(k + z, shape[2])))
        continue;
      const other = node + x + shape[0] * (y + shape[1] * z);
      const isOwn = sides[other] === this.side;
      if (!isOwn && !this.isGhost[other]) continue;
      centre ??= offset;
      if (isOwn) reach = Math.min(reach, length + DEPTH);
      const weight = (isOwn ? 1 : GHOST_WEIGHT) / Math.max(1, length * length) ** 2;
      const value = isOwn ? values[other] : (this.ghosts.get(other) ?? 0);
      this.fit.add(x - centre.x, y - centre.y, z - centre.z, value, weight);
    }
    // A part that the grid does not see at all is carried along by what surrounds it.
    return centre ? this.fit.valueAt(-centre.x, -centre.y, -centre.z) : values[node];
  }
}

function isIndex(index: number, count: number): boolean {
  return index >= 0 && index < count;
}

/** Weighted least squares, by its normal equations. */
class QuadraticFit {
  private readonly matrix = new BandedMatrix(TERMS, TERMS - 1);
  private readonly moments = new Float64Array(TERMS);
  private readonly basis = new Float64Array(TERMS);
  private total = 0;

  clear(): void {
    this.matrix.clear();
    this.moments.fill(0);
    this.total = 0;
  }

  add(x: number, y: number, z: number, value: number, weight: number): void {
    const basis = this.basisAt(x, y, z);
    this.total += weight;
    for (let i = 0; i < TERMS; i++) {
      const weighted = weight * basis[i];
      if (weighted === 0) continue;
      this.moments[i] += weighted * value;
      for (let j = 0; j <= i; j++) this.matrix.add(i, j, weighted * basis[j]);
    }
  }

  /** Solves, which uses the fit up. */
  valueAt(x: number, y: number, z: number): number {
    const { matrix, moments } = this;
    for (let i = 1; i < TERMS; i++)
      matrix.add(i, i, this.total * (i < 4 ? SLOPE_RIDGE : CURVATURE_RIDGE));
    matrix.factor();
    matrix.solve(moments);
    return this.basisAt(x, y, z).reduce((sum, term, i) => sum + term * moments[i], 0);
  }

  private basisAt(x: number, y: number, z: number): Float64Array {
    const { basis } = this;
    basis[0] = 1;
    basis[1] = x;
    basis[2] = y;
    basis[3] = z;
    for (let i = 1, next = 4; i < 4; i++)
      for (let j = 1; j <= i; j++) basis[next++] = basis[i] * basis[j];
    return basis;
  }
}
