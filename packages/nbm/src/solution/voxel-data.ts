import type { Vec3 } from "@jumpcut/geometry";

/** u at the corners of voxels, with x fastest. A plane has one layer of them. */
export interface CornerValues {
  readonly nodes: Float64Array;
  /**
   * Voxels that meet only at an edge or a corner do not share their value there. Those that differ
   * from `nodes` are listed, as 8 · voxel + corner, in rising order.
   */
  readonly splitCorners: Int32Array;
  readonly splitValues: Float64Array;
}

/** `cells` is u less the driven coordinate, at the centre of each voxel that carries a flow. */
export type VoxelValues = { readonly cells: Float64Array } | CornerValues;

/** An image, and u in it for a mean slope of 1 along one axis, as plain data. */
export interface VoxelData {
  readonly shape: Vec3;
  readonly spacing: Vec3;
  readonly isPeriodic: boolean;
  readonly axis: number;
  /** Those that the image has, and the μ of each. */
  readonly labels: readonly number[];
  readonly mu: readonly number[];
  /** A byte for each voxel, four to a word: its place in `labels`, plus `CUT_OFF` if it is. */
  readonly kinds: Int32Array;
  readonly values: VoxelValues;
}

/** Marks a voxel that conducts, but lies on no way through the image. */
export const CUT_OFF = 128;
