import type { DType, Values } from "../core/dtype.ts";
import type { Shape } from "../core/shape.ts";

/** Elementwise functions, with the meaning of their namesakes in Math. Comparisons give 0 or 1. */
export type MapFunction =
  | ("add" | "sub" | "mul" | "div" | "neg" | "abs" | "sqrt" | "floor" | "pow" | "max" | "min")
  | ("exp" | "expm1" | "log" | "log1p" | "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh")
  | ("asin" | "acos" | "atan" | "atan2" | "less" | "lessEqual" | "equal" | "where" | "copy");

export type Operation =
  | { readonly kind: "input"; readonly index: number }
  | { readonly kind: "constant"; readonly values: Values }
  /** All operands have the result's shape and dtype. */
  | { readonly kind: "map"; readonly fn: MapFunction }
  | { readonly kind: "cast" }
  | { readonly kind: "reshape" }
  /** The operand has the result's rank, and length 1 on the axes that grow. */
  | { readonly kind: "broadcast" }
  | { readonly kind: "transpose"; readonly axes: readonly number[] }
  | { readonly kind: "slice"; readonly axis: number; readonly start: number }
  | { readonly kind: "concat"; readonly axis: number }
  /** The axes are sorted, and absent from the result. */
  | { readonly kind: "reduce"; readonly fn: "add" | "max"; readonly axes: readonly number[] }
  /** An einsum of two operands; each label stands in at least two of the three lists. */
  | ({ readonly kind: "contract" } & Labels)
  /** (table [M, ...rest], indices [...I]) → [...I, ...rest] */
  | { readonly kind: "gather" }
  /** (updates [...I, ...rest], indices [...I]) → [M, ...rest], adding where indices repeat. */
  | { readonly kind: "scatter" };

export interface Labels {
  readonly left: readonly number[];
  readonly right: readonly number[];
  readonly out: readonly number[];
}

export interface Spec {
  readonly shape: Shape;
  readonly dtype: DType;
}

/** `inputs` are positions of earlier nodes. */
export type Node = Operation & Spec & { readonly inputs: readonly number[] };

/** A traced function as plain data: what every back end renders. */
export interface Graph {
  readonly nodes: readonly Node[];
  readonly outputs: readonly number[];
}
