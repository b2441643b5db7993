import { valuesOf } from "../core/apply.ts";
import { wrap } from "../core/create.ts";
import { allocate, convertInto, type Values } from "../core/dtype.ts";
import { evenParts, mismatch, range, sameShape, sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { treeLeaves, treeMap } from "../core/tree.ts";
import type { Spec } from "../graph/graph.ts";
import { concat } from "../primitives/layout.ts";
import { copyOf } from "../runtime/copy.ts";
import type { Group } from "./device.ts";
import { checkInAxes, commonLength } from "./vmap.ts";

/** `null`: every shard gets it whole. `0`: split by rows. `"shards"`: a list with one for each. */
export type ShardAxis = null | 0 | "shards";

export interface Shard {
  readonly args: unknown[];
  /** The length of its first tensor that is not passed whole: its weight in a mean. */
  readonly rows: number;
}

/** Divides arguments into `count` shards, or into as many as they list. */
export function shardsOf(
  args: readonly unknown[],
  axes: readonly ShardAxis[],
  count: number,
): Shard[] {
  checkInAxes("pmap", axes, args);
  if (!axes.every((axis) => axis === null || axis === 0 || axis === "shards")) {
    throw new RangeError('pmap: each of inAxes must be null, 0 or "shards"');
  }
  const lists = args.filter((_, i) => axes[i] === "shards");
  const split = treeLeaves(args.filter((_, i) => axes[i] === 0));
  const rows = split.length > 0 || lists.length === 0 ? commonLength("pmap", split) : 0;
  const lengths = new Set(lists.map((list) => (Array.isArray(list) ? list.length : 0)));
  if (lengths.size > 1 || lengths.has(0)) {
    throw new RangeError('pmap: "shards" arguments must be lists of one length, and not empty');
  }
  const [total = Math.max(1, Math.min(count, rows))] = lengths;
  return range(total).map((index) => {
    const own = args.map((arg, i) => {
      if (axes[i] === "shards") return (arg as unknown[])[index];
      return axes[i] === 0 ? treeMap((x) => piecesOf(x, total)[index], arg) : arg;
    });
    return {
      args: own,
      rows: treeLeaves(own.filter((_, i) => axes[i] !== null))[0]?.shape[0] ?? 1,
    };
  });
}

/** Remembered, so that a shard sees the same tensor again and need not copy it again. */
const pieces = new WeakMap<Tensor, Tensor[]>();

/** A tensor cut by rows into nearly equal pieces. */
function piecesOf(x: Tensor, count: number): Tensor[] {
  if (count === 1) return [x];
  const known = pieces.get(x);
  if (known?.length === count) return known;
  const made = evenParts(x.shape[0], count).map((part) => rowsOf(x, ...part));
  pieces.set(x, made);
  return made;
}

/** Some rows of a tensor, which share its storage. */
export function rowsOf(x: Tensor, start: number, end: number): Tensor {
  const rest = x.shape.slice(1);
  const values = valuesOf(x).subarray(start * sizeOf(rest), end * sizeOf(rest));
  return wrap(values, { shape: [end - start, ...rest], dtype: x.dtype });
}

/** Combines the shards' results, which must come in order so that a run repeats exactly. */
export interface Combiner {
  add(results: readonly Values[], specs: readonly Spec[], rows: number): void;
  finish(): Tensor[];
}

export function concatenating(): Combiner {
  const parts: Tensor[][] = [];
  return {
    add(results, specs) {
      if (specs.some(({ shape }) => shape.length === 0)) {
        throw new RangeError('pmap: scalars cannot be concatenated; set reduce to "sum" or "mean"');
      }
      parts.push(results.map((values, i) => wrap(copyOf(values, specs[i].dtype), specs[i])));
    },
    finish: () => parts[0].map((_, i) => concat(parts.map((part) => part[i]))),
  };
}

/** Sums in float64, in one array whose last entry is the weight, for a single exchange. */
export function summing(mean: boolean, group?: Group): Combiner {
  let first: readonly Spec[] = [];
  let sums = new Float64Array(0);
  return {
    add(results, specs, rows) {
      if (sums.length === 0) {
        first = specs;
        sums = new Float64Array(results.reduce((length, values) => length + values.length, 1));
      }
      const weight = mean ? rows : 1;
      let start = 0;
      for (const [i, values] of results.entries()) {
        if (!sameShape(specs[i].shape, first[i].shape)) {
          throw mismatch(
            "pmap",
            [first[i].shape, specs[i].shape],
            "of two shards' results cannot be added",
          );
        }
        addScaled(sums.subarray(start), values, weight);
        start += values.length;
      }
      sums[start] += weight;
    },
    finish() {
      group?.sum(sums);
      const weight = sums[sums.length - 1];
      if (mean) for (let i = 0; i < sums.length; i++) sums[i] /= weight;
      let end = 0;
      return first.map((spec) => {
        const total = sums.subarray(end, end + sizeOf(spec.shape));
        end += total.length;
        if (spec.dtype === "float64") return wrap(total, spec);
        const values = allocate(spec.dtype, total.length);
        convertInto(values, total);
        return wrap(values, spec);
      });
    },
  };
}

function addScaled(sums: Float64Array, values: Values, weight: number): void {
  for (let i = 0; i < values.length; i++) sums[i] += weight * values[i];
}
