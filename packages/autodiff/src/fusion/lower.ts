import type { DType } from "../core/dtype.ts";
import { range, type Shape, sizeOf, stridesOf } from "../core/shape.ts";
import type { Graph, MapFunction, Node } from "../graph/graph.ts";

/** An array that is given or computed. Reshapes, slices and the like are only views of one. */
export interface Value {
  readonly size: number;
  readonly dtype: DType;
  /** The loops that write it: none if it is given, one for each part of a concatenation. */
  readonly loops: Loop[];
  readonly given?: Node;
}

/** Elements of a value, with one stride for each axis of a loop. */
export interface View {
  readonly value: Value;
  readonly offset: number;
  readonly strides: readonly number[];
}

export type Action =
  | { readonly kind: "map"; readonly fn: MapFunction }
  /** Combines the operand, or the product of two, along the axes where the target's stride is 0. */
  | { readonly kind: "fold"; readonly fn: "add" | "max" }
  /** A large matrix product over the axes (row, column, inner). */
  | { readonly kind: "product" }
  /** The table (a gather's operand, a scatter's target) is further offset by index · pitch. */
  | { readonly kind: "gather" | "scatter"; readonly pitch: number; readonly bound: number };

/**
 * Every computation as a nest of loops over strided views. The first axis is the longest: the
 * "rows", along which loops fuse and SIMD lanes lie. A gather or scatter has its indices last.
 */
export interface Loop {
  readonly order: number;
  readonly action: Action;
  readonly space: Shape;
  readonly operands: readonly View[];
  readonly target: View;
}

export interface Lowered {
  readonly values: readonly Value[];
  /** Each lies in one piece, from its offset. */
  readonly outputs: readonly View[];
}

/** With every axis this long, packing the operands pays, and row tiles no longer fit the cache. */
const LARGE_PRODUCT = 96;

const COPY: Action = { kind: "map", fn: "copy" };

export function lower({ nodes, outputs }: Graph): Lowered {
  const values: Value[] = [];
  const views: View[] = [];
  let order = 0;

  const create = (shape: Shape, dtype: DType, given?: Node): View => {
    const value: Value = { size: sizeOf(shape), dtype, loops: [], given };
    values.push(value);
    return { value, offset: 0, strides: stridesOf(shape) };
  };
  const write = (action: Action, space: Shape, operands: View[], target: View): void => {
    target.value.loops.push(arrange({ order: order++, action, space, operands, target }));
  };
  const reshaped = (place: number, shape: Shape): View => {
    const from = nodes[place];
    const strides = restride(from.shape, views[place].strides, shape);
    if (strides) return { ...views[place], strides };
    const copy = create(from.shape, from.dtype);
    write(COPY, from.shape, [views[place]], copy);
    return { ...copy, strides: stridesOf(shape) };
  };

  const viewOf = (node: Node): View => {
    const [x, y] = node.inputs.map((input) => views[input]);
    const [xShape, yShape] = node.inputs.map((input) => nodes[input].shape);
    switch (node.kind) {
      case "input":
      case "constant":
        return create(node.shape, node.dtype, node);
      case "reshape":
        return reshaped(node.inputs[0], node.shape);
      case "broadcast":
        return {
          ...x,
          strides: x.strides.map((stride, axis) => (xShape[axis] === 1 ? 0 : stride)),
        };
      case "transpose":
        return select(x, node.axes);
      case "slice":
        return { ...x, offset: x.offset + node.start * x.strides[node.axis] };
    }
    const out = create(node.shape, node.dtype);
    switch (node.kind) {
      case "map":
      case "cast": {
        const action: Action = node.kind === "map" ? { kind: "map", fn: node.fn } : COPY;
        write(
          action,
          node.shape,
          node.inputs.map((input) => views[input]),
          out,
        );
        break;
      }
      case "concat": {
        let offset = 0;
        for (const input of node.inputs) {
          write(COPY, nodes[input].shape, [views[input]], { ...out, offset });
          offset += nodes[input].shape[node.axis] * out.strides[node.axis];
        }
        break;
      }
      case "reduce": {
        const all = range(xShape.length);
        const kept = all.filter((axis) => !node.axes.includes(axis));
        write({ kind: "fold", fn: node.fn }, xShape, [x], along(out, kept, all));
        break;
      }
      case "contract": {
        const { left, right } = node;
        const all = [...new Set([...node.out, ...left])];
        const space = all.map(
          (label) => xShape[left.indexOf(label)] ?? yShape[right.indexOf(label)],
        );
        const operands = [along(x, left, all), along(y, right, all)];
        write({ kind: "fold", fn: "add" }, space, operands, along(out, node.out, all));
        break;
      }
      case "gather":
      case "scatter": {
        const gathers = node.kind === "gather";
        const [table, tableShape, space] = gathers
          ? [x, xShape, node.shape]
          : [out, node.shape, xShape];
        const all = range(space.length);
        const rows = along(table, [-1, ...all.slice(yShape.length)], all);
        const indices = along(y, range(yShape.length), all);
        const action = { kind: node.kind, pitch: table.strides[0], bound: tableShape[0] };
        write(action, space, [gathers ? rows : x, indices], gathers ? out : rows);
      }
    }
    return out;
  };

  for (const node of nodes) views.push(viewOf(node));
  const whole = (place: number): View => {
    const { shape, dtype } = nodes[place];
    const dense = stridesOf(shape);
    if (shape.every((length, axis) => length <= 1 || views[place].strides[axis] === dense[axis])) {
      return views[place];
    }
    const copy = create(shape, dtype);
    write(COPY, shape, [views[place]], copy);
    return copy;
  };
  return { outputs: outputs.map(whole), values };
}

