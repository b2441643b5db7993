import type { Field, ShapeSource } from "@jumpcut/geometry/internal";

/** A number, a formula in x, y and z, a function of them, or a field that evaluates batches. */
export type FieldInput = number | string | ((x: number, y: number, z: number) => number) | Field;

/** Like a `FieldInput`, but formulas and functions also get the unit normal. */
export type JumpInput =
  | number
  | string
  | ((x: number, y: number, z: number, nx: number, ny: number, nz: number) => number);

/** One side's equation: k u + nonlinear(u) − ∇·(mu ∇u) = f. */
export interface SideInput {
  /** Positive; 1 by default. */
  readonly mu?: FieldInput;
  /** 0 by default. */
  readonly k?: FieldInput;
  /** 0 by default, or derived from `exact`. */
  readonly f?: FieldInput;
  /** A formula in u, x, y and z. */
  readonly nonlinear?: string;
  /** The true solution, for deriving data and measuring errors. The solver never reads it. */
  readonly exact?: FieldInput;
}

/** An elliptic interface problem: the object that a problem file holds. */
export interface Problem {
  /** The box. It may be left out when the interface is a file. */
  readonly domain?: { readonly min: readonly number[]; readonly max: readonly number[] };
  /** A level set, negative inside, or a file that holds the shape. */
  readonly interface?: Exclude<FieldInput, number> | ShapeSource;
  /** Names for formulas. Each may use those before it. */
  readonly constants?: Readonly<Record<string, number | string>>;
  readonly inside?: SideInput;
  readonly outside?: SideInput;
  /** Outside minus inside: of u (`value`), and of mu ∂ₙu (`flux`). */
  readonly jump?: { readonly value?: JumpInput; readonly flux?: JumpInput };
  /** The value of u on the walls. */
  readonly boundary?: FieldInput;
  /** Options for `solve`. */
  readonly solver?: Readonly<Record<string, unknown>>;
}
