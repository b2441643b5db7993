import type { LaneType } from "../core/dtype.ts";
import { standsAlone } from "./arrange.ts";
import type { Loop, Lowered, Value, View } from "./lower.ts";

/** Loops with the same number of rows that run together, a tile of rows at a time. */
export interface Kernel {
  readonly rows: number;
  readonly dtype: LaneType;
  readonly loops: readonly Loop[];
  /** The values that it writes to memory. The rest live and die in the tile. */
  readonly stores: Set<Value>;
  /** The values that it is the first to add to. */
  readonly clears: readonly Value[];
}

/** A view within one row of a value. */
export interface RowView {
  readonly offset: number;
  readonly strides: readonly number[];
}

/** A later kernel computes a value again rather than read it, unless it is this small, … */
const WORTH_STORING = 1024;
/** … or has been computed this often, which would make a long chain of kernels quadratic. */
const MOST_COMPUTATIONS = 3;
/** A value this many times smaller than its operand is computed early and stored, at little cost. */
const STEEP_REDUCTION = 256;

/**
 * Where a loop's view lies within a row of its value, provided that row i of the loop touches
 * only row i of the value as that is computed.
 */
export function withinRow(view: View, loop: Loop): RowView | undefined {
  const [writer] = view.value.loops;
  const [rows] = loop.space;
  const [pitch] = view.strides;
  if (!writer || writer.space[0] !== rows || writer.target.strides[0] !== pitch || pitch === 0) {
    return undefined;
  }
  if (view.strides.some((stride) => stride < 0)) return undefined;
  // The value is laid out as [outer, rows, pitch]; a row of it is [outer, pitch].
  const slab = rows * pitch;
  const strides = view.strides.slice(1);
  let reach = view.offset % slab;
  for (const [axis, stride] of strides.entries())
    reach += (stride % slab) * (loop.space[axis + 1] - 1);
  if (reach >= pitch || view.value.size % slab !== 0) return undefined;
  const squeeze = (step: number): number => Math.floor(step / slab) * pitch + (step % slab);
  return { offset: squeeze(view.offset), strides: strides.map(squeeze) };
}

function adds({ action }: Loop): boolean {
  return action.kind === "scatter" || action.kind === "add";
}

/** Whether a value can be computed a row at a time. */
export function isRowWise({ loops }: Value): boolean {
  const local = (loop: Loop): boolean =>
    !adds(loop) && !standsAlone(loop) && !!withinRow(loop.target, loop);
  return loops.length > 0 && loops.every(local);
}

/**
 * Groups loops into kernels, in the order to run them. A kernel is defined by what must reach
 * memory, and takes in all that those values need row by row.
 */
export function fuse({ values, outputs }: Lowered): Kernel[] {
  const rowWise = new Set(values.filter(isRowWise));
  const fused = (loop: Loop, position: number): boolean => {
    const view = loop.operands[position];
    const { kind } = loop.action;
    if (standsAlone(loop) || kind === "gather" || (kind === "scatter" && position === 1))
      return false;
    return (
      rowWise.has(view.value) &&
      view.value.dtype === loop.target.value.dtype &&
      !!withinRow(view, loop)
    );
  };
  const schedule = new Schedule(values, outputs, rowWise, fused);
  const homes = new Map<Value, Kernel[]>();
  const stored = new Set<Value>();
  const kernels: Kernel[] = [];

  for (let roots = schedule.next(); roots; roots = schedule.next()) {
    const stores = new Set(roots.map((loop) => loop.target.value));
    const loops = new Set(roots);
    for (const loop of loops) {
      for (const [position, { value }] of loop.operands.entries()) {
        if (!fused(loop, position) || stored.has(value)) continue;
        const earlier = homes.get(value) ?? [];
        if (earlier.length >= (value.size <= WORTH_STORING ? 1 : MOST_COMPUTATIONS)) {
          earlier[earlier.length - 1].stores.add(value);
          stored.add(value);
        } else {
          for (const writer of value.loops) loops.add(writer);
        }
      }
    }
    const ordered = [...loops].sort((a, b) => a.order - b.order);
    const clears = [...stores].filter((value) => adds(value.loops[0]) && !homes.has(value));
    const kernel = {
      rows: roots[0].space[0],
      dtype: laneType(roots[0]),
      loops: ordered,
      stores,
      clears,
    };
    for (const value of new Set(ordered.map((loop) => loop.target.value))) {
      homes.set(value, [...(homes.get(value) ?? []), kernel]);
    }
    for (const value of stores) stored.add(value);
    kernels.push(kernel);
    schedule.finish(roots);
  }
  return kernels;
}

