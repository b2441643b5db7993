import { together } from "../core/evaluate.ts";
import { checkOptions } from "../core/options.ts";
import { checkAxis, mismatch } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { replay, trace } from "../core/trace.ts";
import { treeFrom, treeLeaves, treeMap } from "../core/tree.ts";
import { batchAll, moveAxis } from "../primitives/layout.ts";
import { insideJit } from "./jit.ts";

export interface VmapOptions {
  /** The axis to map over, for all arguments or for each; `null` passes an argument whole. */
  readonly inAxes?: number | readonly (number | null)[];
  /** Where the results get the mapped axis. */
  readonly outAxis?: number;
}

export function checkInAxes(
  transform: string,
  inAxes: readonly unknown[],
  args: readonly unknown[],
): void {
  if (inAxes.length === args.length) return;
  throw new RangeError(
    `${transform}: inAxes has ${inAxes.length} entries for ${args.length} arguments`,
  );
}

/** The length that tensors share on their first axis. */
export function commonLength(transform: string, tensors: readonly Tensor[]): number {
  if (tensors.length === 0) throw new RangeError(`${transform}: no tensor is mapped over`);
  const { shape } = tensors[0];
  checkAxis(transform, 0, shape);
  const other = tensors.find((x) => x.shape[0] !== shape[0]);
  if (other) throw mismatch(transform, [shape, other.shape], "differ on the mapped axis");
  return shape[0];
}

/** Turns a function of one example into a function of a batch, with no loop. */
export function vmap<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  options: VmapOptions = {},
): (...args: Args) => Result {
  checkOptions("vmap", options, ["inAxes", "outAxis"]);
  const { inAxes = 0, outAxis = 0 } = options;
  return insideJit(
    fn,
    `vmap ${JSON.stringify([inAxes, outAxis])}`,
    (plain) =>
      (...args: Args) =>
        together(() => mapOver(plain, args, { inAxes, outAxis })),
  );
}

function mapOver<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  args: Args,
  { inAxes, outAxis }: Required<VmapOptions>,
): Result {
  const axes = typeof inAxes === "number" ? args.map(() => inAxes) : inAxes;
  checkInAxes("vmap", axes, args);
  const mapped = axes.map((axis, i) =>
    axis === null
      ? null
      : treeMap((x) => moveAxis(x, checkAxis("vmap", axis, x.shape), 0), args[i]),
  );
  const leaves = treeLeaves(mapped);
  const size = commonLength("vmap", leaves);
  const traced = trace(
    "vmap",
    (...one: unknown[]) =>
      fn(...(args.map((whole, i) => (axes[i] === null ? whole : one[i])) as Args)),
    mapped,
    leaves.map(({ shape, dtype }) => ({ shape: shape.slice(1), dtype })),
  );
  const varies = (x: Tensor): boolean => x.scope === traced.inputs[0].scope;
  const batched = replay(traced, leaves, (step, inputs) =>
    step.primitive.batch(inputs, step.inputs.map(varies), size),
  );
  const outputs = batchAll(traced.outputs.map(batched), traced.outputs.map(varies), size);
  return treeFrom(
    traced.result,
    outputs.map((x) => moveAxis(x, 0, checkAxis("vmap", outAxis, x.shape))),
  );
}
