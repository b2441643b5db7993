import { bytesOf } from "../core/dtype.ts";
import { range, type Shape } from "../core/shape.ts";
import { isInRows, isInTile, type Place, type Routine } from "../fusion/steps.ts";
import {
  type Address,
  at,
  type Code,
  type Int,
  int,
  keyOf,
  load,
  type Procedure,
  type Test,
  type Vector,
} from "./code.ts";
import type { Lanes } from "./lanes.ts";

/** An address that moves through a loop nest, by `strides` bytes along each axis. */
export interface Cursor extends Address {
  readonly strides: readonly number[];
}

/** A cursor over vectors, or over scalars that fill a vector. */
export interface Source extends Cursor {
  readonly load: (at: Address) => Vector;
}

/** The same walk with the fewest axes: none of length 1, and none that just continues the next. */
export function shortened<C extends Cursor>(
  space: Shape,
  cursors: readonly C[],
): { space: number[]; cursors: C[] } {
  const lengths: number[] = [];
  const axes: number[] = [];
  for (const [axis, length] of space.entries()) {
    if (length === 1) continue;
    const outer = axes[axes.length - 1];
    const continues =
      axes.length > 0 && cursors.every(({ strides }) => strides[outer] === strides[axis] * length);
    if (continues) axes.pop();
    lengths.push(length * (continues ? (lengths.pop() ?? 1) : 1));
    axes.push(axis);
  }
  return { space: lengths, cursors: cursors.map((cursor) => over(cursor, axes)) };
}

/** Loops over a space, giving `body` the address of each cursor. */
export function nest(
  procedure: Procedure,
  fullSpace: Shape,
  fullCursors: readonly Cursor[],
  body: (addresses: Address[]) => Code,
): Code {
  const { space, cursors } = shortened(fullSpace, fullCursors);
  // Cursors that move alike share one register, and differ by a constant offset.
  const keys = cursors.map(({ base, strides }) => `${keyOf(base)} ${strides}`);
  const distinct = [...new Set(keys)];
  const leaders = distinct.map((key) => cursors[keys.indexOf(key)]);

  const level = (axis: number, bases: readonly Int[]): Code => {
    if (axis === space.length)
      return body(cursors.map(({ offset }, i) => at(bases[distinct.indexOf(keys[i])], offset)));
    const moving = range(bases.length).filter((i) => leaders[i].strides[axis] !== 0);
    return procedure.walk(
      space[axis],
      moving.map((i) => [bases[i], leaders[i].strides[axis]]),
      (...pointers) =>
        level(
          axis + 1,
          bases.map((base, i) => pointers[moving.indexOf(i)] ?? base),
        ),
    );
  };
  return level(
    0,
    leaders.map(({ base }) => base),
  );
}

/** `count` blocks of `size`, from `start`. */
export interface Span {
  readonly start: number;
  readonly size: number;
  readonly count: number;
}

/** Whole blocks, and a shorter one for what is left. */
export function spans(length: number, size: number): Span[] {
  const rest = length % size;
  const whole = { start: 0, size, count: (length - rest) / size };
  return [whole, { start: length - rest, size: rest, count: 1 }].filter(
    (span) => span.size * span.count > 0,
  );
}

/** Scratch memory starts with room for a map to lay out the operands of a library function. */
export const TILE_START = 256;

/** What every step of a routine is written with. A step is called for each tile. */
export class StepWriter {
  readonly frame: Int;
  readonly scratch: Int;
  /** The tile's first row, and how many of its rows exist. */
  readonly row: Int;
  readonly count: Int;
  readonly vectorBytes: number;
  readonly featureBytes: number;

  constructor(
    readonly procedure: Procedure,
    readonly routine: Routine,
    readonly lanes: Lanes,
  ) {
    [this.frame, this.scratch, this.row, this.count] = procedure.parameters;
    this.vectorBytes = lanes.machine.vectorBytes;
    this.featureBytes = routine.vectors * this.vectorBytes;
  }

  word(index: number): Int {
    return this.procedure.hoistInt(int.load(at(this.frame, 4 * index)));
  }

  /** A place as a cursor over a step's space and then the vectors of the tile. */
  source(place: Place): Source {
    const { featureBytes, vectorBytes } = this;
    if (isInTile(place)) {
      return {
        base: this.scratch,
        offset: TILE_START + (this.routine.slots[place.slot] + place.offset) * featureBytes,
        strides: [...place.strides.map((stride) => stride * featureBytes), vectorBytes],
        load,
      };
    }
    const strides = place.strides.map((stride) => stride * bytesOf(place.dtype));
    const address = this.word(place.address);
    if (!isInRows(place))
      return { base: address, offset: 0, strides: [...strides, 0], load: this.lanes.splat };
    const base = this.procedure.hoistInt(int.offset(address, [this.row, this.word(place.pitch)]));
    return { base, offset: 0, strides: [...strides, vectorBytes], load };
  }

  /** The bytes of a feature that lie in vectors whose rows all exist. */
  wholeBytes(): Int {
    const bytes = int.mul(this.count, this.lanes.bytes);
    return this.procedure.hoistInt(int.and(bytes, -this.vectorBytes));
  }

  /** In the vector after those, the lanes whose rows exist. */
  lastLanes(): Test {
    const { lanes, procedure, count } = this;
    const rest = procedure.hoist(lanes.ofInt(int.and(count, lanes.count - 1)));
    return lanes.less(procedure.hoist(lanes.numbered()), rest);
  }
}

/** The cursor over only these axes. */
export function over<C extends Cursor>(cursor: C, axes: readonly number[]): C {
  return { ...cursor, strides: axes.map((axis) => cursor.strides[axis] ?? 0) };
}

/** The axes along which a cursor moves. */
export function movingAxes({ strides }: Cursor): number[] {
  return range(strides.length).filter((axis) => strides[axis] !== 0);
}
