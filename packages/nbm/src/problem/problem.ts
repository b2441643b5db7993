import type { Field, Grid, Mesh, VoxelImage } from "@jumpcut/geometry/internal";

/** A number, or a formula in the constants and parameters. */
export type NumberInput = number | string;

/** A number, a formula in x, y and z, a function of them, or a field that evaluates batches. */
export type FieldInput = number | string | ((x: number, y: number, z: number) => number) | Field;

/** Like a `FieldInput`, but a formula may use u, and so may a function that names four arguments. */
export type StateInput =
  | number
  | string
  | ((x: number, y: number, z: number, u: number) => number)
  | Field;

/** Like a `FieldInput`, but formulas and functions also get the unit normal. */
export type SurfaceInput =
  | number
  | string
  | ((x: number, y: number, z: number, nx: number, ny: number, nz: number) => number)
  | Field;

/** Like a `SurfaceInput`, but a formula may use u, and so may a function that names it. */
export type FluxInput =
  | number
  | string
  | ((x: number, y: number, z: number, nx: number, ny: number, nz: number, u: number) => number)
  | Field;

/** A formula or function of the place, the solution, its gradient and μ. */
export type IntegrandInput =
  | number
  | string
  | ((
      x: number,
      y: number,
      z: number,
      u: number,
      ux: number,
      uy: number,
      uz: number,
      mu: number,
    ) => number)
  | Field;

/** Scale about the origin, then rotate, then translate. */
export interface PlacementInput {
  readonly scale?: NumberInput;
  /** About an axis through the origin, by the right-hand rule. A 2D problem needs no `axis`. */
  readonly rotate?: { readonly axis?: readonly NumberInput[]; readonly degrees: NumberInput };
  readonly translate?: readonly NumberInput[];
}

/** The voxels of an image that have some labels. It starts at the origin. */
export interface ImageShape {
  readonly image: string | VoxelImage;
  readonly labels: readonly number[];
  /** A voxel's side, or its sides along the axes. Default: what the file states, or else 1. */
  readonly spacing?: NumberInput | readonly number[];
}

export type PlacedShape = PlacementInput &
  (
    | { readonly mesh: string | Mesh; readonly object?: string; readonly resolution?: number }
    | { readonly sdf: string | Grid }
    | ImageShape
    | {
        readonly box: {
          readonly min: readonly NumberInput[];
          readonly max: readonly NumberInput[];
        };
      }
    | { readonly union: readonly ShapeInput[] }
    | { readonly intersection: readonly ShapeInput[] }
    | { readonly difference: readonly ShapeInput[] }
  );

/** A level set that is negative inside, a file, a box, or a set operation. */
export type ShapeInput = Exclude<FieldInput, number> | PlacedShape;

/** One material's equation: k u + nonlinear(u) − ∇·(mu ∇u) = f. */
export interface SideInput {
  /** Positive; 1 by default. */
  readonly mu?: StateInput;
  /** 0 by default. */
  readonly k?: FieldInput;
  /** 0 by default, or derived from `exact`. */
  readonly f?: FieldInput;
  /** A formula in u, x, y and z. */
  readonly nonlinear?: string | ((x: number, y: number, z: number, u: number) => number);
  /** The true solution, for deriving data and measuring errors. The solver never reads it. */
  readonly exact?: FieldInput;
}

/** With n out of the material, mu ∂ₙu = transfer · (ambient − u) + flux. */
export interface FluxCondition {
  readonly flux?: FluxInput;
  readonly transfer?: SurfaceInput;
  readonly ambient?: SurfaceInput;
}

export type SurfaceCondition =
  | "insulated"
  | { readonly value: SurfaceInput }
  | FluxCondition
  /** u is one unknown number on the surface, and this much flows in. */
  | { readonly total: NumberInput };

export type WallCondition =
  | Exclude<SurfaceCondition, { readonly total: NumberInput }>
  | "periodic"
  /** u at the upper wall is u at the lower one plus this. */
  | { readonly periodic: NumberInput }
  | "open"
  /** The material goes on for ever, and u minus this decays. */
  | { readonly open: FieldInput };

/** A material; or, with `surface`, a void, which is not solved. */
export interface RegionInput extends SideInput {
  readonly name: string;
  /** Without one, the region fills the box. */
  readonly shape?: ShapeInput;
  /** The condition where materials meet the void. */
  readonly surface?: SurfaceCondition;
}

/** With n from a to b: u_b − u_a = value + resistance · mu_a ∂ₙu_a, and the jump of mu ∂ₙu is flux. */
export interface ContactInput {
  /** The names of two materials, a and b. */
  readonly between: readonly string[];
  readonly value?: SurfaceInput;
  readonly resistance?: SurfaceInput;
  readonly flux?: SurfaceInput;
}

export type WallName =
  | "xmin"
  | "xmax"
  | "ymin"
  | "ymax"
  | "zmin"
  | "zmax"
  | "x"
  | "y"
  | "z"
  | "others";

export type OutputInput =
  | { readonly at: readonly NumberInput[] }
  /** What flows into the materials through a wall or a void's surface. */
  | { readonly flow: string }
  | ({ readonly in?: string; readonly on?: string } & (
      | { readonly mean: IntegrandInput }
      | { readonly integral: IntegrandInput }
      | { readonly max: IntegrandInput }
      | { readonly min: IntegrandInput }
    ));

/** An elliptic problem: the object that a problem file holds. */
export interface Problem {
  /** The box, with two or three numbers a corner. It may be left out when files or boxes bound the shapes. */
  readonly domain?: {
    readonly min: readonly number[];
    readonly max: readonly number[];
    /** With two numbers a corner: x is the radius, and y the axis. */
    readonly axisymmetric?: boolean;
  };
  /** Numbers that may be varied, for use in constants and formulas. */
  readonly parameters?: Readonly<Record<string, number>>;
  /** Names for formulas. Each may use those before it. */
  readonly constants?: Readonly<Record<string, number | string>>;
  /** A later one covers earlier ones. */
  readonly regions?: readonly RegionInput[];
  /** Those that are not listed are perfect. */
  readonly contacts?: readonly ContactInput[];
  /** With `inside`, `outside` and `jump`, a shorthand for two regions and their contact. */
  readonly interface?: ShapeInput;
  readonly inside?: SideInput;
  readonly outside?: SideInput;
  /** Outside minus inside: of u (`value`), and of mu ∂ₙu (`flux`). */
  readonly jump?: { readonly value?: SurfaceInput; readonly flux?: SurfaceInput };
  /** The value of u on all walls, if there is no `walls`. */
  readonly boundary?: FieldInput;
  readonly walls?: { readonly [Name in WallName]?: WallCondition };
  /** Each adds strength · δ(x − at) to f. */
  readonly sources?: readonly {
    readonly at: readonly NumberInput[];
    readonly strength: NumberInput;
  }[];
  readonly outputs?: Readonly<Record<string, OutputInput>>;
  /** Options for `solve`. */
  readonly solver?: Readonly<Record<string, unknown>>;
}

export function isField(value: unknown): value is Field {
  const { values, gradients } = (value ?? {}) as Partial<Field>;
  return typeof values === "function" && typeof gradients === "function";
}

export function isPlaced(shape: ShapeInput | undefined): shape is PlacedShape {
  return typeof shape === "object" && !isField(shape);
}
