import { ancestors, valuesOf } from "../core/apply.ts";
import { allocate } from "../core/dtype.ts";
import { range, type Shape, sameShape, sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import type { Trace } from "../core/trace.ts";
import type { Graph, Node, Spec } from "./graph.ts";

/** A trace as plain data, with no repeated, trivial or unused step. */
export function graphOf(traced: Pick<Trace<unknown>, "inputs" | "outputs">): Graph {
  const builder = new Builder();
  const places = new Map<Tensor, number>();
  for (const [index, input] of traced.inputs.entries()) {
    places.set(input, builder.add({ kind: "input", index, ...specOf(input), inputs: [] }));
  }
  const placeOf = (tensor: Tensor): number => places.get(tensor) as number;
  for (const tensor of ancestors(traced.outputs, (each) => !places.has(each))) {
    const { origin } = tensor;
    const operation = origin?.primitive.operation ?? { kind: "constant", values: valuesOf(tensor) };
    const inputs = origin?.inputs.map(placeOf) ?? [];
    places.set(tensor, builder.add({ ...operation, ...specOf(tensor), inputs }));
  }
  return prune({ nodes: builder.nodes, outputs: traced.outputs.map(placeOf) });
}

function specOf({ shape, dtype }: Spec): Spec {
  return { shape, dtype };
}

/** Collects nodes, rewriting each and merging it with an equal one. */
class Builder {
  readonly nodes: Node[] = [];
  private readonly known = new Map<string, number>();

  add(node: Node): number {
    for (const rule of RULES) {
      const replacement = rule(
        node,
        node.inputs.map((input) => this.nodes[input]),
        this,
      );
      if (replacement !== undefined) return replacement;
    }
    const key = this.keyOf(node);
    if (!this.known.has(key)) this.known.set(key, this.nodes.push(node) - 1);
    return this.known.get(key) as number;
  }

  /** The node at `place` with another shape, by a reshape or a broadcast. */
  view(kind: "reshape" | "broadcast", place: number, shape: Shape): number {
    return this.add({ kind, shape, dtype: this.nodes[place].dtype, inputs: [place] });
  }

  zeros({ shape, dtype }: Spec): number {
    const one = shape.map(() => 1);
    const zero = this.add({
      kind: "constant",
      values: allocate(dtype, 1),
      shape: one,
      dtype,
      inputs: [],
    });
    return this.view("broadcast", zero, shape);
  }

  private keyOf(node: Node): string {
    if (node.kind !== "constant") return JSON.stringify(node);
    if (node.values.length !== 1) return `#${this.nodes.length}`;
    return `${node.dtype}(${node.shape})${Object.is(node.values[0], -0) ? "-0" : node.values[0]}`;
  }
}

/** Gives the place of a simpler node with the same value, if there is one. */
type Rule = (node: Node, inputs: readonly Node[], graph: Builder) => number | undefined;

/** Back ends never see an empty tensor, other than as a constant. */
const empty: Rule = (node, inputs, graph) => {
  if (inputs.length === 0 || node.kind === "scan") return undefined;
  if (sizeOf(node.shape) === 0) {
    return graph.add({
      kind: "constant",
      values: allocate(node.dtype, 0),
      ...specOf(node),
      inputs: [],
    });
  }
  return inputs.some((input) => sizeOf(input.shape) === 0) ? graph.zeros(node) : undefined;
};

const copy: Rule = (node) =>
  node.kind === "map" && node.fn === "copy" ? node.inputs[0] : undefined;

const views: Rule = (node, [input], graph) => {
  if (node.kind !== "reshape" && node.kind !== "broadcast") return undefined;
  if (sameShape(node.shape, input.shape)) return node.inputs[0];
  return input.kind === node.kind ? graph.view(node.kind, input.inputs[0], node.shape) : undefined;
};

const reductionOfOne: Rule = (node, [input], graph) =>
  node.kind === "reduce" && sizeOf(input.shape) === sizeOf(node.shape)
    ? graph.view("reshape", node.inputs[0], node.shape)
    : undefined;

/** The gradient of a broadcast difference, which then needs no negated copy of all its terms. */
const sumOfNegatives: Rule = (node, [input], graph) => {
  if (node.kind !== "reduce" || node.fn !== "add" || input.kind !== "map" || input.fn !== "neg")
    return undefined;
  const sum = graph.add({ ...node, inputs: input.inputs });
  return graph.add({ kind: "map", fn: "sub", ...specOf(node), inputs: [graph.zeros(node), sum] });
};

const timesOne: Rule = (node, inputs, graph) => {
  if (node.kind !== "map" || node.fn !== "mul") return undefined;
  const one = inputs.findIndex((input) => {
    let source = input;
    while (source.kind === "broadcast" || source.kind === "reshape")
      source = graph.nodes[source.inputs[0]];
    return source.kind === "constant" && source.values.length === 1 && source.values[0] === 1;
  });
  return one < 0 ? undefined : node.inputs[1 - one];
};

/** Work on values that are all repeated along an axis is done once, before they are repeated. */
const mapOfBroadcasts: Rule = (node, inputs, graph) => {
  if (node.kind !== "map" || !inputs.every((input) => input.kind === "broadcast")) return undefined;
  const sources = inputs.map((input) => input.inputs[0]);
  const shape = node.shape.map((_, axis) =>
    Math.max(...sources.map((s) => graph.nodes[s].shape[axis])),
  );
  if (sameShape(shape, node.shape)) return undefined;
  const small = sources.map((source) => graph.view("broadcast", source, shape));
  return graph.view("broadcast", graph.add({ ...node, shape, inputs: small }), node.shape);
};

/** A product that sums over nothing is elementwise, and then fuses with its neighbours. */
const outerProduct: Rule = (node, inputs, graph) => {
  if (node.kind !== "contract") return undefined;
  if (node.left.some((label, i) => inputs[0].shape[i] > 1 && !node.out.includes(label)))
    return undefined;
  const spread = [node.left, node.right].map((labels, i) => {
    const rank = (axis: number): number => node.out.indexOf(labels[axis]);
    const axes = range(labels.length).sort((a, b) => rank(a) - rank(b));
    const shape = axes.map((axis) => inputs[i].shape[axis]);
    const ordered = graph.add({
      kind: "transpose",
      axes,
      shape,
      dtype: node.dtype,
      inputs: [node.inputs[i]],
    });
    const padded = node.out.map((label, axis) => (labels.includes(label) ? node.shape[axis] : 1));
    return graph.view("broadcast", graph.view("reshape", ordered, padded), node.shape);
  });
  return graph.add({ kind: "map", fn: "mul", ...specOf(node), inputs: spread });
};

const trivialTranspose: Rule = (node, [input], graph) => {
  if (node.kind !== "transpose") return undefined;
  const moved = node.axes.filter((axis) => input.shape[axis] > 1);
  const inOrder = moved.every((axis, i) => i === 0 || axis > moved[i - 1]);
  return inOrder ? graph.view("reshape", node.inputs[0], node.shape) : undefined;
};

const RULES = [
  // First, since a copy may carry the operands of a custom rule, and those may be empty.
  copy,
  empty,
  views,
  trivialTranspose,
  reductionOfOne,
  sumOfNegatives,
  timesOne,
  mapOfBroadcasts,
  outerProduct,
];

/** The graph without the nodes that no output needs. */
export function prune({ nodes, outputs }: Graph): Graph {
  const used = new Set(outputs);
  for (const place of used) for (const input of nodes[place].inputs) used.add(input);
  const kept = [...used].sort((a, b) => a - b);
  const moved = new Map(kept.map((place, i) => [place, i]));
  const renumber = (places: readonly number[]): number[] =>
    places.map((place) => moved.get(place) as number);
  return {
    nodes: kept.map((place) => ({ ...nodes[place], inputs: renumber(nodes[place].inputs) })),
    outputs: renumber(outputs),
  };
}
