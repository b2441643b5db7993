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
  | ({ readonly kind: "slice" } & Window)
  /** Zeros, with each operand added in its window. */
  | { readonly kind: "overlay"; readonly windows: readonly Window[] }
  | { readonly kind: "concat"; readonly axis: number }
  /** The axes are sorted, and absent from the result. */
  | { readonly kind: "reduce"; readonly fn: "add" | "max"; readonly axes: readonly number[] }
  /** An einsum of two operands; each label stands in at least two of the three lists. */
  | ({ readonly kind: "contract" } & Labels)
  /** (table [M, ...rest], indices [...I]) → [...I, ...rest] */
  | { readonly kind: "gather" }
  /** (updates [...I, ...rest], indices [...I]) → [M, ...rest], adding where indices repeat. */
  | { readonly kind: "scatter" }
  /** It acts on the last `rank` axes of its operands, which agree on the axes before. */
  | { readonly kind: "algorithm"; readonly name: Algorithm; readonly rank: number }
  | ({ readonly kind: "scan" } & Scan)
  /** One of a scan's results, by its position among the outputs of the body. */
  | { readonly kind: "result"; readonly index: number };

export type Algorithm = "cumsum" | "argsort" | "threefry" | "solve" | "cholesky";

/** For each axis, the position of the first element, and the distance to the next. */
export interface Window {
  readonly starts: readonly number[];
  readonly steps: readonly number[];
}

/**
 * The operands, like the body's inputs, are so many carries, so many scanned tensors, and then
 * constants. The body gives the next carries, and then what to stack.
 */
export interface Scan {
  readonly body: Graph;
  readonly carries: number;
  readonly scanned: number;
  readonly length: number;
  readonly reverse: boolean;
}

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

/** Whether an operation only shows its operand's elements in another order. */
export function isView({ kind }: Operation): boolean {
  return kind === "reshape" || kind === "broadcast" || kind === "transpose" || kind === "slice";
}

/** Where a window lies in an array with these strides. */
export function placeWindow(
  { starts, steps }: Window,
  strides: readonly number[],
): { offset: number; strides: number[] } {
  return {
    offset: starts.reduce((sum, start, axis) => sum + start * strides[axis], 0),
    strides: strides.map((stride, axis) => stride * steps[axis]),
  };
}
