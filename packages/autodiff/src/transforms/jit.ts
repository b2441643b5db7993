import { isTracing } from "../core/apply.ts";
import { Cache } from "../core/cache.ts";
import { noteJit } from "../core/evaluate.ts";
import { checkOptions } from "../core/options.ts";
import type { Tensor } from "../core/tensor.ts";
import { trace } from "../core/trace.ts";
import { treeFrom, treeLeaves, treeSignature, treeSkeleton } from "../core/tree.ts";
import { graphOf } from "../graph/simplify.ts";
import { plan } from "../runtime/plan.ts";
import { checkThreads } from "../runtime/pool.ts";
import { Program } from "../runtime/program.ts";
import type { Device } from "./device.ts";

export interface JitOptions {
  /** Threads that share large kernels; 1 unless told. The results do not depend on it. */
  readonly threads?: number;
}

const MOST_SIGNATURES = 16;

interface Compiled {
  readonly result: unknown;
  run(inputs: readonly Tensor[]): Tensor[] | Promise<Tensor[]>;
  drop?(): void;
}

type AnyFunction = (...args: never[]) => unknown;

/** For each function compiled for the CPU: what it was made of, and its compiled transforms. */
const sources = new WeakMap<
  AnyFunction,
  { fn: AnyFunction; threads: number; made: Map<string, AnyFunction> }
>();

/**
 * Transforms a function. For one that is compiled, the result is compiled too, so that
 * `grad(jit(f))` is `jit(grad(f))`. `key` names the transform with its options.
 */
export function insideJit<Given extends AnyFunction, Made extends AnyFunction>(
  fn: Given,
  key: string,
  transform: (plain: Given) => Made,
): Made {
  const source = sources.get(fn);
  if (!source) return transform(fn);
  const made =
    source.made.get(key) ?? jit(transform(source.fn as Given), { threads: source.threads });
  source.made.set(key, made);
  return made as Made;
}

/**
 * Compiles a function to fused kernels. It is traced once for each set of shapes and of arguments
 * that are not tensors; what it closes over is fixed then. On a device it returns a promise.
 */
export function jit<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  options: { readonly device: Device },
): (...args: Args) => Promise<Result>;
export function jit<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  options?: JitOptions,
): (...args: Args) => Result;
export function jit(
  fn: (...args: unknown[]) => unknown,
  options: JitOptions & { readonly device?: Device } = {},
): (...args: unknown[]) => unknown {
  checkOptions("jit", options, ["threads", "device"]);
  const { device, threads = 1 } = options;
  checkThreads(threads);
  const cache = new Cache<Compiled>(MOST_SIGNATURES, (compiled) => compiled.drop?.());
  const compile = (args: unknown[]): Compiled => {
    const traced = trace("jit", fn, args);
    const [graph, result] = [graphOf(traced), treeSkeleton(traced.result)];
    if (device) return { result, run: device.compile(graph) };
    const program = new Program(plan(graph, threads));
    return { result, run: (inputs) => program.run(inputs, threads), drop: () => program.drop() };
  };
  const call = (args: unknown[]): unknown => {
    const { result, run } = cache.get(treeSignature(args), () => compile(args));
    const outputs = run(treeLeaves(args));
    return Array.isArray(outputs)
      ? treeFrom(result, outputs)
      : outputs.then((done) => treeFrom(result, done));
  };
  const callDevice = async (args: unknown[]): Promise<unknown> => call(args);
  const compiled = (...args: unknown[]): unknown => {
    if (!isTracing()) return device ? callDevice(args) : call(args);
    // Inside another transform, the function simply becomes part of that one.
    noteJit();
    return fn(...args);
  };
  if (!device) sources.set(compiled, { fn, threads, made: new Map() });
  return compiled;
}
