import { apply, type Primitive } from "../core/apply.ts";
import { promote } from "../core/dtype.ts";
import {
  broadcastShapes,
  checkAxis,
  checkShape,
  mismatch,
  offsetsOf,
  range,
  type Shape,
  sameShape,
  showShape,
  sizeOf,
  stridesOf,
} from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";

/** The interpreter's rule for an operation that only reads its operand in another order. */
export function strided(
  shape: Shape,
  strides: readonly number[],
  start = 0,
): Primitive["evaluate"] {
  return ([values], out) => {
    if (values.length === 1) return void out.fill(values[0]);
    if (sameShape(strides, stridesOf(shape)))
      return out.set(values.subarray(start, start + out.length));
    const offsets = offsetsOf(shape, strides, start);
    for (let i = 0; i < out.length; i++) out[i] = values[offsets[i]];
  };
}

const views = new WeakMap<Tensor, Map<string, Tensor>>();

/**
 * A traced tensor has each reshape and transpose only once. A loop that reads a row of one at each
 * turn then gathers all its gradient in one place, and not in a whole tensor for each turn.
 */
function sharedView(x: Tensor, primitive: Primitive): Tensor {
  if (!x.scope?.open) return apply([x], primitive);
  const known = views.get(x) ?? new Map<string, Tensor>();
  const key = `${JSON.stringify(primitive.operation)}${primitive.shape}`;
  const view = known.get(key) ?? apply([x], primitive);
  views.set(x, known.set(key, view));
  return view;
}

/** Gives the batch axis to the operands that lack it. */
export function batchAll(
  inputs: readonly Tensor[],
  batched: readonly boolean[],
  size: number,
): Tensor[] {
  return inputs.map((x, i) => (batched[i] ? x : broadcastTo(x, [size, ...x.shape])));
}

export function reshape(x: Tensor, wanted: Shape): Tensor {
  const from = x.shape;
  const open = Array.isArray(wanted) ? wanted.indexOf(-1) : -1;
  checkShape("reshape", open < 0 ? wanted : wanted.with(open, 1));
  const shape = open < 0 ? [...wanted] : wanted.with(open, Math.floor(x.size / -sizeOf(wanted)));
  if (sizeOf(shape) !== x.size) throw mismatch("reshape", [from, wanted], "differ in size");
  if (sameShape(from, shape)) return x;
  return sharedView(x, {
    operation: { kind: "reshape" },
    shape,
    dtype: x.dtype,
    evaluate: ([values], out) => out.set(values),
    reverse: (g) => [() => reshape(g, from)],
    batch: ([batched], _, size) => reshape(batched, [size, ...shape]),
  });
}

export function broadcastTo(x: Tensor, wanted: Shape): Tensor {
  if (sameShape(x.shape, wanted)) return x;
  checkShape("broadcastTo", wanted);
  const shape = broadcastShapes([x.shape, wanted]);
  if (!shape || !sameShape(shape, wanted)) {
    throw mismatch("broadcastTo", [x.shape, wanted], "do not broadcast");
  }
  const from = [...new Array(shape.length - x.shape.length).fill(1), ...x.shape];
  const grown = range(shape.length).filter((axis) => from[axis] !== shape[axis]);
  if (grown.length === 0) return reshape(x, from);
  return apply([reshape(x, from)], {
    operation: { kind: "broadcast" },
    shape,
    dtype: x.dtype,
    evaluate: strided(
      shape,
      stridesOf(from).map((stride, axis) => (from[axis] === 1 ? 0 : stride)),
    ),
    reverse: (g) => [() => g.sum(grown, { keepDims: true })],
    batch: ([batched], _, size) => broadcastTo(batched, [size, ...shape]),
  });
}

export function transpose(x: Tensor, order = range(x.shape.length).reverse() as Shape): Tensor {
  const axes = order.map((axis) => checkAxis("transpose", axis, x.shape));
  if (axes.length !== x.shape.length || new Set(axes).size !== axes.length) {
    throw new RangeError(
      `transpose: ${showShape(order)} does not order the axes of shape ${showShape(x.shape)}`,
    );
  }
  if (axes.every((axis, i) => axis === i)) return x;
  const shape = axes.map((axis) => x.shape[axis]);
  const strides = stridesOf(x.shape);
  return sharedView(x, {
    operation: { kind: "transpose", axes },
    shape,
    dtype: x.dtype,
    evaluate: strided(
      shape,
      axes.map((axis) => strides[axis]),
    ),
    reverse: (g) => [
      () =>
        transpose(
          g,
          axes.map((_, axis) => axes.indexOf(axis)),
        ),
    ],
    batch: ([batched]) => transpose(batched, [0, ...axes.map((axis) => axis + 1)]),
  });
}

/** Moves `count` neighbouring axes so that they start at `to`. */
export function moveAxis(x: Tensor, from: number, to: number, count = 1): Tensor {
  const axes = range(x.shape.length);
  axes.splice(to, 0, ...axes.splice(from, count));
  return transpose(x, axes);
}

/** Joins tensors along an axis that they have. */
export function concat(tensors: readonly Tensor[], along = 0): Tensor {
  if (tensors.length === 0) throw new RangeError("concat: needs at least one tensor");
  const first = tensors[0].shape;
  const axis = checkAxis("concat", along, first);
  for (const { shape } of tensors) {
    if (shape.length === first.length && sameShape(shape.with(axis, 0), first.with(axis, 0)))
      continue;
    throw mismatch("concat", [first, shape], `may differ only on axis ${axis}`);
  }
  const dtypes = tensors.map((x) => x.dtype);
  const dtype = dtypes.every((each) => each === "int32") ? "int32" : promote(dtypes);
  const parts = tensors.filter((x) => x.shape[axis] > 0).map((x) => x.astype(dtype));
  if (parts.length < 2) return parts[0] ?? tensors[0].astype(dtype);

  const starts = [0];
  for (const [i, part] of parts.entries()) starts.push(starts[i] + part.shape[axis]);
  const shape = first.with(axis, starts[parts.length]);
  const strides = stridesOf(shape);
  return apply(parts, {
    operation: { kind: "concat", axis },
    shape,
    dtype,
    evaluate: (inputs, out) => {
      for (const [i, values] of inputs.entries()) {
        const part = shape.with(axis, starts[i + 1] - starts[i]);
        const offsets = offsetsOf(part, strides, starts[i] * strides[axis]);
        for (let j = 0; j < values.length; j++) out[offsets[j]] = values[j];
      }
    },
    reverse: (g, inputs) => inputs.map((_, i) => () => g.slice(starts[i], starts[i + 1], axis)),
    batch: (inputs, batched, size) => concat(batchAll(inputs, batched, size), axis + 1),
  });
}

/** Joins tensors of one shape along a new axis. */
export function stack(tensors: readonly Tensor[], along = 0): Tensor {
  if (tensors.length === 0) throw new RangeError("stack: needs at least one tensor");
  const { shape } = tensors[0];
  const other = tensors.find((x) => !sameShape(x.shape, shape));
  if (other) throw mismatch("stack", [shape, other.shape], "must be equal");
  const axis = checkAxis("stack", along, shape, shape.length + 1);
  return concat(
    tensors.map((x) => reshape(x, shape.toSpliced(axis, 0, 1))),
    axis,
  );
}