/** The view with these axes; one that it lacks gets stride 0. */
function select(view: View, axes: readonly number[]): View {
  return { ...view, strides: axes.map((axis) => view.strides[axis] ?? 0) };
}

function along(view: View, own: readonly number[], all: readonly number[]): View {
  return select(
    view,
    all.map((label) => own.indexOf(label)),
  );
}

/** Strides that show the same elements in another shape, if there are any. */
function restride(from: Shape, strides: readonly number[], to: Shape): number[] | undefined {
  const runs: { length: number; stride: number }[] = [];
  for (const [axis, length] of from.entries()) {
    if (length === 1) continue;
    const outer = runs.at(-1)?.stride === strides[axis] * length ? runs.pop() : undefined;
    runs.push({ length: length * (outer?.length ?? 1), stride: strides[axis] });
  }
  const result = to.map(() => 0);
  for (let axis = to.length - 1; axis >= 0; axis--) {
    if (to[axis] === 1) continue;
    const run = runs.pop();
    if (!run || run.length % to[axis] !== 0) return undefined;
    result[axis] = run.stride;
    if (run.length > to[axis])
      runs.push({ length: run.length / to[axis], stride: run.stride * to[axis] });
  }
  return result;
}

/** Drops axes of length 1 and puts the rest in the order that the loop's kernel expects. */
function arrange(loop: Loop): Loop {
  const { space, operands, target } = loop;
  const axes = range(space.length).filter((axis) => space[axis] > 1);
  const over = (order: number[], action = loop.action): Loop => ({
    order: loop.order,
    action,
    space: order.map((axis) => space[axis]),
    operands: operands.map((view) => select(view, order)),
    target: select(target, order),
  });
  if (axes.length === 0) {
    const single = (view: View): View => ({ ...view, strides: [1] });
    return { ...loop, space: [1], operands: operands.map(single), target: single(target) };
  }
  if (loop.action.kind === "fold" && operands.length === 2 && axes.length === 3) {
    const [row, column, inner] = axes;
    const [a, b] = operands[1].strides[row] === 0 ? operands : operands.toReversed();
    const plain = b.strides[row] === 0 && a.strides[column] === 0 && target.strides[inner] === 0;
    if (
      plain &&
      target.strides[column] === 1 &&
      axes.every((axis) => space[axis] >= LARGE_PRODUCT)
    ) {
      return { ...over(axes, { kind: "product" }), operands: [select(a, axes), select(b, axes)] };
    }
  }
  const longest = axes.reduce((best, axis) => (space[axis] > space[best] ? axis : best));
  return over([longest, ...axes.filter((axis) => axis !== longest)]);
}
