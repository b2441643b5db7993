// A slice reads a window of a tensor. An overlay is its transpose, and adds parts into windows.

import { apply } from "../core/apply.ts";
import { full } from "../core/create.ts";
import {
  checkAxes,
  checkAxis,
  offsetsOf,
  range,
  type Shape,
  sameShape,
  showShape,
  stridesOf,
} from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { placeWindow, type Window } from "../graph/graph.ts";
import { batchAll, concat, reshape, strided } from "./layout.ts";
import type { Axes } from "./reduce.ts";

/** Some values, and the window that they belong in. */
export interface Part {
  readonly values: Tensor;
  readonly window: Window;
}

function whole(shape: Shape): Window {
  return { starts: shape.map(() => 0), steps: shape.map(() => 1) };
}

function withBatchAxis({ starts, steps }: Window): Window {
  return { starts: [0, ...starts], steps: [1, ...steps] };
}

function read(x: Tensor, window: Window, shape: Shape): Tensor {
  const { starts, steps } = window;
  if (sameShape(x.shape, shape) && steps.every((step) => step === 1)) return x;
  // A slice of a slice is one slice, so that its gradient is one part.
  const outer = x.origin?.primitive.operation;
  if (x.origin && outer?.kind === "slice") {
    const joined = {
      starts: starts.map((start, axis) => outer.starts[axis] + start * outer.steps[axis]),
      steps: steps.map((step, axis) => step * outer.steps[axis]),
    };
    return read(x.origin.inputs[0], joined, shape);
  }
  const { offset, strides } = placeWindow(window, stridesOf(x.shape));
  return apply([x], {
    operation: { kind: "slice", starts, steps },
    shape,
    dtype: x.dtype,
    evaluate: strided(shape, strides, offset),
    reverse: (values) => [() => ({ values, window })],
    batch: ([batched], _, size) => read(batched, withBatchAxis(window), [size, ...shape]),
  });
}

export function slice(
  x: Tensor,
  first: number,
  last: number | undefined,
  along: number,
  step = 1,
): Tensor {
  const axis = checkAxis("slice", along, x.shape);
  if (!Number.isInteger(step) || step === 0)
    throw new RangeError(`slice: the step must be a whole number other than 0, but is ${step}`);
  const length = x.shape[axis];
  const fromEnd = (i: number): number => (i < 0 ? i + length : i);
  const start = fromEnd(first);
  const end = last === undefined ? (step > 0 ? length : -1) : fromEnd(last);
  const [low, high] = step > 0 ? [start, end] : [end + 1, start + 1];
  if (![low, high].every(Number.isInteger) || low < 0 || low > high || high > length) {
    throw new RangeError(
      `slice: ${first} to ${last ?? end} is not within axis ${axis} of shape ${showShape(x.shape)}`,
    );
  }
  const count = Math.ceil((high - low) / Math.abs(step));
  const { starts, steps } = whole(x.shape);
  const window = {
    starts: starts.with(axis, start),
    steps: steps.with(axis, count > 1 ? step : 1),
  };
  return read(x, window, x.shape.with(axis, count));
}

export function at(x: Tensor, index: number, along: number): Tensor {
  const axis = checkAxis("at", along, x.shape);
  const one = slice(x, index, index === -1 ? undefined : index + 1, axis);
  return reshape(one, x.shape.toSpliced(axis, 1));
}

export function flip(x: Tensor, axes?: Axes): Tensor {
  return checkAxes("flip", x.shape, axes).reduce(
    (y, axis) => (y.shape[axis] > 1 ? slice(y, -1, undefined, axis, -1) : y),
    x,
  );
}

/** How many elements to put before and after, on every axis or on each. */
export type Padding = number | readonly (readonly [before: number, after: number])[];

export function pad(x: Tensor, padding: Padding, value = 0): Tensor {
  const widths = typeof padding === "number" ? x.shape.map(() => [padding, padding]) : padding;
  const isPair = (pair: readonly number[]): boolean =>
    pair?.length === 2 && pair.every((n) => Number.isInteger(n) && n >= 0);
  if (!Array.isArray(widths) || widths.length !== x.shape.length || !widths.every(isPair)) {
    throw new RangeError(
      `pad: needs a whole number, or [before, after] for each axis of shape ${showShape(x.shape)}, ` +
        `but got ${JSON.stringify(padding)}`,
    );
  }
  return range(widths.length).reduceRight((y, axis) => {
    const [before, after] = widths[axis].map((n: number) => full(y.shape.with(axis, n), value, y));
    return concat([before, y, after], axis);
  }, x);
}

/** Zeros, with each part added in its window. The work is in proportion to the parts' sizes. */
export function overlay(all: readonly Part[], shape: Shape): Tensor {
  const parts = all.filter(({ values }) => values.size > 0);
  if (parts.length === 0) return full(shape, 0, all[0].values);
  const joined = byConcatenation(parts, shape);
  if (joined) return joined;
  const windows = parts.map(({ window }) => window);
  const shapes = parts.map(({ values }) => values.shape);
  return apply(
    parts.map(({ values }) => values),
    {
      operation: { kind: "overlay", windows },
      shape,
      dtype: parts[0].values.dtype,
      evaluate: (inputs, out) => {
        for (const [i, values] of inputs.entries()) {
          const { offset, strides } = placeWindow(windows[i], stridesOf(shape));
          const offsets = offsetsOf(shapes[i], strides, offset);
          for (let j = 0; j < values.length; j++) out[offsets[j]] += values[j];
        }
      },
      reverse: (g) => windows.map((window, i) => () => read(g, window, shapes[i])),
      batch: (inputs, batched, size) =>
        overlay(
          batchAll(inputs, batched, size).map((values, i) => ({
            values,
            window: withBatchAxis(windows[i]),
          })),
          [size, ...shape],
        ),
    },
  );
}

/**
 * Parts that are cut along one short axis leave the rows whole. As a sum of concatenations, they
 * then fuse with what reads them.
 */
function byConcatenation(parts: readonly Part[], shape: Shape): Tensor | undefined {
  const cut = range(shape.length).filter((axis) =>
    parts.some(({ values }) => values.shape[axis] < shape[axis]),
  );
  const [axis] = cut;
  const hasSteps = parts.some(({ window }) => window.steps.some((step) => step !== 1));
  if (hasSteps || cut.length !== 1 || shape[axis] === Math.max(...shape)) return undefined;

  const gap = (length: number): Tensor => full(shape.with(axis, length), 0, parts[0].values);
  const layers: { end: number; pieces: Tensor[] }[] = [];
  for (const { values, window } of parts.toSorted(
    (a, b) => a.window.starts[axis] - b.window.starts[axis],
  )) {
    const start = window.starts[axis];
    const layer = layers.find(({ end }) => end <= start) ?? { end: 0, pieces: [] };
    if (layer.end === 0) layers.push(layer);
    layer.pieces.push(gap(start - layer.end), values);
    layer.end = start + values.shape[axis];
  }
  return layers
    .map(({ end, pieces }) => concat([...pieces, gap(shape[axis] - end)], axis))
    .reduce((sum, layer) => sum.add(layer));
}
