import type { MapStep, Place } from "../fusion/steps.ts";
import { type Address, at, type Code, past, store, type Vector, when } from "./code.ts";
import { movingAxes, nest, type Source, type StepWriter } from "./loops.ts";
import { VectorMath } from "./math.ts";

/** So short a chain leaves registers for two vectors at a time, which hides some latency. */
const SHORT_CHAIN = 8;

/**
 * A chain of elementwise functions in one loop. A test for huge angles inside the loop would cost
 * more than the sine, so the loop notes the largest, and afterwards runs `redo` if it must.
 */
export function writeMap(
  writer: StepWriter,
  { space, expressions }: MapStep,
  redo?: () => Code,
): Code {
  const { procedure, lanes, routine } = writer;
  const math = new VectorMath(procedure, lanes, at(writer.scratch), !redo);
  const places = expressions.flatMap(({ operands, target }) => [
    ...operands,
    ...(target ? [target] : []),
  ]);
  const sources = new Map<string, Source>();
  for (const place of places) {
    if (typeof place !== "number") sources.set(JSON.stringify(place), writer.source(place));
  }
  const keys = [...sources.keys()];
  const cursors = [...sources.values()];

  const abreast = expressions.length <= SHORT_CHAIN && routine.vectors > 1 ? [0, 1] : [0];
  const pitches = cursors.map(({ strides }) => strides[space.length]);
  const strided = cursors.map((cursor, index) => ({
    ...cursor,
    strides: cursor.strides.with(-1, abreast.length * pitches[index]),
  }));

  const loop = nest(
    procedure,
    [...space, routine.vectors / abreast.length],
    strided,
    (addresses) => {
      const indexOf = (place: Place): number => keys.indexOf(JSON.stringify(place));
      const locate = (index: number, vector: number): Address =>
        past(addresses[index], vector * pitches[index]);
      const loaded = new Map<string, Vector>();
      const read = (place: Place, vector: number): Vector => {
        const index = indexOf(place);
        const address = locate(index, vector);
        const [value, key] = [cursors[index].load(address), `${index} ${address.offset}`];
        if (movingAxes(cursors[index]).length === 0) return procedure.hoist(value);
        if (!loaded.has(key)) loaded.set(key, math.name(value));
        return loaded.get(key) ?? value;
      };
      const results: Vector[][] = [];
      for (const { fn, operands, target } of expressions) {
        const values = abreast
          .map((vector) =>
            operands.map((x) => (typeof x === "number" ? results[x][vector] : read(x, vector))),
          )
          .map((inputs) => math.apply(fn, inputs));
        results.push(values);
        if (!target) continue;
        for (const vector of abreast)
          math.statements.push(store(locate(indexOf(target), vector), values[vector]));
      }
      return math.statements;
    },
  );
  const tooLarge = math.anglesTooLarge();
  return redo && tooLarge ? [loop, when(tooLarge, redo())] : loop;
}
