import { bytesOf } from "../core/dtype.ts";
import { range, type Shape } from "../core/shape.ts";
import { isInTile, type Place, type Routine } from "../fusion/steps.ts";
import { VECTOR_BYTES } from "../fusion/tile.ts";
import { type Code, doWhile, i32, type Procedure } from "./binary.ts";
import { type Lanes, v128 } from "./simd.ts";

/** An address that moves through a loop nest, by `strides` bytes along each axis. */
export interface Cursor {
  readonly base: Code;
  readonly offset: number;
  readonly strides: readonly number[];
}

export interface Address {
  readonly base: Code;
  readonly offset: number;
}

/** A cursor over vectors, or over scalars that fill a vector. */
export interface Source extends Cursor {
  readonly load: (base: Code, offset: number) => Code;
}

/** Loops over `space`, giving `body` the address of each cursor. */
export function nest(
  procedure: Procedure,
  space: Shape,
  cursors: readonly Cursor[],
  body: (addresses: Address[]) => Code,
): Code {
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
  // Cursors that move alike share one register, and differ by a constant offset.
  const keys = cursors.map(({ base, strides }) => `${base} ${axes.map((axis) => strides[axis])}`);
  const distinct = [...new Set(keys)];
  const leaders = distinct.map((key) => cursors[keys.indexOf(key)]);

  const level = (depth: number, bases: readonly Code[]): Code => {
    if (depth === axes.length) {
      return body(
        cursors.map(({ offset }, i) => ({ base: bases[distinct.indexOf(keys[i])], offset })),
      );
    }
    const counter = procedure.local("i32");
    const setUp = [counter.set(i32.of(lengths[depth]))];
    const advance = [counter.set(i32.sub(counter.get, i32.of(1)))];
    const inner = bases.map((base, i) => {
      const stride = leaders[i].strides[axes[depth]];
      if (stride === 0) return base;
      const pointer = procedure.local("i32");
      setUp.push(pointer.set(base));
      advance.push(pointer.set(i32.add(pointer.get, i32.of(stride))));
      return pointer.get;
    });
    return [setUp, doWhile([level(depth + 1, inner), advance], counter.get)];
  };
  return level(
    0,
    leaders.map(({ base }) => base),
  );
}

/** What every step of a routine is written with. A step is called for each tile. */
export class StepWriter {
  readonly frame: Code;
  readonly scratch: Code;
  /** The tile's first row, and how many of its rows exist. */
  readonly row: Code;
  readonly count: Code;

  constructor(
    readonly procedure: Procedure,
    readonly routine: Routine,
    readonly lanes: Lanes,
  ) {
    [this.frame, this.scratch, this.row, this.count] = procedure.parameters;
  }

  word(index: number): Code {
    return this.procedure.hoist("i32", i32.load(this.frame, 4 * index));
  }

  /** A place as a cursor over a step's space and then the vectors of the tile. */
  source(place: Place): Source {
    if (!isInTile(place)) {
      const strides = [...place.strides.map((stride) => stride * bytesOf(place.dtype)), 0];
      return { base: this.word(place.address), offset: 0, strides, load: this.lanes.splat };
    }
    const feature = this.routine.vectors * VECTOR_BYTES;
    return {
      base: this.scratch,
      offset: (this.routine.slots[place.slot] + place.offset) * feature,
      strides: [...place.strides.map((stride) => stride * feature), VECTOR_BYTES],
      load: v128.load,
    };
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
