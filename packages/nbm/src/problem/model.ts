import type { Body, Bounds, Box, Field, Vec3 } from "@jumpcut/geometry/internal";
import type { Parsed } from "./names.ts";

/** Places at which to evaluate, with whatever else is known there. */
export interface Samples {
  readonly points: Float64Array;
  /** On a surface: out of the material, or from a contact's first region to its second. */
  readonly normals?: Float64Array;
  readonly u?: Float64Array;
  /** On a wall: the index of the material, which values derived from `exact` otherwise look up. */
  readonly material?: number;
}

/** Something that a problem states. */
export interface Written {
  /** The formula or the function itself, unless it was derived. It tells what a parameter leaves alone. */
  readonly source?: Parsed;
}

/** A coefficient, a source or a condition's data. A bad value throws an `InputError`. */
export interface Datum extends Written {
  /** Its place in the problem, such as `regions.1.mu`. */
  readonly key: string;
  values(at: Samples): Float64Array;
  /** Its derivative by u, if it depends on u. */
  readonly slopes?: (at: Samples) => Float64Array;
  /** Its value, if that is the same everywhere. */
  readonly constant?: number;
  /** Only a formula in x, y and z alone has them. */
  readonly bounds?: Bounds;
}

/**
 * A part of a material in which k u + nonlinear(u) − ∇·(μ∇u) = f has smooth data. A material has
 * several where its formulas hold comparisons, and each gets the formulas' own branch.
 */
export interface Zone {
  /** The zones of a material cover all space, and do not overlap. */
  readonly condition: Body;
  readonly mu: Datum;
  readonly k: Datum;
  readonly f: Datum;
  readonly nonlinear?: Datum;
}

/** What holds where a material ends. With n out of the material, μ∂ₙu is what flows in. */
export type Condition =
  | { readonly kind: "insulated" }
  | { readonly kind: "value"; readonly value: Datum }
  /** μ∂ₙu = transfer · (ambient − u) + flux. What was left out is the constant 0. */
  | {
      readonly kind: "flux";
      readonly flux: Datum;
      readonly transfer: Datum;
      readonly ambient: Datum;
    }
  | { readonly kind: "total"; readonly total: number }
  /** Both walls of the axis hold it. */
  | { readonly kind: "periodic"; readonly offset: number }
  | { readonly kind: "open"; readonly value: Datum };

interface Named {
  readonly name: string;
  /** Its place in the problem, such as `regions.1`. */
  readonly key: string;
}

export interface Material extends Named {
  readonly body: Body;
  readonly zones: readonly Zone[];
}

export interface Void extends Named {
  readonly body: Body;
  readonly surface: Condition;
}

export type Region = Material | Void;

/** With n from a to b: u_b − u_a = value + resistance · μ_a∂ₙu_a, and μ_b∂ₙu_b − μ_a∂ₙu_a = flux. */
export interface Contact {
  readonly key: string;
  /** Indices of two materials. */
  readonly between: readonly [a: number, b: number];
  readonly value: Datum;
  readonly resistance: Datum;
  readonly flux: Datum;
  /** Made from `jump` or `exact`, so its sides need not meet. */
  readonly isImplied?: boolean;
}

export interface Source {
  readonly key: string;
  readonly at: Vec3;
  readonly strength: number;
}

/** A wall is numbered 2 · axis, plus 1 for the upper one. */
export const WALL_NAMES = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"] as const;

/** Some walls, or the surface of the void with that index. */
export type Boundary = { readonly walls: readonly number[] } | { readonly region: number };

/** A formula in u, ux, uy, uz, mu, x, y and z. */
export interface Integrand extends Written {
  readonly usesGradient: boolean;
  /** Each row of `rows` is x, y, z, u, ux, uy, uz, mu. */
  values(rows: Float64Array): Float64Array;
  /** The derivatives by all eight, for each row. */
  partials(rows: Float64Array): Float64Array;
}

export interface Reduction extends Named {
  readonly kind: "mean" | "integral" | "max" | "min";
  readonly integrand: Integrand;
  /** The index of a material. With neither this nor `on`, all materials count. */
  readonly in?: number;
  readonly on?: Boundary;
}

export type Output =
  | (Named & { readonly kind: "at"; readonly at: Vec3 })
  | (Named & { readonly kind: "flow"; readonly through: Boundary })
  | Reduction;

/**
 * Any problem, checked, and all that a solver may know of it. A plane or axisymmetric problem is a
 * 3D one that does not depend on z: its points have z = 0, and its box runs from z = 0 to z = 0.
 */
export interface Model {
  readonly box: Box;
  readonly dimension: 2 | 3;
  /** Whether x is a radius. */
  readonly axisymmetric: boolean;
  /** A later one covers earlier ones. The first fills all space, if need be as a nameless void. */
  readonly regions: readonly Region[];
  readonly contacts: readonly Contact[];
  /** Two for each axis. One that has no condition is undefined, and no material may touch it. */
  readonly walls: readonly (Condition | undefined)[];
  readonly sources: readonly Source[];
  readonly outputs: readonly Output[];
  /** One for each parameter. */
  readonly variations?: () => readonly Variation[];
}

/** The models beside one, at a little more and a little less of a parameter. */
export interface Variation {
  readonly name: string;
  /** The size of the parameter. */
  readonly scale: number;
  /** One is missing where its problem would not be valid. Their meshes have only their frames. */
  readonly sides: readonly { readonly step: number; readonly model: Model }[];
}

/** The exact solution is kept apart from the model, so that no solver can read it. */
export interface PosedProblem {
  readonly model: Model;
  /** For each region; present only if every material has one. */
  readonly exact?: readonly (Field | undefined)[];
  readonly warnings: readonly string[];
}

export function isMaterial(region: Region): region is Material {
  return "zones" in region;
}

/** Whether μ depends on u anywhere, whether a flux does, and whether anything does. */
export function nonlinearityOf({ regions, walls }: Model): Record<"mu" | "flux" | "any", boolean> {
  const zones = regions.flatMap((region) => (isMaterial(region) ? region.zones : []));
  const conditions = [
    ...walls,
    ...regions.map((each) => (isMaterial(each) ? undefined : each.surface)),
  ];
  const mu = zones.some((zone) => zone.mu.slopes);
  const flux = conditions.some((condition) => condition?.kind === "flux" && condition.flux.slopes);
  return { mu, flux, any: mu || flux || zones.some((zone) => zone.nonlinear) };
}

export function constantDatum(key: string, constant: number): Datum {
  return {
    key,
    source: constant,
    constant,
    values: ({ points }) => new Float64Array(points.length / 3).fill(constant),
  };
}
