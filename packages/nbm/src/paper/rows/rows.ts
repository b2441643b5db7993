import type { BySide } from "../../problem/sides.ts";
import type { Sparse } from "./lists.ts";

/**
 * Sparse affine rows over distinct points: row i is Σ coefficients[e] · u(columns[e]) − targets[i]
 * for e from starts[i] up to starts[i + 1]. Columns count inside points, then outside points.
 */
export interface Rows extends Sparse {
  readonly points: BySide<Float64Array>;
  readonly targets: Float64Array;
}

/** The centre lies on a wall, and the row is u − g. */
export const WALL = 0;
/** The cell and its six neighbours' centres lie on one side: the plain seven-point row. */
export const UNCUT = 1;
/** The interface crosses the cell or its stencil. */
export const CUT = 2;

/** The parts of cells that lie on one side. */
export interface Parts {
  /** The row of each part. */
  readonly rows: Int32Array;
  readonly centroids: Float64Array;
  readonly volumes: Float64Array;
}

/** One balance for each cell, divided by its diagonal (Jacobi scaling). */
export interface CellRows extends Rows {
  /** `WALL`, `UNCUT` or `CUT`. */
  readonly kinds: Uint8Array;
  /** The side of each cell's centre: `INSIDE` or `OUTSIDE`. */
  readonly sides: Uint8Array;
  /** What each row was divided by; 1 on the walls. */
  readonly diagonals: Float64Array;
  /** A nonlinear term adds volume · N(u(centroid)) / diagonal to the row of each part. */
  readonly parts: BySide<Parts>;
  /**
   * Where neural extrapolation needs ∂ₙu of each side; empty under regression. These columns
   * follow those of `points`: inside derivatives, then outside derivatives.
   */
  readonly derivatives: BySide<{ readonly points: Float64Array; readonly normals: Float64Array }>;
}

/** The side whose normal derivative carries values across: of the smaller μ, or of the larger. */
export type Bias = "slow" | "fast";

export interface RowOptions {
  /** "slow" by default. */
  readonly bias?: Bias;
  /**
   * Where that derivative comes from: a fit to nearby nodes (the paper's Approach I, and the
   * default), or columns of its own that the caller fills (Approach II).
   */
  readonly extrapolation?: "regression" | "neural";
}
