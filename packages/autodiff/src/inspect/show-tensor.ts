import type { Values } from "../core/dtype.ts";
import { evaluate, isPendingView } from "../core/evaluate.ts";
import { range, showShape, stridesOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import type { Spec } from "../graph/graph.ts";

/** A tensor with more elements shows only the ends of its long axes. */
const FULL_SIZE = 200;
const EDGE = 3;

export function showSpec({ dtype, shape }: Spec): string {
  return `${dtype}${showShape(shape)}`;
}

/** Six significant digits; integers in full. */
export function showNumber(value: number): string {
  return String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(6)));
}

/** The dtype and shape, and then the numbers in aligned rows. Printing does no arithmetic, and never throws. */
export function showTensor(tensor: Tensor): string {
  if (isAtHand(tensor)) evaluate([tensor]);
  const { values, scope, origin, shape } = tensor;
  if (values) return `${showSpec(tensor)}${shape.length > 1 ? "\n" : " "}${rows(tensor, values)}`;
  if (scope) return `${showSpec(tensor)} (traced by ${scope.transform})`;
  return `${showSpec(tensor)} (${origin ? "not computed yet" : "on the GPU"})`;
}

/** Whether it has values, or is a view of a tensor that has. */
function isAtHand(tensor: Tensor): boolean {
  let source = tensor;
  while (source.origin && isPendingView(source)) [source] = source.origin.inputs;
  return source.values !== undefined;
}

function rows({ shape, size }: Tensor, values: Values): string {
  const strides = stridesOf(shape);
  let width = 0;
  const write = (axis: number, start: number): string => {
    if (axis === shape.length) {
      const text = showNumber(values[start]);
      if (shape.length > 1) width = Math.max(width, text.length);
      return text.padStart(width);
    }
    const length = shape[axis];
    const abridged = size > FULL_SIZE && length > 2 * EDGE;
    const shown = abridged ? [...range(EDGE), ...range(EDGE, length - EDGE)] : range(length);
    const parts = shown.map((index) => write(axis + 1, start + index * strides[axis]));
    if (abridged) parts.splice(EDGE, 0, "…");
    const breaks = "\n".repeat(shape.length - axis - 1);
    return `[${parts.join(`,${breaks}${" ".repeat(breaks ? axis + 1 : 1)}`)}]`;
  };
  if (size === 0) return "[]";
  // The first pass finds the width of the columns.
  write(0, 0);
  return write(0, 0);
}
