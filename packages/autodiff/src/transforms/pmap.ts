import { isTracing, valuesOf } from "../core/apply.ts";
import { Cache } from "../core/cache.ts";
import { checkOptions } from "../core/options.ts";
import type { Tensor } from "../core/tensor.ts";
import { trace } from "../core/trace.ts";
import { treeFrom, treeLeaves, treeMap, treeSignature, treeSkeleton } from "../core/tree.ts";
import { graphOf } from "../graph/simplify.ts";
import { concat } from "../primitives/layout.ts";
import { RESIDENT_BYTES } from "../runtime/heap.ts";
import { type Plan, plan } from "../runtime/plan.ts";
import { availableThreads, checkThreads, runTasks } from "../runtime/pool.ts";
import { Program } from "../runtime/program.ts";
import type { Device, Group } from "./device.ts";
import { jit } from "./jit.ts";
import {
  type Combiner,
  concatenating,
  type Shard,
  type ShardAxis,
  shardsOf,
  summing,
} from "./shards.ts";

export interface PmapOptions<Axes extends readonly ShardAxis[] = readonly ShardAxis[]> {
  /** How each argument reaches the shards; by default all are split by rows. */
  readonly inAxes?: Axes;
  /** How results combine. A mean weights each shard by its rows. The default is `"concat"`. */
  readonly reduce?: "sum" | "mean" | "concat";
  /** By default, every core. */
  readonly threads?: number;
  /** Runs the shards on these devices in turn, instead of threads. */
  readonly devices?: readonly Device[];
  /** Sums and means also run over these processes, each of which passes its own part of the data. */
  readonly group?: Group;
}

type Sharded<Args extends unknown[], Axes extends readonly ShardAxis[]> = {
  [I in keyof Args]: I extends keyof Axes
    ? Axes[I] extends "shards"
      ? readonly Args[I][]
      : Args[I]
    : Args[I];
};

/** Runs the shards into a combiner, and gives a template of the result. */
type Runner<Result> = (shards: readonly Shard[], combiner: Combiner) => Result | Promise<Result>;

const MOST_SIGNATURES = 256;

/** Compiles a function, runs it on shards of its arguments side by side, and combines the results. */
export function pmap<Args extends unknown[], Result, const Axes extends readonly ShardAxis[] = []>(
  fn: (...args: Args) => Result,
  options: PmapOptions<Axes> = {},
): (...args: Sharded<Args, Axes>) => Promise<Result> {
  checkOptions("pmap", options, ["inAxes", "reduce", "threads", "devices", "group"]);
  const { inAxes, reduce = "concat", devices, group } = options;
  if (!["sum", "mean", "concat"].includes(reduce)) {
    throw new RangeError(`pmap: reduce must be "sum", "mean" or "concat", but is ${reduce}`);
  }
  if (group && reduce === "concat") throw new RangeError("pmap: a group needs a sum or a mean");
  if (devices?.length === 0) throw new RangeError("pmap: devices is empty");
  const threads = checkThreads(options.threads ?? availableThreads());
  const keeper = devices?.find((device) => device.keepsResults);
  if (keeper && group) throw new RangeError("pmap: a group cannot add results that stay on a GPU");
  const run = devices ? onDevices(fn, devices) : onThreads(fn, threads);
  const runResident = keeper && onResident(fn, keeper, reduce);

  const call = async (args: readonly unknown[]): Promise<Result> => {
    const shards = shardsOf(args, inAxes ?? args.map(() => 0), devices?.length ?? threads);
    if (runResident) return runResident(shards);
    const combiner = reduce === "concat" ? concatenating() : summing(reduce === "mean", group);
    return treeFrom(await run(shards, combiner), combiner.finish());
  };
  return (...args) => {
    if (isTracing()) throw new Error("pmap must be the outermost transform: use pmap(grad(f))");
    return call(args);
  };
}

function onThreads<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  threads: number,
): Runner<Result> {
  /** Shards of one shape share a plan, and each that runs at the same time has its own program. */
  const cache = new Cache<{ result: Result; plan: Plan; programs: Program[] }>(
    MOST_SIGNATURES,
    ({ programs }) => {
      for (const program of programs) program.drop();
    },
  );
  const compile = (args: unknown[]): ReturnType<typeof cache.get> =>
    cache.get(treeSignature(args), () => {
      const traced = trace("pmap", fn, args as Args);
      return { result: treeSkeleton(traced.result), plan: plan(graphOf(traced), 1), programs: [] };
    });

  return (shards, combiner) => {
    const compiled = shards.map(({ args }) => compile(args));
    // Shards go in waves that fit the heap's budget, so that any number of them can run.
    for (let next = 0; next < shards.length; ) {
      const [first, wave] = [next, [] as Program[]];
      try {
        for (let bytes = 0; next < shards.length; next++) {
          const { plan, programs } = compiled[next];
          bytes += plan.bytes;
          if (bytes > RESIDENT_BYTES && wave.length > 0 && wave.length % threads === 0) break;
          const twins = wave.filter((program) => program.plan === plan).length;
          programs[twins] ??= new Program(plan);
          wave.push(programs[twins]);
          programs[twins].load(treeLeaves(shards[next].args));
        }
        runTasks(
          wave.map((program) => program.task),
          threads,
        );
        for (const [i, program] of wave.entries()) {
          combiner.add(program.outputs(), program.plan.outputs, shards[first + i].rows);
        }
      } finally {
        for (const program of wave) program.release();
      }
    }
    return compiled[0].result;
  };
}

function onDevices<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  devices: readonly Device[],
): Runner<Result> {
  const compiled = devices.map((device) => jit(fn, { device }));
  return async (shards, combiner) => {
    const results = await Promise.all(
      shards.map(({ args }, i) => compiled[i % devices.length](...(args as Args))),
    );
    for (const [i, result] of results.entries()) {
      const outputs = treeLeaves(result);
      combiner.add(outputs.map(valuesOf), outputs, shards[i].rows);
    }
    return results[0];
  };
}

/** Where results stay on the device, they are combined there too. */
function onResident<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  device: Device,
  reduce: PmapOptions["reduce"],
): (shards: readonly Shard[]) => Promise<Result> {
  const runShard = jit(fn, { device });
  const combine = jit(
    ([first, ...rest]: Result[], rows: number[]): Result => {
      const total = rows.reduce((sum, count) => sum + count);
      const join = (...parts: Tensor[]): Tensor => {
        if (reduce === "concat") return concat(parts);
        const terms = reduce === "sum" ? parts : parts.map((part, i) => part.mul(rows[i] / total));
        return terms.reduce((sum, term) => sum.add(term));
      };
      return treeMap(join, first, ...rest);
    },
    { device },
  );
  return async (shards) =>
    combine(
      await Promise.all(shards.map(({ args }) => runShard(...(args as Args)))),
      shards.map(({ rows }) => rows),
    );
}
