import { argExtreme, argsort, cumsum, prod, sort } from "../functions/along.ts";
import { erf } from "../functions/erf.ts";
import type { Spec } from "../graph/graph.ts";
import { showTensor } from "../inspect/show-tensor.ts";
import { matmul } from "../primitives/contract.ts";
import * as map from "../primitives/elementwise.ts";
import { gather, type Indices } from "../primitives/indexing.ts";
import { broadcastTo, reshape, transpose } from "../primitives/layout.ts";
import { type Axes, max, mean, type ReduceOptions, sum } from "../primitives/reduce.ts";
import { at, flip, type Padding, pad, slice } from "../primitives/windows.ts";
import { type Primitive, type Scope, valuesOf } from "./apply.ts";
import type { DType, Values } from "./dtype.ts";
import { type Shape, showShape, sizeOf } from "./shape.ts";

/** A plain number takes the dtype of the tensor beside it. */
export type Operand = Tensor | number;

export type NestedNumbers = number | NestedNumbers[];

interface Contents {
  readonly values?: Values;
  readonly origin?: Tensor["origin"];
  readonly scope?: Scope;
}

let count = 0;

/** An immutable array of numbers, with NumPy's names and broadcasting. Make one with `tensor`. */
export class Tensor {
  readonly shape: Shape;
  readonly dtype: DType;
  /** @internal Rises with each tensor made, so it orders a graph. */
  readonly id: number = count++;
  /** @internal */
  values?: Values;
  /** @internal How to compute this tensor, while it has no values. */
  origin?: { readonly primitive: Primitive; readonly inputs: readonly Tensor[] };
  /** @internal The innermost transform on whose variables it depends. */
  readonly scope?: Scope;

  /** @internal */
  constructor(spec: Spec, contents: Contents) {
    this.shape = spec.shape;
    this.dtype = spec.dtype;
    this.values = contents.values;
    this.origin = contents.origin;
    this.scope = contents.scope;
  }

  /** The number of elements. */
  get size(): number { return sizeOf(this.shape); }

  /** A copy of the elements, in row-major order. */
  data(): Values { return valuesOf(this).slice(); }

  /** The only element. */
  item(): number {
    if (this.size === 1) return valuesOf(this)[0];
    throw new RangeError(`item: needs one element, but the shape is ${showShape(this.shape)}`);
  }

  /** The elements as nested arrays. */
  toArray(): NestedNumbers {
    const values = valuesOf(this);
    let next = 0;
    const nest = (axis: number): NestedNumbers =>
      axis === this.shape.length
        ? values[next++]
        : Array.from({ length: this.shape[axis] }, () => nest(axis + 1));
    return nest(0);
  }

  /** The dtype, the shape and the numbers, abridged when there are many. */
  toString(): string { return showTensor(this); }

  /** @internal What console.log shows in Node. */
  [Symbol.for("nodejs.util.inspect.custom")](): string { return showTensor(this); }

  /** Stops `x + 1` and `x < 0`, which would silently give text or NaN. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return this.toString();
    throw new TypeError("JavaScript operators do not work on tensors: use add, less, … or item()");
  }

  add(other: Operand): Tensor { return map.add(this, other); }
  sub(other: Operand): Tensor { return map.sub(this, other); }
  mul(other: Operand): Tensor { return map.mul(this, other); }
  div(other: Operand): Tensor { return map.div(this, other); }
  pow(exponent: Operand): Tensor { return map.power(this, exponent); }
  neg(): Tensor { return map.neg(this); }
  abs(): Tensor { return map.abs(this); }
  sign(): Tensor { return map.sign(this); }
  floor(): Tensor { return map.floor(this); }
  square(): Tensor { return map.mul(this, this); }
  sqrt(): Tensor { return map.sqrt(this); }
  exp(): Tensor { return map.exp(this); }
  expm1(): Tensor { return map.expm1(this); }
  log(): Tensor { return map.log(this); }
  log1p(): Tensor { return map.log1p(this); }
  sin(): Tensor { return map.sin(this); }
  cos(): Tensor { return map.cos(this); }
  tan(): Tensor { return map.tan(this); }
  sinh(): Tensor { return map.sinh(this); }
  cosh(): Tensor { return map.cosh(this); }
  tanh(): Tensor { return map.tanh(this); }
  asin(): Tensor { return map.asin(this); }
  acos(): Tensor { return map.acos(this); }
  atan(): Tensor { return map.atan(this); }
  erf(): Tensor { return erf(this); }
  /** The angle of the point (x, this). */
  atan2(x: Operand): Tensor { return map.atan2(this, x); }
  maximum(other: Operand): Tensor { return map.maximum(this, other); }
  minimum(other: Operand): Tensor { return map.minimum(this, other); }
  clip(low: Operand, high: Operand): Tensor { return this.maximum(low).minimum(high); }

