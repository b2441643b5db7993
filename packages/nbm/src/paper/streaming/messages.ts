import { type Tensor, treeLeaves, treeMap } from "@jumpcut/autodiff";
import { valuesOf, wrap } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/geometry/internal";
import type { PortableProblem } from "../../problem/portable.ts";
import type { Scheme } from "../residuals/scheme.ts";
import type { Assembly, Order } from "./assembly.ts";

/** What a worker starts with. */
export interface WorkerSetup {
  readonly problem: PortableProblem;
  readonly scheme: Omit<Scheme, "equation">;
  /** Shared: holds the number of each job that no thread has claimed yet. */
  readonly board: Int32Array;
}

export interface Job {
  /** From 1. */
  readonly number: number;
  readonly order: Order;
}

export function offer(board: Int32Array, { number }: Job): void {
  Atomics.store(board, number % board.length, number);
}

/** True for the first thread that asks, and for no other. */
export function claim(board: Int32Array, { number }: Job): boolean {
  return Atomics.compareExchange(board, number % board.length, number, 0) === number;
}

export type Outcome = { readonly assembly: Assembly } | { readonly error: unknown };

export function attempt(assemble: () => Assembly): Outcome {
  try {
    return { assembly: assemble() };
  } catch (error) {
    return { error };
  }
}

/** An outcome on its way between threads, where tensors and an `InputError` lose their class. */
export interface Reply {
  readonly number: number;
  readonly outcome: unknown;
}

type Spec = Pick<Tensor, "shape" | "dtype">;
type Packed =
  | { readonly packedValues: ReturnType<typeof valuesOf>; readonly spec: Spec }
  | { readonly packedError: Pick<InputError, "message" | "key" | "file" | "line"> };

/** A reply, and the buffers to hand over with it. */
export function pack({ number }: Job, outcome: Outcome): [Reply, ArrayBuffer[]] {
  if ("error" in outcome && outcome.error instanceof InputError) {
    const error: Packed = { packedError: { ...outcome.error, message: outcome.error.message } };
    return [{ number, outcome: { error } }, []];
  }
  const packed = (leaf: Tensor): unknown =>
    ({
      packedValues: valuesOf(leaf),
      spec: { shape: leaf.shape, dtype: leaf.dtype },
    }) satisfies Packed;
  const buffers = new Set(treeLeaves(outcome).map((leaf) => valuesOf(leaf).buffer as ArrayBuffer));
  return [{ number, outcome: treeMap((leaf) => packed(leaf) as Tensor, outcome) }, [...buffers]];
}

export function unpack({ outcome }: Reply): Outcome {
  const visit = (node: unknown): unknown => {
    if (typeof node !== "object" || !node || node instanceof Error) return node;
    if (Array.isArray(node)) return node.map(visit);
    const packed = node as Packed;
    if ("packedValues" in packed) return wrap(packed.packedValues, packed.spec);
    if ("packedError" in packed)
      return new InputError(packed.packedError.message, packed.packedError);
    return Object.fromEntries(Object.entries(node).map(([key, child]) => [key, visit(child)]));
  };
  return visit(outcome) as Outcome;
}
