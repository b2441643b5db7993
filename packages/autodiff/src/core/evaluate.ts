// Outside `jit`, small work runs on the interpreter, and large work as a cached compiled program.

import { isView } from "../graph/graph.ts";
import { runCompiled } from "../runtime/eager.ts";
import { ancestors, isTracing } from "./apply.ts";
import { allocate, type Values } from "./dtype.ts";
import type { Tensor } from "./tensor.ts";
import { treeLeaves } from "./tree.ts";

/** With this many elements to an operation, a kernel soon repays the time to compile it. */
const LARGE = 2 ** 13;
/** A program holds copies of all its tensors in a heap of 4 GB, which never shrinks. */
const LARGEST = 2 ** 25;
/** Copying an element into that heap is this many times cheaper than interpreting it. */
const COPY_SPEED = 8;

const state = { isGathering: false, metJit: false, onlyInterprets: false };

/** Computes a new tensor, unless a transform is at work, or it is a view that a kernel can read in place. */
export function evaluateNew(tensor: Tensor, inputs: readonly Tensor[]): void {
  if (isTracing() || state.isGathering) return;
  if (isPendingView(tensor) && tensor.size >= Math.max(2 * LARGE, inputs[0].size / 4)) return;
  if (inputs.every(({ values }) => values) && !isLarge([tensor])) settle(tensor, interpret(tensor));
  else evaluate([tensor]);
}

export function isPendingView({ origin }: Tensor): boolean {
  return origin !== undefined && isView(origin.primitive.operation);
}

/** Puts off what `body` computes, and then computes the tensors of its result together. */
export function together<Result>(body: () => Result): Result {
  if (isTracing() || state.isGathering) return body();
  [state.isGathering, state.metJit] = [true, false];
  let result: Result;
  try {
    result = body();
  } finally {
    state.isGathering = false;
  }
  evaluate(treeLeaves(result), state.metJit);
  return result;
}

/** What is being gathered holds a compiled function, and is to be compiled however small it is. */
export function noteJit(): void {
  state.metJit = true;
}

export function hasMetJit(): boolean {
  return state.metJit;
}

/** Runs `body` on the interpreter alone, as the reference for compiled code. */
export function interpreted<Result>(body: () => Result): Result {
  const before = state.onlyInterprets;
  state.onlyInterprets = true;
  try {
    return body();
  } finally {
    state.onlyInterprets = before;
  }
}

/** Gives values to tensors that depend on no transform's variables. */
export function evaluate(tensors: readonly Tensor[], compiles = false): void {
  const isPending = ({ origin }: Tensor): boolean => origin !== undefined;
  const pending = ancestors(tensors, isPending);
  if (pending.length === 0) return;
  if (state.onlyInterprets || !(compiles || isLarge(pending))) {
    // Letting go of each in turn lets the collector take what is no longer needed.
    pending.reverse();
    for (let next = pending.pop(); next; next = pending.pop()) settle(next, interpret(next));
    return;
  }
  const roots = [...new Set(tensors.filter(isPending))];
  for (const [i, values] of runCompiled(pending, roots).entries()) settle(roots[i], values);
}

function isLarge(pending: readonly Tensor[]): boolean {
  let gain = -LARGE;
  for (const tensor of pending) {
    const { primitive, inputs } = tensor.origin as NonNullable<Tensor["origin"]>;
    if (tensor.size > LARGEST || inputs.some(({ size }) => size > LARGEST)) return false;
    if (!isPendingView(tensor)) gain += (primitive.work ?? tensor.size) - LARGE;
    for (const { values } of inputs) gain -= (values?.length ?? 0) / COPY_SPEED;
  }
  return gain >= 0;
}

/** The storage of a tensor that is not pending. */
export function storageOf({ values }: Tensor): Values {
  if (values) return values;
  throw new Error("This tensor is on the GPU: await gpu.read(tensor) first");
}

function interpret({ origin, dtype, size }: Tensor): Values {
  const { primitive, inputs } = origin as NonNullable<Tensor["origin"]>;
  if (primitive.operation.kind === "reshape") return storageOf(inputs[0]);
  const out = allocate(dtype, size);
  primitive.evaluate(inputs.map(storageOf), out);
  return out;
}

function settle(tensor: Tensor, values: Values): void {
  tensor.values = values;
  tensor.origin = undefined;
}
