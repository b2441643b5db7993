import { bytesOf } from "../core/dtype.ts";
import type { InRows, MoveStep } from "../fusion/steps.ts";
import { FAULT_ADDRESS } from "../runtime/heap.ts";
import { type Code, doWhile, i32, TRAP, when } from "./binary.ts";
import { type Cursor, nest, type StepWriter } from "./loops.ts";
import { convert, SCALARS } from "./simd.ts";

/** Copies rows between memory and the tile, a number at a time, as each feature is transposed. */
export function writeMove(
  writer: StepWriter,
  { kind, space, tile, memory, lookup }: MoveStep,
): Code {
  const { procedure, lanes } = writer;
  const inRows = ({ address, pitch, strides, dtype }: InRows): Cursor => ({
    base: procedure.hoist(
      "i32",
      i32.add(writer.word(address), i32.mul(writer.row, writer.word(pitch))),
    ),
    offset: 0,
    strides: strides.map((stride) => stride * bytesOf(dtype)),
  });
  const outside = lookup ? [memory, lookup.indices] : [memory];
  const steps = [i32.of(lanes.bytes), ...outside.map(({ pitch }) => writer.word(pitch))];

  return nest(procedure, space, [writer.source(tile), ...outside.map(inRows)], (starts) => {
    const pointers = starts.map(() => procedure.local("i32"));
    const [left, index, element] = [
      procedure.local("i32"),
      procedure.local("i32"),
      procedure.local("i32"),
    ];
    const [lane, row, indices] = pointers.map((pointer) => pointer.get);
    const [inner, outer] = [SCALARS[lanes.dtype], SCALARS[memory.dtype]];
    const locate = lookup
      ? [
          index.set(i32.load(indices)),
          when(i32.atLeast(index.get, writer.word(lookup.bound)), [
            i32.store(i32.of(FAULT_ADDRESS), writer.word(lookup.bound)),
            TRAP,
          ]),
          element.set(i32.add(row, i32.mul(index.get, writer.word(lookup.pitch)))),
        ]
      : element.set(row);
    const { offset } = starts[0];
    const leaving = convert(inner.load(lane, offset), lanes.dtype, memory.dtype);
    const copy =
      kind === "load"
        ? inner.store(lane, convert(outer.load(element.get), memory.dtype, lanes.dtype), offset)
        : outer.store(element.get, lookup ? outer.add(outer.load(element.get), leaving) : leaving);
    const advance = pointers.map((pointer, i) => pointer.set(i32.add(pointer.get, steps[i])));
    return [
      pointers.map((pointer, i) => pointer.set(starts[i].base)),
      left.set(writer.count),
      doWhile([locate, copy, advance, left.set(i32.sub(left.get, i32.of(1)))], left.get),
    ];
  });
}
