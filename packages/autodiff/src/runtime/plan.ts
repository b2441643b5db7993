import { Allocator } from "../core/allocator.ts";
import { bytesOf } from "../core/dtype.ts";
import { range, sizeOf } from "../core/shape.ts";
import { fuse, type Kernel, type LaneType } from "../fusion/fuse.ts";
import { lower, type Value, type View } from "../fusion/lower.ts";
import type { Word } from "../fusion/steps.ts";
import { tile } from "../fusion/tile.ts";
import type { Graph, Node, Spec } from "../graph/graph.ts";
import { PRODUCT_SCRATCH, productFrames, writeProduct } from "../wasm/product.ts";
import { scratchLayout, writeRoutine } from "../wasm/routine.ts";
import { type Binary, binaryFor, type Call } from "./binaries.ts";
import { aligned } from "./heap.ts";

/** Compiled kernels, and where everything lies in an arena. All addresses count from its start. */
export interface Plan {
  readonly bytes: number;
  /** The calls of one stage may run side by side. */
  readonly stages: readonly (readonly Call[])[];
  /** The frames, one after the other from address 0. */
  readonly words: readonly (number | { readonly address: number })[];
  readonly given: readonly { readonly node: Node; readonly address: number }[];
  readonly outputs: readonly (Spec & { readonly address: number })[];
}

interface Stage {
  readonly binary: Binary;
  readonly frames: readonly (readonly Word[])[];
  readonly scratch: number;
}

export function productBinary(dtype: LaneType): Binary {
  return binaryFor(`product ${dtype}`, () => writeProduct(dtype));
}

export function plan(graph: Graph, threads: number): Plan {
  const lowered = lower(graph);
  const stages = fuse(lowered).map((kernel) => stageOf(kernel, threads));
  const words = stages.flatMap(({ frames }) => frames.flat());
  const room = new Allocator();
  room.take(aligned(4 * words.length));
  const scratch = room.take(
    stages.reduce((most, stage) => Math.max(most, stage.frames.length * stage.scratch), 0),
  );

  const given = lowered.values.filter((value) => value.given);
  const homes = placeValues(room, stages, given, lowered.outputs);
  const addressOf = ({ value, offset }: Exclude<Word, number>): number =>
    (homes.get(value) ?? 0) + offset * bytesOf(value.dtype);
  let next = 0;
  return {
    bytes: room.peak,
    stages: stages.map(({ binary, frames, scratch: bytes }) =>
      frames.map((frame, part) => {
        next += 4 * frame.length;
        return { binary, frame: next - 4 * frame.length, scratch: scratch + part * bytes };
      }),
    ),
    words: words.map((word) => (typeof word === "number" ? word : { address: addressOf(word) })),
    given: given.map((value) => ({
      node: value.given as Node,
      address: addressOf({ value, offset: 0 }),
    })),
    outputs: lowered.outputs.map((view, i) => {
      const { shape, dtype } = graph.nodes[graph.outputs[i]];
      return { shape, dtype, address: addressOf(view) };
    }),
  };
}

function stageOf(kernel: Kernel, threads: number): Stage {
  const { dtype } = kernel;
  const [{ action, space, operands, target }] = kernel.loops;
  if (action.kind !== "product") {
    const { routine, frame } = tile(kernel);
    const binary = binaryFor(JSON.stringify(routine), () => writeRoutine(routine));
    // Rows can be shared out unless they add into the same places.
    const parts = routine.totals.length + routine.cleared.length > 0 ? 1 : threads;
    const frames = rowShares(kernel, parts).map((bounds) => [...bounds, ...frame.slice(2)]);
    return { binary, frames, scratch: aligned(scratchLayout(routine).bytes) };
  }
  const [rows, columns, depth] = space;
  const [left, right] = operands.map((view, side) => ({
    address: view,
    stride: view.strides[side],
    inner: view.strides[2],
  }));
  const symmetric =
    rows === columns &&
    left.address.value === right.address.value &&
    left.address.offset === right.address.offset &&
    left.stride === right.stride &&
    left.inner === right.inner;
  const product = {
    dtype,
    rows,
    columns,
    depth,
    left,
    right,
    target,
    targetStride: target.strides[0],
  };
  const frames = productFrames({ ...product, upper: symmetric ? "mirror" : undefined }, threads);
  return { binary: productBinary(dtype), frames, scratch: aligned(PRODUCT_SCRATCH) };
}

/** With fewer elements to compute, waking a thread costs more than it saves. */
const WORK_A_THREAD = 100_000;

/** The first row and the end of each thread's share. */
function rowShares({ rows, loops }: Kernel, threads: number): number[][] {
  const work = loops.reduce((sum, { space }) => sum + sizeOf(space), 0);
  const parts = Math.max(1, Math.min(threads, rows, Math.floor(work / WORK_A_THREAD)));
  return range(parts).map((part) => [part, part + 1].map((i) => Math.floor((rows * i) / parts)));
}

/** Given values and outputs keep their room. The rest give it up after their last stage. */
function placeValues(
  room: Allocator,
  stages: readonly Stage[],
  given: readonly Value[],
  outputs: readonly View[],
): Map<Value, number> {
  const bytes = (value: Value): number => aligned(value.size * bytesOf(value.dtype));
  const used = stages.map(
    ({ frames }) =>
      new Set(frames[0].flatMap((word) => (typeof word === "number" ? [] : word.value))),
  );
  const lastStage = new Map<Value, number>();
  for (const [position, values] of used.entries())
    for (const value of values) lastStage.set(value, position);
  for (const value of [...given, ...outputs.map((view) => view.value)]) lastStage.delete(value);

  const homes = new Map(given.map((value) => [value, room.take(bytes(value))]));
  for (const [position, values] of used.entries()) {
    for (const value of values) if (!homes.has(value)) homes.set(value, room.take(bytes(value)));
    for (const value of values) {
      if (lastStage.get(value) === position) room.release(homes.get(value) ?? 0, bytes(value));
    }
  }
  return homes;
}
