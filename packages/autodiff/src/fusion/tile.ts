import { Allocator } from "../core/allocator.ts";
import { bytesOf } from "../core/dtype.ts";
import { range, type Shape, sameShape, sizeOf, stridesOf } from "../core/shape.ts";
import type { MapFunction } from "../graph/graph.ts";
import type { Machine } from "../targets/machine.ts";
import { isRowWise, type Kernel, withinRow } from "./fuse.ts";
import type { Loop, Value, View } from "./lower.ts";
import {
  type InRows,
  type InTile,
  isInTile,
  type Lookup,
  type MapStep,
  type Place,
  placesRead,
  placesWritten,
  ROUTINE_FRAME,
  type Routine,
  type Step,
  type Total,
  type Word,
} from "./steps.ts";

const L1_BYTES = 32 * 1024;
const L2_BYTES = 640 * 1024;
/** A total whose lanes would hold this many numbers is turned. */
const TURN_FROM = 8192;
/** Longer chains are cut, to keep each function quick to compile. */
const LONGEST_CHAIN = 64;

/** Turns a kernel into steps on a tile of rows, and the words that follow `ROUTINE_FRAME`. */
export function tile(kernel: Kernel, machine: Machine): { routine: Routine; frame: Word[] } {
  const tiler = new Tiler(kernel, machine);
  for (const loop of pairSines(kernel.loops)) tiler.add(loop);
  return tiler.finish();
}

/** Moves a sine next to the cosine of the same operand, so that they share a range reduction. */
function pairSines(loops: readonly Loop[]): Loop[] {
  const first = new Map<Value, Loop>();
  const position = new Map<Loop, number>();
  for (const loop of loops) {
    if (loop.action.kind !== "map" || (loop.action.fn !== "sin" && loop.action.fn !== "cos"))
      continue;
    const { value } = loop.operands[0];
    const partner = first.get(value);
    if (partner) position.set(loop, partner.order + 0.5);
    else first.set(value, loop);
  }
  return loops.toSorted((a, b) => (position.get(a) ?? a.order) - (position.get(b) ?? b.order));
}

class Tiler {
  private readonly frame: Word[] = [];
  private readonly steps: Step[] = [];
  private readonly totals: Total[] = [];
  private readonly slotSizes: number[] = [];
  private readonly slots = new Map<Value, number>();
  private readonly loaded = new Map<Value, Map<string, number>>();
  private readonly direct = new Map<Value, Map<string, InRows>>();
  private readonly addresses = new Map<Value, Map<number, number>>();
  private readonly rowWise: Set<Value>;
  /** The elementwise chain that is still growing, and the stores that must follow it. */
  private chain?: MapStep;
  private deferred: Step[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly machine: Machine,
  ) {
    this.rowWise = new Set(
      [...new Set(kernel.loops.map((loop) => loop.target.value))].filter(isRowWise),
    );
  }

  add(loop: Loop): void {
    const { action, target } = loop;
    const space = loop.space.slice(1);
    if (action.kind === "scatter" || action.kind === "add") {
      const tile = this.inTile(loop.operands[0], loop);
      const lookup = action.kind === "scatter" ? this.lookup(loop, action) : undefined;
      this.emit({ kind: "add", space, tile, memory: this.inRows(target), lookup });
    } else if (action.kind === "fold" && target.strides[0] === 0) {
      this.addTotal(loop, action.fn);
    } else {
      const tile = this.resultOf(loop);
      const operands = (): Place[] => loop.operands.map((view) => this.operand(view, loop));
      if (action.kind === "map") this.extendChain(space, action.fn, operands(), tile);
      else if (action.kind === "fold")
        this.emit({ ...action, space, operands: operands(), target: tile });
      else if (action.kind === "gather") {
        const memory = this.inRows(loop.operands[0]);
        this.emit({ kind: "load", space, tile, memory, lookup: this.lookup(loop, action) });
      }
      if (this.kernel.stores.has(target.value)) {
        (this.chain ? this.deferred : this.steps).push({
          kind: "store",
          // A fold has one result for all the turns of the axes that it folds.
          space: space.map((length, axis) => (target.strides[axis + 1] === 0 ? 1 : length)),
          tile,
          memory: this.inRows(target),
        });
      }
    }
  }

  finish(): { routine: Routine; frame: Word[] } {
    this.closeChain();
    const { steps, totals, frame, kernel } = this;
    const cleared = kernel.clears.map((value) => ({
      address: this.address({ value, offset: 0, strides: [] }),
      bytes: this.word(value.size * bytesOf(value.dtype)),
    }));
    const { slots, features } = packSlots(steps, this.slotSizes);
    const vectors = vectorsFor(kernel, features, this.machine);
    return {
      routine: { dtype: kernel.dtype, vectors, features, slots, steps, totals, cleared },
      frame,
    };
  }

