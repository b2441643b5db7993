import {
  type Body,
  type Box,
  type Field,
  indicesWith,
  type Lattice,
  pick,
} from "@jumpcut/geometry/internal";

/** A function of space whose gradient nobody needs. */
export type Values = (points: Float64Array) => Float64Array;

/** What is known in one material. Each function holds also a little past its surface. */
export interface MaterialView {
  readonly u: Field;
  /** The estimate of u minus the true solution. For an image it is NaN. */
  readonly error: Values;
  readonly exact?: Field;
}

export interface RegionView {
  /** Empty for the space that no region covers. */
  readonly name: string;
  /** What later regions leave of it. */
  readonly body: Body;
  /** Negative in that body. */
  readonly levelSet: Field;
  /** A void has none. */
  readonly material?: MaterialView;
}

/** What only the solution on an image has. */
export interface VoxelView {
  readonly centres: Lattice;
  /** Along it, u has a mean slope of 1. */
  readonly axis: number;
  labelsAt(points: Float64Array): Int32Array;
  /** μ∇u, which is 0 in a void. */
  fluxes(points: Float64Array): Float64Array;
}

/**
 * A solution region by region, whatever method found it. Points always have three coordinates,
 * with z = 0 in a plane problem.
 */
export interface View {
  readonly box: Box;
  readonly dimension: 2 | 3;
  /** The first is the background, over which the others lie. */
  readonly regions: readonly RegionView[];
  /** The index of each point's region. The surface between a material and a void is material. */
  regionsAt(points: Float64Array): Int32Array;
  /** The cells of an adaptive mesh: the lowest corner of each, and then the highest. */
  readonly cells?: () => Float64Array;
  readonly voxels?: VoxelView;
}

/** Evaluates each part at the points with its label, `width` numbers a point. Other points get NaN. */
export function byLabel<Part>(
  parts: readonly (Part | undefined)[],
  points: Float64Array,
  labels: Int32Array,
  evaluate: (part: Part, points: Float64Array, members: Int32Array) => Float64Array,
  width = 1,
): Float64Array {
  const merged = new Float64Array(width * labels.length).fill(Number.NaN);
  parts.forEach((part, label) => {
    const members = indicesWith(labels, label);
    if (!part || members.length === 0) return;
    const values = evaluate(part, pick(points, members), members);
    for (let i = 0; i < members.length; i++) {
      for (let c = 0; c < width; c++) merged[width * members[i] + c] = values[width * i + c];
    }
  });
  return merged;
}

/** Whether errors are measured against an exact solution, or estimated. */
export function errorKindOf({ regions }: View): "true" | "estimated" {
  return regions.some(({ material }) => material?.exact) ? "true" : "estimated";
}

/** A view's fields at some points, each worked out when it is first asked for. NaN marks a void. */
export class Sample {
  private readonly materials: readonly (MaterialView | undefined)[];
  private known?: Float64Array;

  constructor(
    view: View,
    readonly points: Float64Array,
    readonly regions: Int32Array = view.regionsAt(points),
  ) {
    this.materials = view.regions.map(({ material }) => material);
  }

  values(): Float64Array {
    this.known ??= byLabel(this.materials, this.points, this.regions, ({ u }, at) => u.values(at));
    return this.known;
  }

  gradients(): Float64Array {
    return byLabel(this.materials, this.points, this.regions, ({ u }, at) => u.gradients(at), 3);
  }

  /** u minus the exact solution, or without one the estimate of that. */
  errors(): Float64Array {
    return byLabel(this.materials, this.points, this.regions, ({ error, exact }, at, members) => {
      if (!exact) return error(at);
      const u = this.values();
      return exact.values(at).map((truth, i) => u[members[i]] - truth);
    });
  }
}
