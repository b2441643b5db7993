import { range, sizeOf } from "../core/shape.ts";
import type { Kernel } from "../fusion/fuse.ts";
import type { Loop, Value } from "../fusion/lower.ts";
import type { Word } from "../fusion/steps.ts";
import { tile } from "../fusion/tile.ts";
import { lanesOf } from "../kernels/lanes.ts";
import { PRODUCT_SCRATCH } from "../kernels/product.ts";
import { writeRoutine } from "../kernels/routine.ts";
import { Totals } from "../kernels/totals.ts";
import { target } from "../targets/target.ts";
import { type Binary, binaryFor } from "./binaries.ts";
import { aligned } from "./heap.ts";
import { type Product, productBinary, productFrames } from "./products.ts";

type Frame = readonly Word[];

/** Calls of one kernel, before memory is laid out. */
export interface Stage {
  readonly binary: Binary;
  /** For each thread, the frames of its calls. */
  readonly tasks: readonly (readonly Frame[])[];
  /** The bytes that each thread needs. */
  readonly scratch: number;
}

/** With fewer elements to compute, waking a thread costs more than it saves. */
const WORK_A_SHARE = 200_000;
/** A share also pays for each of its subtotals, and does this much work for each to make up. */
const WORK_A_SUBTOTAL = 6000;
const MOST_SHARES = 64;

export function stagesOf(kernel: Kernel, threads: number): Stage[] {
  const [loop] = kernel.loops;
  if (loop.action.kind !== "product") return routineStages(kernel, threads);
  const product = productOf(kernel, loop);
  const tasks = productFrames(product, threads).map((frame) => [frame]);
  return [{ binary: productBinary(product), tasks, scratch: aligned(PRODUCT_SCRATCH) }];
}

/** Rows are cut into shares by the shapes alone, so that no sum depends on the threads. */
function routineStages(kernel: Kernel, threads: number): Stage[] {
  const { routine, frame } = tile(kernel, target());
  const binary = binaryFor(routine, writeRoutine);
  const lanes = lanesOf(kernel.dtype, target());
  const { scratchBytes, subtotalBytes } = new Totals(routine, lanes);
  const scratch = aligned(scratchBytes);

  const tileRows = routine.vectors * lanes.count;
  const tiles = Math.ceil(kernel.rows / tileRows);
  const work = kernel.loops.reduce((sum, { space }) => sum + sizeOf(space), 0);
  const worthwhile = work / Math.max(WORK_A_SHARE, (WORK_A_SUBTOTAL * subtotalBytes) / 8);
  // Rows that add into the same places stay together.
  const adds = routine.steps.some(({ kind }) => kind === "add");
  const most = Math.max(1, Math.min(adds ? 1 : tiles, worthwhile));
  const shares =
    subtotalBytes === 0
      ? Math.min(threads, Math.floor(most))
      : Math.min(MOST_SHARES, 2 ** Math.floor(Math.log2(most)));

  const value: Value = { size: (shares * subtotalBytes) / 8, dtype: "float64", loops: [] };
  const subtotals = (share: number): Word => ({ value, offset: (share * subtotalBytes) / 8 });
  const border = (share: number): number =>
    Math.min(Math.floor((tiles * share) / shares) * tileRows, kernel.rows);
  const joinsAtOnce = shares === 1 && subtotalBytes > 0;
  const frames = range(shares).map((share) => [
    ...[border(share), border(share + 1), subtotals(share), Number(joinsAtOnce)],
    ...frame,
  ]);
  const parts = Math.min(threads, shares);
  const cut = (part: number): number => Math.floor((shares * part) / parts);
  const stage = {
    binary,
    scratch,
    tasks: range(parts).map((i) => frames.slice(cut(i), cut(i + 1))),
  };
  if (shares === 1 || subtotalBytes === 0) return [stage];
  return [stage, { binary, scratch, tasks: [[[0, 0, subtotals(0), shares, ...frame]]] }];
}

function productOf({ dtype }: Kernel, { space, operands, target }: Loop): Product<Word> {
  const [rows, columns, depth, ...repeats] = space;
  const [left, right] = operands.map((view, side) => ({
    address: view,
    stride: view.strides[side],
    inner: view.strides[2],
  }));
  const batch = repeats.map((length, i) => ({
    length,
    strides: [...operands, target].map(({ strides }) => strides[3 + i]),
  }));
  const isSymmetric =
    rows === columns &&
    left.address.value === right.address.value &&
    left.address.offset === right.address.offset &&
    left.stride === right.stride &&
    left.inner === right.inner &&
    batch.every(({ strides }) => strides[0] === strides[1]);
  const upper = isSymmetric ? "mirror" : undefined;
  return {
    dtype,
    rows,
    columns,
    depth,
    left,
    right,
    target,
    targetStride: target.strides[0],
    batch,
    upper,
  };
}
