import type { MapStep } from "../fusion/steps.ts";
import { type Code, when } from "./binary.ts";
import { movingAxes, nest, type Source, type StepWriter } from "./loops.ts";
import { VectorMath } from "./math.ts";
import { v128 } from "./simd.ts";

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
  const math = new VectorMath(procedure, lanes, !redo);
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

  const loop = nest(procedure, [...space, routine.vectors], cursors, (addresses) => {
    const loaded = new Map<number, Code>();
    const read = (index: number): Code => {
      const value = cursors[index].load(addresses[index].base, addresses[index].offset);
      if (movingAxes(cursors[index]).length === 0) return procedure.hoist("v128", value);
      if (!loaded.has(index)) loaded.set(index, math.name(value));
      return loaded.get(index) ?? value;
    };
    const results: Code[] = [];
    for (const { fn, operands, target } of expressions) {
      const inputs = operands.map((x) =>
        typeof x === "number" ? results[x] : read(keys.indexOf(JSON.stringify(x))),
      );
      const result = math.apply(fn, inputs);
      results.push(result);
      if (!target) continue;
      const { base, offset } = addresses[keys.indexOf(JSON.stringify(target))];
      math.statements.push(v128.store(base, result, offset));
    }
    return math.statements;
  });
  const tooLarge = math.anglesTooLarge();
  return redo && tooLarge ? [loop, when(tooLarge, redo())] : loop;
}
