import type { DType } from "../core/dtype.ts";
import { range, type Shape, sizeOf, stridesOf } from "../core/shape.ts";
import {
  type Algorithm,
  type Graph,
  type MapFunction,
  type Node,
  placeWindow,
  type Scan,
  type Window,
} from "../graph/graph.ts";
import { arrange, select } from "./arrange.ts";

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
  /** A large matrix product over the axes (row, column, inner, ...batch). */
  | { readonly kind: "product" }
  /** Adds the operand to a target that starts at zero, and that other loops may add to as well. */
  | { readonly kind: "add" }
  /** Its space is the batch and then one item's result. Its views have the batch axis only. */
  | { readonly kind: "algorithm"; readonly name: Algorithm }
  /** It fills `results`, and has an empty target. Its operands lie in one piece, and have `sizes`. */
  | ({ readonly kind: "scan"; readonly sizes: Shape; readonly results: readonly Value[] } & Scan)
  /** Does nothing, but makes what reads a scan's result wait for the scan. */
  | { readonly kind: "result" }
  /** The table (a gather's operand, a scatter's target) is further offset by index · pitch. */
  | { readonly kind: "gather" | "scatter"; readonly pitch: number; readonly bound: number };

/**
 * Every computation as a nest of loops over strided views. The first axis is a long one: the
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
    target.value.loops.push({ order: order++, action, space, operands, target });
  };
  const reshaped = (place: number, shape: Shape): View => {
    const from = nodes[place];
    const strides = restride(from.shape, views[place].strides, shape);
    if (strides) return { ...views[place], strides };
    const copy = create(from.shape, from.dtype);
    write(COPY, from.shape, [views[place]], copy);
    return { ...copy, strides: stridesOf(shape) };
  };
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
  const scanned = (node: Node & Scan): View => {
    const { body, carries, length } = node;
    const results = body.outputs.map((output, i) => {
      const { shape, dtype } = body.nodes[output];
      return create(i < carries ? shape : [length, ...shape], dtype).value;
    });
    const sizes = node.inputs.map((input) => sizeOf(nodes[input].shape));
    const done = create([0], "float64");
    write({ ...node, kind: "scan", sizes, results }, [1], node.inputs.map(whole), done);
    return done;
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
        return windowOf(x, node);
      case "scan":
        return scanned(node);
      case "result": {
        const { results } = x.value.loops[0].action as Action & { kind: "scan" };
        const view = { value: results[node.index], offset: 0, strides: stridesOf(node.shape) };
        write({ kind: "result" }, [1], [x], view);
        return view;
      }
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
      case "overlay":
        for (const [i, input] of node.inputs.entries())
          write(
            { kind: "add" },
            nodes[input].shape,
            [views[input]],
            windowOf(out, node.windows[i]),
          );
        break;
      case "algorithm": {
        const lead = xShape.length - node.rank;
        const items = sizeOf(xShape.slice(0, lead));
        const byItem = (view: View, shape: Shape): View => ({
          ...view,
          strides: [sizeOf(shape) / items],
        });
        const operands = node.inputs.map((input) => byItem(whole(input), nodes[input].shape));
        const space = [items, ...node.shape.slice(lead)];
        write({ kind: "algorithm", name: node.name }, space, operands, byItem(out, node.shape));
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
  const lowered = { outputs: outputs.map(whole), values };
  arrange(values);
  return lowered;
}

function windowOf(view: View, window: Window): View {
  const { offset, strides } = placeWindow(window, view.strides);
  return { value: view.value, offset: view.offset + offset, strides };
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
