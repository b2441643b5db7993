import { byAxis, type Field, stridesOf } from "@jumpcut/geometry/internal";
import { lazyResult, type RunRecord, type SolveResult } from "../../result.ts";
import type { RegionView, View } from "../../solution/view.ts";
import { CUT_OFF, type VoxelData } from "../../solution/voxel-data.ts";
import { cellReader } from "./cells.ts";
import { cornerReader } from "./corners.ts";
import { modelOf } from "./model.ts";
import type { Reader, Voxels } from "./voxels.ts";

/** In voxels. A point as near to a face lies on it. */
const ON_FACE = 1e-9;

/** The solution on an image, as any other result. */
export function voxelResult(data: VoxelData, record: RunRecord): SolveResult {
  return lazyResult(() => {
    const field = new VoxelField(data);
    const model = modelOf(field.voxels, data.axis);
    const { box, dimension } = model;
    return {
      problem: { model, warnings: [] },
      representation: { voxels: data },
      view: { box, dimension, ...partsOf(field, data) },
    };
  }, record);
}

/** A region for each label, and then a void of all that is cut off. */
function partsOf(field: VoxelField, data: VoxelData): Omit<View, "box" | "dimension"> {
  const { shape, spacing, axis, labels, mu } = data;
  const regionsAt = (points: Float64Array): Int32Array =>
    field.kindsAt(points).map((kind) => Math.min(kind, labels.length));
  const u: Field = {
    values: (points) => field.values(points),
    gradients: (points) => field.gradients(points, false),
  };
  const error = (points: Float64Array): Float64Array =>
    new Float64Array(points.length / 3).fill(Number.NaN);
  const names = [...labels.map((label) => `label ${label}`), "cut off"];
  const regions = names.map((name, region): RegionView => {
    // It steps, as the voxels do.
    const levelSet: Field = {
      values: (points) => Float64Array.from(regionsAt(points), (own) => (own === region ? -1 : 1)),
      gradients: (points) => new Float64Array(points.length),
    };
    const material = mu[region] > 0 ? { u, error } : undefined;
    return { name, levelSet, body: { kind: "curved", levelSet }, material };
  });
  const inset = byAxis((own) => (own < 2 || shape[2] > 1 ? spacing[own] / 2 : 0));
  const centres = { min: inset, max: byAxis((own) => (2 * shape[own] - 1) * inset[own]) };
  return {
    regions,
    regionsAt,
    voxels: {
      centres: { box: centres, shape },
      axis,
      labelsAt: (points) => field.kindsAt(points).map((kind) => labels[kind % CUT_OFF]),
      fluxes: (points) => field.gradients(points, true),
    },
  };
}

/** Finds the voxels of points, and reads u in them. */
class VoxelField {
  readonly voxels: Voxels;
  private readonly kinds: Uint8Array;
  private readonly strides: readonly number[];
  private readonly read: Reader;
  /** Where the last point lies in its voxel. */
  private readonly local = new Float64Array(3);
  private readonly jet = new Float64Array(4);

  constructor({ shape, spacing, isPeriodic, axis, mu, kinds, values }: VoxelData) {
    this.kinds = new Uint8Array(kinds.buffer, kinds.byteOffset, shape[0] * shape[1] * shape[2]);
    const phaseOf = new Uint8Array(256).map((_, kind) => (mu[kind] > 0 ? kind + 1 : 0));
    const phases = new Uint8Array(this.kinds.length);
    for (let at = 0; at < phases.length; at++) phases[at] = phaseOf[this.kinds[at]];
    this.voxels = { shape, spacing, isPeriodic, phases, mu: Float64Array.of(0, ...mu) };
    this.strides = stridesOf({ shape });
    this.read =
      "cells" in values
        ? cellReader(this.voxels, axis, values.cells)
        : cornerReader(this.voxels, values);
  }

  kindsAt(points: Float64Array): Int32Array {
    const kinds = new Int32Array(points.length / 3);
    for (let i = 0; i < kinds.length; i++) kinds[i] = this.kinds[this.locate(points, i)];
    return kinds;
  }

  values(points: Float64Array): Float64Array {
    const values = new Float64Array(points.length / 3);
    for (let i = 0; i < values.length; i++)
      values[i] = this.readAt(points, i) > 0 ? this.jet[3] : Number.NaN;
    return values;
  }

  /** ∇u, or μ∇u. Both are 0 where nothing flows. */
  gradients(points: Float64Array, timesMu: boolean): Float64Array {
    const vectors = new Float64Array(points.length);
    for (let i = 0; 3 * i < points.length; i++) {
      const mu = this.readAt(points, i);
      for (let axis = 0; mu > 0 && axis < 3; axis++)
        vectors[3 * i + axis] = (timesMu ? mu : 1) * this.jet[axis];
    }
    return vectors;
  }

  /** Fills `jet` if the point's voxel carries a flow, and returns its μ, or else 0. */
  private readAt(points: Float64Array, i: number): number {
    const voxel = this.locate(points, i);
    const phase = this.voxels.phases[voxel];
    if (phase > 0) this.read(voxel, this.local, this.jet);
    return this.voxels.mu[phase];
  }

  /** A point on a face, an edge or a corner belongs to a voxel that carries a flow, if any there does. */
  private locate(points: Float64Array, i: number): number {
    const { local, strides } = this;
    const { shape, spacing, phases } = this.voxels;
    let voxel = 0;
    let faces = 0;
    for (let axis = 0; axis < 3; axis++) {
      const place = points[3 * i + axis] / spacing[axis];
      const index = Math.max(0, Math.min(shape[axis] - 1, Math.floor(place + ON_FACE)));
      local[axis] = place - index;
      if (index > 0 && local[axis] < ON_FACE) faces |= 1 << axis;
      voxel += index * strides[axis];
    }
    for (let back = 1; phases[voxel] === 0 && back <= faces; back++) {
      if (back & ~faces) continue;
      const other = voxel - (back & 1) - ((back >> 1) & 1) * strides[1] - (back >> 2) * strides[2];
      if (phases[other] === 0) continue;
      for (let axis = 0; axis < 3; axis++) local[axis] += (back >> axis) & 1;
      return other;
    }
    return voxel;
  }
}
