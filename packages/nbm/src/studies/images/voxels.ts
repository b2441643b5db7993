import { stridesOf, type Vec3 } from "@jumpcut/geometry/internal";
import type { VoxelValues } from "../../solution/voxel-data.ts";

/** An image as a conductor. */
export interface Voxels {
  readonly shape: Vec3;
  readonly spacing: Vec3;
  /** For each voxel, with x fastest, its place in `mu`. Phase 0 does not conduct. */
  readonly phases: Uint8Array;
  readonly mu: Float64Array;
  /** If not, two opposite faces are held, and the others are insulated. */
  readonly isPeriodic: boolean;
}

/** The voxels that can carry a flow along an axis, and one voxel of each piece that they form. */
export interface Paths extends Voxels {
  readonly seeds: readonly number[];
}

interface SchemeControls {
  /** By how much the residual must fall, at a low contrast. */
  readonly reduction: number;
  readonly threads: number;
  readonly onCycle: (residual: number) => Promise<void>;
  readonly keepsValues: boolean;
}

export interface SchemeAnswer {
  /** The mean of μ∇u along each axis. Between held faces only the driven one counts. */
  readonly fluxes: readonly number[];
  readonly unknowns: number;
  readonly values?: VoxelValues;
}

/** Solves for a mean slope of 1 along an axis. */
export type Scheme = (
  paths: Paths,
  axis: number,
  controls: SchemeControls,
) => Promise<SchemeAnswer>;

/** Writes ∇u and then u, at a place in a voxel whose coordinates run from 0 to 1. */
export type Reader = (voxel: number, local: Float64Array, jet: Float64Array) => void;

/** The largest μ over the least that conducts. */
export function contrastOf({ mu }: Voxels): number {
  const conducting = mu.subarray(1);
  return Math.max(...conducting, 0) / Math.min(...conducting);
}

/** The voxels of one layer across an axis. */
export function layerOf(shape: Vec3, axis: number, index: number): Int32Array {
  const stride = stridesOf({ shape })[axis];
  const count = (shape[0] * shape[1] * shape[2]) / shape[axis];
  return new Int32Array(count).map(
    (_, i) => (i % stride) + stride * (index + shape[axis] * Math.floor(i / stride)),
  );
}