function laneType(loop: Loop): LaneType {
  return loop.target.value.dtype === "float32" ? "float32" : "float64";
}

/** Hands out the loops whose results must reach memory, as their operands become available. */
class Schedule {
  private readonly roots: Set<Value>;
  /** For each loop, how many operands it still waits for. */
  private readonly waiting = new Map<Loop, number>();
  /** For each value, how many of its loops are not yet available, and not yet run. */
  private readonly left = new Map<Value, { unavailable: number; unfinished: number }>();
  private readonly readers = new Map<Value, { fused: Loop[]; apart: Loop[] }>();
  private readonly ready = new Map<string, Loop[]>();

  constructor(
    values: readonly Value[],
    outputs: readonly View[],
    private readonly rowWise: ReadonlySet<Value>,
    fused: (loop: Loop, position: number) => boolean,
  ) {
    this.roots = new Set(outputs.map((view) => view.value));
    for (const value of values) {
      this.readers.set(value, { fused: [], apart: [] });
      this.left.set(value, { unavailable: value.loops.length, unfinished: value.loops.length });
    }
    const loops = values.flatMap((value) => value.loops);
    for (const loop of loops) {
      this.waiting.set(loop, 1 + loop.operands.filter(({ value }) => !value.given).length);
      for (const [position, { value }] of loop.operands.entries()) {
        const together = fused(loop, position);
        this.readers.get(value)?.[together ? "fused" : "apart"].push(loop);
        if (!together) this.roots.add(value);
        else if (value.size >= STEEP_REDUCTION * loop.target.value.size)
          this.roots.add(loop.target.value);
      }
    }
    this.release(loops);
  }

  /** The shortest loops go first, so that as much as possible is ready when a long one runs. */
  next(): Loop[] | undefined {
    let best: [string, Loop[]] | undefined;
    for (const entry of this.ready)
      if (!best || entry[1][0].space[0] < best[1][0].space[0]) best = entry;
    if (best) this.ready.delete(best[0]);
    return best?.[1];
  }

  finish(loops: readonly Loop[]): void {
    for (const { target } of loops) {
      const left = this.left.get(target.value);
      if (left && --left.unfinished === 0)
        this.release(this.readers.get(target.value)?.apart ?? []);
    }
  }

  private release(loops: readonly Loop[]): void {
    const queue = [...loops];
    for (const loop of queue) {
      const waiting = (this.waiting.get(loop) ?? 0) - 1;
      this.waiting.set(loop, waiting);
      if (waiting > 0) continue;
      const { value } = loop.target;
      const left = this.left.get(value);
      if (!this.rowWise.has(value)) this.offer(loop);
      else if (left && --left.unavailable === 0) {
        if (this.roots.has(value)) for (const writer of value.loops) this.offer(writer);
        for (const reader of this.readers.get(value)?.fused ?? []) queue.push(reader);
      }
    }
  }

  private offer(loop: Loop): void {
    const key = standsAlone(loop) ? `#${loop.order}` : `${loop.space[0]} ${laneType(loop)}`;
    if (!this.ready.has(key)) this.ready.set(key, []);
    this.ready.get(key)?.push(loop);
  }
}
