import { apply } from "../core/apply.ts";
import { promote } from "../core/dtype.ts";
import { checkOptions } from "../core/options.ts";
import { checkAxes, offsetsOf, range, showShape, sizeOf, stridesOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";

export type Axes = number | readonly number[];

export interface ReduceOptions {
  /** Leaves the reduced axes in place, with length 1. */
  readonly keepDims?: boolean;
}

type Reduction = (x: Tensor, axes?: Axes, options?: ReduceOptions) => Tensor;

/** `reverse` gets `g` and the result with the reduced axes kept. */
function reduction(
  name: "sum" | "max",
  identity: number,
  combine: (a: number, b: number) => number,
  reverse: (g: Tensor, x: Tensor, y: Tensor, axes: Axes) => Tensor,
): Reduction {
  const call: Reduction = (x, along, options) => {
    checkOptions(name, options, ["keepDims"]);
    const from = x.shape;
    const axes = checkAxes(name, from, along);
    const others = range(from.length).filter((axis) => !axes.includes(axis));
    const shape = others.map((axis) => from[axis]);
    const kept = from.map((length, axis) => (axes.includes(axis) ? 1 : length));
    if (name === "max" && axes.some((axis) => from[axis] === 0)) {
      throw new RangeError(`max: shape ${showShape(from)} has no element to take`);
    }
    const strides = stridesOf(from);
    const walk = (list: number[]): Int32Array =>
      offsetsOf(
        list.map((axis) => from[axis]),
        list.map((axis) => strides[axis]),
      );
    const dtype = promote([x.dtype]);
    const result = apply([x.astype(dtype)], {
      operation: { kind: "reduce", fn: name === "sum" ? "add" : "max", axes },
      shape,
      dtype,
      work: x.size,
      evaluate: ([values], out) => {
        const [outer, inner] = [walk(others), walk(axes)];
        for (let i = 0; i < out.length; i++) {
          let total = identity;
          for (let j = 0; j < inner.length; j++)
            total = combine(total, values[outer[i] + inner[j]]);
          out[i] = total;
        }
      },
      reverse: (g, [input], y) => [() => reverse(g.reshape(kept), input, y.reshape(kept), axes)],
      batch: ([batched]) =>
        call(
          batched,
          axes.map((axis) => axis + 1),
        ),
    });
    return options?.keepDims ? result.reshape(kept) : result;
  };
  return call;
}

export const sum = reduction(
  "sum",
  0,
  (a, b) => a + b,
  (g, x) => g.broadcastTo(x.shape),
);

// Ties share the gradient.
export const max = reduction("max", Number.NEGATIVE_INFINITY, Math.max, (g, x, y, axes) => {
  const hits = x.equal(y);
  return hits.mul(g.div(hits.sum(axes, { keepDims: true })));
});

export function mean(x: Tensor, axes?: Axes, options?: ReduceOptions): Tensor {
  const count = sizeOf(checkAxes("mean", x.shape, axes).map((axis) => x.shape[axis]));
  if (count === 0)
    throw new RangeError(`mean: shape ${showShape(x.shape)} has no element to average`);
  return sum(x, axes, options).div(count);
}