  private addTotal(loop: Loop, fn: Total["fn"]): void {
    const operands = loop.operands.map((view) => this.inTile(view, loop));
    const [space, strides] = [loop.space.slice(1), loop.target.strides.slice(1)];
    const [address, total] = [this.address(loop.target), this.totals.length];
    const lanes = this.machine.vectorBytes / bytesOf(this.kernel.dtype);
    const turn = turnFor(space, operands, strides, lanes);
    if (!turn) {
      const shape = [1, loop.target.value.size] as const;
      this.totals.push({ fn, address, shape, strides: [0, 1], turned: false });
      this.emit({ kind: "fold", fn, space, operands, target: { total, strides } });
      return;
    }
    const inOrder = (list: readonly number[]): [number, number] => [
      list[turn[0].axis],
      list[turn[1].axis],
    ];
    const shape = inOrder(space);
    const slot = this.slotSizes.push(Math.ceil(shape[1] / lanes) * lanes) - 1;
    this.totals.push({ fn, address, shape, strides: inOrder(strides), turned: true });
    this.emit({
      kind: "fold",
      fn,
      space: shape,
      operands: turn.map(({ operand }) => ({ ...operand, strides: inOrder(operand.strides) })),
      target: { total, strides: [] },
      turned: { slot, offset: 0, strides: [] },
    });
  }

  private extendChain(space: Shape, fn: MapFunction, places: Place[], target: InTile): void {
    const expressions = this.chain?.expressions ?? [];
    const inChain = (place: Place): number =>
      expressions.findIndex(
        ({ target: made }) => isInTile(place) && made && samePlace(made, place),
      );
    const fits =
      this.chain &&
      sameShape(this.chain.space, space) &&
      expressions.length < LONGEST_CHAIN &&
      places.every((place) => inChain(place) >= 0 || !this.chainWrites(place));
    if (!fits) this.closeChain();
    const operands = places.map((place) => (fits && inChain(place) >= 0 ? inChain(place) : place));
    this.chain ??= { kind: "map", space, expressions: [] };
    this.chain.expressions.push({ fn, operands, target });
  }

  private chainWrites(place: Place | number): boolean {
    return (
      isInTile(place) && !!this.chain?.expressions.some(({ target }) => target?.slot === place.slot)
    );
  }

  private closeChain(): void {
    if (this.chain) this.steps.push(this.chain, ...this.deferred);
    this.chain = undefined;
    this.deferred = [];
  }

  /** A step that needs nothing from the open chain goes before it, and lets it grow on. */
  private emit(step: Step): void {
    if (placesRead(step).some((place) => this.chainWrites(place))) this.closeChain();
    this.steps.push(step);
  }

  private resultOf(loop: Loop): InTile {
    const { value } = loop.target;
    const view = this.rowWise.has(value) && withinRow(loop.target, loop);
    const space = loop.space.slice(1);
    if (!view)
      return { slot: this.slotSizes.push(sizeOf(space)) - 1, offset: 0, strides: stridesOf(space) };
    const slot = this.slots.get(value) ?? this.slotSizes.push(value.size / this.kernel.rows) - 1;
    this.slots.set(value, slot);
    return { slot, ...view };
  }

  private operand(view: View, loop: Loop): Place {
    const { dtype } = view.value;
    const [pitch, ...strides] = view.strides;
    if (dtype !== this.kernel.dtype) return this.inTile(view, loop);
    if (pitch === 0) return { address: this.address(view), dtype, strides };
    const isAtHand = this.slots.has(view.value) && withinRow(view, loop);
    if (pitch !== 1 || isAtHand || loop.action.kind !== "map") return this.inTile(view, loop);
    return remember(this.direct, view.value, `${view.offset} ${strides}`, () => this.inRows(view));
  }

  /** The operand in the tile: computed there by this kernel, or else loaded, once. */
  private inTile(view: View, loop: Loop): InTile {
    const computed = this.slots.get(view.value);
    const row = computed !== undefined && withinRow(view, loop);
    if (row) return { slot: computed, ...row };

    const features = range(loop.space.length - 1, 1);
    const axes = features.filter((axis) => view.strides[axis] !== 0);
    axes.sort((a, b) => view.strides[b] - view.strides[a]);
    const space = axes.map((axis) => loop.space[axis]);
    const strides = stridesOf(space);
    const distinct = { ...view, strides: [0, ...axes].map((axis) => view.strides[axis]) };
    const slot = remember(
      this.loaded,
      view.value,
      `${view.offset} ${space} ${distinct.strides}`,
      () => {
        const tile = { slot: this.slotSizes.push(sizeOf(space)) - 1, offset: 0, strides };
        this.emit({ kind: "load", space, tile, memory: this.inRows(distinct) });
        return tile.slot;
      },
    );
    return { slot, offset: 0, strides: features.map((axis) => strides[axes.indexOf(axis)] ?? 0) };
  }

