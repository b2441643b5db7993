import type { Spec } from "../graph/graph.ts";
import { allocate, convertInto, type DType, type Values } from "./dtype.ts";
import { checkOptions } from "./options.ts";
import { checkShape, range, type Shape, showShape, sizeOf } from "./shape.ts";
import { Tensor } from "./tensor.ts";

export type TensorData = number | ArrayLike<number> | readonly TensorData[];

export interface DTypeOption {
  readonly dtype?: DType;
}

/** Takes ownership of `values`, with no copy and no check. */
export function wrap(values: Values, spec: Spec): Tensor {
  return new Tensor(spec, { values });
}

/**
 * A tensor with a copy of a number, nested arrays or a typed array. It is float64 unless told, by
 * `dtype` or by passing a Float32Array or an Int32Array.
 */
export function tensor(data: TensorData, options: DTypeOption & { shape?: Shape } = {}): Tensor {
  checkOptions("tensor", options, ["dtype", "shape"]);
  const dtype = options.dtype ?? dtypeOf(data);
  const shape: number[] = [];
  for (let item: unknown = data; isList(item); item = item[0]) shape.push(item.length);
  const values = allocate(dtype, sizeOf(shape));
  const exact =
    dtype === "int32" && dtypeOf(data) !== dtype ? new Float64Array(values.length) : values;
  copyNested(data, shape, exact, 0, "data");
  if (exact !== values) convertInto(values, exact);
  const result = wrap(values, { shape, dtype });
  if (!options.shape || options.shape.includes(-1)) return result.reshape(options.shape ?? shape);
  checkShape("tensor", options.shape);
  if (sizeOf(options.shape) === values.length)
    return wrap(values, { shape: [...options.shape], dtype });
  throw new RangeError(
    `tensor: ${values.length} values do not fill shape ${showShape(options.shape)}`,
  );
}

function dtypeOf(data: TensorData): DType {
  if (data instanceof Float32Array) return "float32";
  return data instanceof Int32Array ? "int32" : "float64";
}

function isList(item: unknown): item is ArrayLike<unknown> {
  return Array.isArray(item) || ArrayBuffer.isView(item);
}

function copyNested(item: unknown, shape: Shape, out: Values, start: number, path: string): void {
  if (shape.length === 0) {
    if (typeof item !== "number") throw new TypeError(`tensor: ${path} is not a number`);
    out[start] = item;
  } else if (!isList(item) || item.length !== shape[0]) {
    throw new RangeError(`tensor: ${path} must be a list of ${shape[0]}, like those before it`);
  } else if (ArrayBuffer.isView(item) && shape.length === 1) {
    out.set(item as ArrayLike<number>, start);
  } else {
    const rest = shape.slice(1);
    const stride = sizeOf(rest);
    for (let i = 0; i < item.length; i++) {
      const element = item[i];
      if (rest.length === 0 && typeof element === "number") out[start + i] = element;
      else copyNested(element, rest, out, start + i * stride, `${path}[${i}]`);
    }
  }
}

/** A tensor may stand for the options, and lends its dtype. */
function checkDType(operation: string, options: DTypeOption | undefined): void {
  if (!(options instanceof Tensor)) checkOptions(operation, options, ["dtype"]);
}

export function full(shape: Shape, value: number, options: DTypeOption = {}): Tensor {
  checkShape("full", shape);
  checkDType("full", options);
  return tensor(value, { dtype: options.dtype }).broadcastTo(shape);
}

export function zeros(shape: Shape, options?: DTypeOption): Tensor {
  return full(shape, 0, options);
}

export function ones(shape: Shape, options?: DTypeOption): Tensor {
  return full(shape, 1, options);
}

/** 0, 1, …, length − 1. */
export function arange(length: number, options?: DTypeOption): Tensor {
  checkShape("arange", [length]);
  checkDType("arange", options);
  const dtype = options?.dtype ?? "float64";
  const values = allocate(dtype, length);
  for (let i = 0; i < length; i++) values[i] = i;
  return wrap(values, { shape: [length], dtype });
}

/** `count` evenly spaced numbers, with both ends. */
export function linspace(start: number, end: number, count: number, options?: DTypeOption): Tensor {
  checkShape("linspace", [count]);
  checkDType("linspace", options);
  const fractions = range(count).map((i) => i / Math.max(count - 1, 1));
  return tensor(
    fractions.map((t) => start * (1 - t) + end * t),
    { dtype: options?.dtype },
  );
}

/** The identity matrix. */
export function eye(size: number, options?: DTypeOption): Tensor {
  const indices = arange(size, options);
  return indices.reshape([size, 1]).equal(indices);
}