  /** Comparisons give 1 where they hold and 0 elsewhere. */
  less(other: Operand): Tensor { return map.less(this, other); }
  lessEqual(other: Operand): Tensor { return map.lessEqual(this, other); }
  greater(other: Operand): Tensor { return map.less(other, this); }
  greaterEqual(other: Operand): Tensor { return map.lessEqual(other, this); }
  equal(other: Operand): Tensor { return map.equal(this, other); }
  notEqual(other: Operand): Tensor { return map.sub(1, this.equal(other)); }

  /** Reductions run over all axes unless told. */
  sum(axes?: Axes, options?: ReduceOptions): Tensor { return sum(this, axes, options); }
  mean(axes?: Axes, options?: ReduceOptions): Tensor { return mean(this, axes, options); }
  max(axes?: Axes, options?: ReduceOptions): Tensor { return max(this, axes, options); }
  min(axes?: Axes, options?: ReduceOptions): Tensor { return max(this.neg(), axes, options).neg(); }
  prod(axes?: Axes, options?: ReduceOptions): Tensor { return prod(this, axes, options); }
  /** The int32 position of the first extreme along an axis; with none, among all elements in order. */
  argmax(axis?: number): Tensor { return argExtreme("argmax", this, axis); }
  argmin(axis?: number): Tensor { return argExtreme("argmin", this, axis); }
  /** Running sums along an axis; with none, of all elements in order. */
  cumsum(axis?: number): Tensor { return cumsum(this, axis); }
  /** Rising along an axis, with NaN last. */
  sort(axis = -1): Tensor { return sort(this, axis); }
  /** The int32 positions from which `sort` takes its elements. Equal ones keep their order. */
  argsort(axis = -1): Tensor { return argsort(this, axis); }

  /** The matrix product over the last two axes; leading axes broadcast, and vectors work too. */
  matmul(other: Tensor): Tensor { return matmul(this, other); }

  astype(dtype: DType): Tensor { return map.cast(this, dtype); }
  /** One length may be −1, for whatever is left. */
  reshape(shape: Shape): Tensor { return reshape(this, shape); }
  /** Reorders the axes; reverses them unless told. */
  transpose(axes?: readonly number[]): Tensor { return transpose(this, axes); }
  broadcastTo(shape: Shape): Tensor { return broadcastTo(this, shape); }
  /** Elements `start` up to `end` along an axis, by `step`; negative positions count from the end. */
  slice(start: number, end?: number, axis = 0, step = 1): Tensor { return slice(this, start, end, axis, step); }
  /** Reverses the order along some axes, or all. */
  flip(axes?: Axes): Tensor { return flip(this, axes); }
  /** Surrounds it with a value: by one width all round, or by `[before, after]` for each axis. */
  pad(widths: Padding, value = 0): Tensor { return pad(this, widths, value); }
  /** The element at one position along an axis, which is dropped. */
  at(index: number, axis = 0): Tensor { return at(this, index, axis); }
  /** The elements at `indices` along an axis, like NumPy's `take`. */
  gather(indices: Indices, axis = 0): Tensor { return gather(this, indices, axis); }
}
