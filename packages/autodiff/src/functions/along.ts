// NumPy's functions along an axis, composed from the primitives.

import { arange, ones } from "../core/create.ts";
import { promote } from "../core/dtype.ts";
import { together } from "../core/evaluate.ts";
import { checkOptions } from "../core/options.ts";
import { checkAxes, checkAxis, range, showShape, sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { runningSums, sortingOrder } from "../primitives/algorithms.ts";
import { where } from "../primitives/elementwise.ts";
import { concat, moveAxis } from "../primitives/layout.ts";
import type { Axes, ReduceOptions } from "../primitives/reduce.ts";

const asFloats = (x: Tensor): Tensor => x.astype(promote([x.dtype]));

/** The tensor and its axis; with no axis, all its elements in a line. */
function lineOf(operation: string, x: Tensor, axis: number | undefined): [Tensor, number] {
  return axis === undefined ? [x.reshape([x.size]), 0] : [x, checkAxis(operation, axis, x.shape)];
}

/** Applies a function of the last axis along another one. */
function along(x: Tensor, axis: number, fn: (lines: Tensor) => Tensor): Tensor {
  const last = x.shape.length - 1;
  return moveAxis(fn(moveAxis(x, axis, last)), last, axis);
}

export function cumsum(x: Tensor, axis?: number): Tensor {
  return along(...lineOf("cumsum", asFloats(x), axis), runningSums);
}

export function argsort(x: Tensor, axis: number): Tensor {
  return along(asFloats(x), checkAxis("argsort", axis, x.shape), sortingOrder);
}

export function sort(x: Tensor, axis: number): Tensor {
  return along(x, checkAxis("sort", axis, x.shape), (lines) => {
    if (x.size === 0) return lines;
    const batch = lines.shape.with(-1, 1);
    const starts = arange(sizeOf(batch))
      .mul(x.size / sizeOf(batch))
      .reshape(batch);
    return lines.reshape([-1]).gather(argsort(lines, -1).add(starts));
  });
}

/** The first position of the largest or the smallest element, or as in NumPy of the first NaN. */
export function argExtreme(name: "argmax" | "argmin", given: Tensor, along?: number): Tensor {
  const [x, axis] = lineOf(name, given, along);
  const length = x.shape[axis];
  if (length === 0)
    throw new RangeError(`${name}: shape ${showShape(given.shape)} has no element to take`);
  return together(() =>
    firstOf(x, x[name === "argmax" ? "max" : "min"](axis, { keepDims: true }), axis),
  );
}

function firstOf(x: Tensor, extreme: Tensor, axis: number): Tensor {
  const length = x.shape[axis];
  const isHit = x.equal(extreme).add(x.notEqual(x));
  const dtype = length <= 2 ** 24 ? isHit.dtype : "float64";
  const positions = arange(length, { dtype }).reshape(x.shape.map((n, i) => (i === axis ? n : 1)));
  return where(isHit, positions, length).min(axis).astype("int32");
}

/** Multiplies one half by the other until one is left, so its gradient holds at zeros too. */
export function prod(x: Tensor, along?: Axes, options?: ReduceOptions): Tensor {
  checkOptions("prod", options, ["keepDims"]);
  const axes = checkAxes("prod", x.shape, along);
  const product = axes.reduce((factors, axis) => {
    let rest = factors.shape[axis] === 0 ? ones(factors.shape.with(axis, 1), factors) : factors;
    while (rest.shape[axis] > 1) {
      const half = rest.shape[axis] >> 1;
      const pairs = rest.slice(0, half, axis).mul(rest.slice(half, 2 * half, axis));
      rest = concat([pairs, rest.slice(2 * half, undefined, axis)], axis);
    }
    return rest;
  }, asFloats(x));
  const others = range(x.shape.length).filter((axis) => !axes.includes(axis));
  return options?.keepDims ? product : product.reshape(others.map((axis) => x.shape[axis]));
}
