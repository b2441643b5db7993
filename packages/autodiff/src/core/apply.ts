import type { Operation, Spec } from "../graph/graph.ts";
import { allocate, type Values } from "./dtype.ts";
import { showShape, sizeOf } from "./shape.ts";
import { Tensor } from "./tensor.ts";

/** One use of a primitive: all that the engine knows about it. Rules get their operands passed. */
export interface Primitive extends Spec {
  readonly operation: Operation;
  /** The reference interpreter's rule. `out` starts at zero. */
  evaluate(inputs: readonly Values[], out: Values): void;
  /** For each operand, how to get its cotangent; nothing where no gradient flows. */
  reverse(g: Tensor, inputs: readonly Tensor[], output: Tensor): readonly Cotangent[];
  /** The same operation where the operands marked `batched` have gained a first axis of `size`. */
  batch(inputs: readonly Tensor[], batched: readonly boolean[], size: number): Tensor;
}

export type Cotangent = (() => Tensor) | undefined;

/** The extent of one transform's variables. Deeper scopes lie inside shallower ones. */
export interface Scope {
  readonly transform: string;
  readonly depth: number;
  open: boolean;
}

let depth = 0;

export function isTracing(): boolean {
  return depth > 0;
}

export function withScope<Result>(transform: string, body: (scope: Scope) => Result): Result {
  const scope: Scope = { transform, depth: ++depth, open: true };
  try {
    return body(scope);
  } finally {
    scope.open = false;
    depth--;
  }
}

export function checkNotLeaked({ scope, shape }: Tensor): void {
  if (!scope || scope.open) return;
  throw new Error(
    `A traced tensor of shape ${showShape(shape)} leaked out of ${scope.transform}. ` +
      "Return it from the transformed function instead of saving it in an outer variable.",
  );
}

/** Computes at once, or inside a transform records the step for later. */
export function apply(inputs: readonly Tensor[], primitive: Primitive): Tensor {
  let scope: Scope | undefined;
  for (const input of inputs) {
    checkNotLeaked(input);
    if (input.scope && input.scope.depth > (scope?.depth ?? 0)) scope = input.scope;
  }
  const result = new Tensor(primitive, { origin: { primitive, inputs }, scope });
  if (!isTracing()) interpret(result);
  return result;
}

/** The tensors that `roots` were computed from and `follow` accepts, oldest first. */
export function ancestors(roots: readonly Tensor[], follow: (t: Tensor) => boolean): Tensor[] {
  const seen = new Set(roots.filter(follow));
  for (const tensor of seen) {
    for (const input of tensor.origin?.inputs ?? []) if (follow(input)) seen.add(input);
  }
  return [...seen].sort((a, b) => a.id - b.id);
}

/** A tensor's own storage, which the caller must not change. */
export function valuesOf(tensor: Tensor): Values {
  if (tensor.values) return tensor.values;
  checkNotLeaked(tensor);
  if (tensor.scope) {
    throw new Error(
      `Cannot read a tensor of shape ${showShape(tensor.shape)} while ${tensor.scope.transform} ` +
        "is tracing: it has no value yet. Branch with where(), or return it and read it outside.",
    );
  }
  // What a transform computed from constants alone was put off, in case a compiler wanted it.
  for (const pending of ancestors([tensor], (t) => !t.values)) interpret(pending);
  return valuesOf(tensor);
}

function interpret(tensor: Tensor): void {
  if (!tensor.origin) throw new Error("This tensor is on the GPU: await gpu.read(tensor) first");
  const out = allocate(tensor.dtype, sizeOf(tensor.shape));
  tensor.origin.primitive.evaluate(tensor.origin.inputs.map(valuesOf), out);
  tensor.values = out;
  tensor.origin = undefined;
}
