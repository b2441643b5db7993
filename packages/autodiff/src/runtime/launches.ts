import { bytesOf, promote } from "../core/dtype.ts";
import { evenParts, sizeOf } from "../core/shape.ts";
import type { Kernel } from "../fusion/fuse.ts";
import type { Action, Loop, Value } from "../fusion/lower.ts";
import type { Word } from "../fusion/steps.ts";
import { tile } from "../fusion/tile.ts";
import { algorithmScratch, writeAlgorithm } from "../kernels/algorithms.ts";
import { lanesOf } from "../kernels/lanes.ts";
import { PRODUCT_SCRATCH } from "../kernels/product.ts";
import { writeRoutine } from "../kernels/routine.ts";
import { Totals } from "../kernels/totals.ts";
import { target } from "../targets/target.ts";
import { type Binary, binaryFor } from "./binaries.ts";
import { aligned } from "./heap.ts";
import type { Plan } from "./plan.ts";
import { type Product, productBinary, productFrames } from "./products.ts";
import { scanDrafts } from "./scans.ts";

type Frame = readonly Word[];

/** Calls of one kernel, before memory is laid out. */
export interface Launch {
  readonly binary: Binary;
  /** For each thread, the frames of its calls. */
  readonly tasks: readonly (readonly Frame[])[];
  /** The bytes that each thread needs. */
  readonly scratch: number;
}

/** The step of a scan, with the value that is its memory, and the copies into and out of that. */
interface Repeated {
  readonly times: number;
  readonly body: Plan;
  readonly room: Value;
  readonly before: Launch;
  readonly after: Launch;
}

export type Draft = Launch | Repeated;

/** With fewer elements to compute, waking a thread costs more than it saves. */
const WORK_A_SHARE = 200_000;
/** A share also pays for each of its subtotals, and does this much work for each to make up. */
const WORK_A_SUBTOTAL = 6000;
const MOST_SHARES = 64;
/** An algorithm takes its elements one at a time, so fewer are worth a thread. */
const ELEMENTS_A_THREAD = 10_000;

export function draftsOf(kernel: Kernel, threads: number): Draft[] {
  const [loop] = kernel.loops;
  switch (loop.action.kind) {
    case "product": {
      const product = productOf(kernel, loop);
      const tasks = productFrames(product, threads).map((frame) => [frame]);
      return [{ binary: productBinary(product), tasks, scratch: aligned(PRODUCT_SCRATCH) }];
    }
    case "algorithm":
      return [algorithmLaunch(loop.action, loop, threads)];
    case "scan":
      return scanDrafts(loop.action, loop, threads);
    case "result":
      return [];
    default:
      return routineLaunches(kernel, threads);
  }
}

/** Threads share the items of the batch. */
function algorithmLaunch(
  { name }: Action & { kind: "algorithm" },
  loop: Loop,
  threads: number,
): Launch {
  const [items, rows, columns = 1] = loop.space;
  const [a, b = a] = loop.operands;
  const arrays = [a, b, loop.target].flatMap((view) => [
    view,
    view.strides[0] * bytesOf(view.value.dtype),
  ]);
  const parts = Math.max(
    1,
    Math.min(threads, items, Math.floor(sizeOf(loop.space) / ELEMENTS_A_THREAD)),
  );

  return {
    binary: binaryFor({ name, dtype: promote([a.value.dtype]) }, writeAlgorithm),
    tasks: evenParts(items, parts).map((part) => [[...part, rows, columns, ...arrays]]),
    scratch: aligned(algorithmScratch(name, rows, columns)),
  };
}

/** Rows are cut into shares by the shapes alone, so that no sum depends on the threads. */
function routineLaunches(kernel: Kernel, threads: number): Launch[] {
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
  const rowOf = (tile: number): number => Math.min(tile * tileRows, kernel.rows);
  const joinsAtOnce = shares === 1 && subtotalBytes > 0;
  const frames = evenParts(tiles, shares).map(([first, end], share) => [
    ...[rowOf(first), rowOf(end), subtotals(share), Number(joinsAtOnce)],
    ...frame,
  ]);
  const tasks = evenParts(shares, Math.min(threads, shares)).map((part) => frames.slice(...part));
  const launch = { binary, scratch, tasks };
  if (shares === 1 || subtotalBytes === 0) return [launch];
  return [launch, { binary, scratch, tasks: [[[0, 0, subtotals(0), shares, ...frame]]] }];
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