  private lookup(loop: Loop, { pitch, bound }: { pitch: number; bound: number }): Lookup {
    const table = loop.action.kind === "gather" ? loop.operands[0] : loop.target;
    const bytes = pitch * bytesOf(table.value.dtype);
    return {
      indices: this.inRows(loop.operands[1]),
      pitch: this.word(bytes),
      bound: this.word(bound),
    };
  }

  private inRows(view: View): InRows {
    const { dtype } = view.value;
    const [pitch, ...strides] = view.strides;
    return {
      address: this.address(view),
      dtype,
      strides,
      pitch: this.word(pitch * bytesOf(dtype)),
      run: pitch === 1 ? "adjacent" : pitch === 0 ? "repeated" : undefined,
    };
  }

  private address({ value, offset }: View): number {
    return remember(this.addresses, value, offset, () => this.word({ value, offset }));
  }

  private word(word: Word): number {
    return ROUTINE_FRAME.length + this.frame.push(word) - 1;
  }
}

function remember<Key, Result>(
  memo: Map<Value, Map<Key, Result>>,
  value: Value,
  key: Key,
  make: () => Result,
): Result {
  const known = memo.get(value) ?? new Map<Key, Result>();
  const result = known.get(key) ?? make();
  memo.set(value, known.set(key, result));
  return result;
}

/**
 * For a large total of the form Σ aᵢ·bⱼ, the operands with their axes. The second, whose axis wastes
 * fewer lanes, is to be turned.
 */
function turnFor(
  space: Shape,
  operands: readonly InTile[],
  strides: readonly number[],
  lanes: number,
): { operand: InTile; axis: number }[] | undefined {
  if (space.length !== 2 || operands.length !== 2 || strides.includes(0)) return undefined;
  const sides = operands.map((operand) => ({ operand, axis: 1 - operand.strides.indexOf(0) }));
  if (sides[0].axis + sides[1].axis !== 1) return undefined;
  const filled = ({ axis }: { axis: number }): number =>
    space[axis] / (Math.ceil(space[axis] / lanes) * lanes);
  sides.sort((a, b) => filled(a) - filled(b));
  const pays =
    Math.min(...space) >= 16 && sizeOf(space) * lanes * filled(sides[1]) ** 2 >= TURN_FROM;
  return pays ? sides : undefined;
}

function samePlace(a: InTile, b: InTile): boolean {
  return a.slot === b.slot && a.offset === b.offset && sameShape(a.strides, b.strides);
}

/** Keeps in registers what no later step reads, and lets slots share room when their lives allow. */
function packSlots(
  steps: readonly Step[],
  sizes: readonly number[],
): { slots: number[]; features: number } {
  const lastRead = new Map<number, number>();
  for (const [position, step] of steps.entries()) {
    for (const { slot } of placesRead(step).filter(isInTile)) lastRead.set(slot, position);
  }
  const room = new Allocator();
  const starts = new Map<number, number>();
  for (const [position, step] of steps.entries()) {
    for (const expression of step.kind === "map" ? step.expressions : []) {
      if (expression.target && !lastRead.has(expression.target.slot)) expression.target = undefined;
    }
    for (const { slot } of placesWritten(step))
      if (!starts.has(slot)) starts.set(slot, room.take(sizes[slot]));
    for (const slot of new Set(
      placesRead(step)
        .filter(isInTile)
        .map((place) => place.slot),
    )) {
      if (lastRead.get(slot) === position) room.release(starts.get(slot) ?? 0, sizes[slot]);
    }
  }
  return { slots: sizes.map((_, slot) => starts.get(slot) ?? 0), features: room.peak };
}

/**
 * The longest tile that fits the L1 cache. Failing that, one long enough to amortize its loops,
 * or a shorter one if only that fits the L2 cache.
 */
function vectorsFor({ rows, dtype }: Kernel, features: number, { vectorBytes }: Machine): number {
  const longest = (choices: number[], bytes: number): number | undefined =>
    choices.find((vectors) => features * vectors * vectorBytes <= bytes);
  const shorter = [256, 128, 64].map((bytes) => bytes / vectorBytes);
  const fitting = longest([32, 16, 8], L1_BYTES) ?? longest(shorter, L2_BYTES) ?? shorter[0];
  const needed = 2 ** Math.ceil(Math.log2((rows * bytesOf(dtype)) / vectorBytes));
  return Math.min(fitting, Math.max(needed, 1));
}
