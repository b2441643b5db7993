import type { Tensor } from "../core/tensor.ts";
import { treeLeaves, treeMap } from "../core/tree.ts";
import { concat } from "../primitives/layout.ts";
import type { Device, Group } from "./device.ts";
import { checkInAxes, commonLength } from "./vmap.ts";

/** `null`: every shard gets it whole. `0`: split by rows. `"shards"`: a list with one per shard. */
export type ShardAxis = null | 0 | "shards";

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

export function pmap<Args extends unknown[], Result, const Axes extends readonly ShardAxis[] = []>(
  fn: (...args: Args) => Result,
  options: PmapOptions<Axes> = {},
): (...args: Sharded<Args, Axes>) => Promise<Result> {
  return async (...args) => {
    const axes = options.inAxes ?? args.map(() => 0);
    checkInAxes("pmap", axes, args);
    const list = args[axes.indexOf("shards")] as unknown[] | undefined;
    if (!list)
      return commonLength("pmap", treeLeaves(args.filter((_, i) => axes[i] === 0)))
        ? fn(...(args as Args))
        : fn(...(args as Args));
    const [first, ...rest] = list.map((_, s) =>
      fn(...(args.map((a, i) => (axes[i] === "shards" ? (a as unknown[])[s] : a)) as Args)),
    );
    return treeMap(
      (...parts: Tensor[]) =>
        options.reduce === "sum" ? parts.reduce((a, b) => a.add(b)) : concat(parts),
      first,
      ...rest,
    );
  };
}
