import type { Operation, Spec, Window } from "../graph/graph.ts";
import type { Values } from "./dtype.ts";
import { evaluate, evaluateNew, storageOf } from "./evaluate.ts";
import { showShape } from "./shape.ts";
import { Tensor } from "./tensor.ts";

/** One use of a primitive: all that the engine knows about it. Rules get their operands passed. */
export interface Primitive extends Spec {
  readonly operation: Operation;
  /** The interpreter's steps, if they are not one for each element of the result. */
  readonly work?: number;
  /** The reference interpreter's rule. `out` starts at zero. */
  evaluate(inputs: readonly Values[], out: Values): void;
  /** For each operand, how to get its cotangent; nothing where no gradient flows. */
  reverse(g: Tensor, inputs: readonly Tensor[], output: Tensor): readonly Cotangent[];
  /** Takes the place of `reverse` where there are several results. It may skip what is not wanted. */
  reverseResults?(
    gs: readonly (Tensor | undefined)[],
    inputs: readonly Tensor[],
    wanted: readonly boolean[],
  ): readonly (Tensor | undefined)[];
  /** The same operation where the operands marked `batched` have gained a first axis of `size`. */
  batch(inputs: readonly Tensor[], batched: readonly boolean[], size: number): Tensor;
}

/** A whole cotangent, or one that is zero but in a window, in some rows or in one result. */
export type Contribution =
  | Tensor
  | ({ readonly values: Tensor } & (
      | { readonly window: Window }
      | { readonly rows: Tensor }
      | { readonly result: number }
    ));

export type Cotangent = (() => Contribution) | undefined;

/** The extent of one transform's variables. Deeper scopes lie inside shallower ones. */
export interface Scope {
  readonly transform: string;
  readonly depth: number;
  open: boolean;
}

const scopes: Scope[] = [];

export function isTracing(): boolean {
  return scopes.length > 0;
}

/** The transforms that are now tracing, from the outermost. */
export function openScopes(): readonly Scope[] {
  return scopes;
}

export function withScope<Result>(transform: string, body: (scope: Scope) => Result): Result {
  const scope: Scope = { transform, depth: scopes.length + 1, open: true };
  scopes.push(scope);
  try {
    return body(scope);
  } finally {
    scope.open = false;
    scopes.pop();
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
  evaluateNew(result, inputs);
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
  evaluate([tensor]);
  return storageOf(tensor);
}
