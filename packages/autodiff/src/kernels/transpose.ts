// A square of vectors is transposed by unzipping pairs, again and again: first the lanes within
// each 16 bytes, and then those blocks, as x86 moves them.

import { range } from "../core/shape.ts";
import { type Code, type Procedure, set, type Vector } from "./code.ts";
import type { Lanes } from "./lanes.ts";

function rounds({ count, bytes }: Lanes): { blocks: boolean; group: number; unit: number }[] {
  const inBlock = 16 / bytes;
  const repeated = (blocks: boolean, group: number, unit: number) =>
    range(Math.log2(group)).map(() => ({ blocks, group, unit }));
  return [...repeated(false, inBlock, 1), ...repeated(true, count / inBlock, inBlock)];
}

/** Hands on the first `wanted` columns of a square with these rows, and computes no other. */
export function transpose(
  procedure: Procedure,
  lanes: Lanes,
  row: (index: number) => Vector,
  wanted: number,
  finish: (column: Vector, index: number) => Code,
): Code {
  const code: Code[] = [];
  const remembered = (make: (index: number) => Vector): ((index: number) => Vector) => {
    const made: Vector[] = [];
    return (index) => {
      if (made[index]) return made[index];
      const name = procedure.variable("vector");
      code.push(set(name, make(index)));
      made[index] = name;
      return name;
    };
  };
  const column = rounds(lanes).reduce(
    (before, { blocks, group, unit }) =>
      remembered((index) => {
        const place = Math.floor(index / unit) % group;
        const first = index + (((2 * place) % group) - place) * unit;
        return lanes.unzip(before(first), before(first + unit), {
          blocks,
          odd: 2 * place >= group,
        });
      }),
    remembered(row),
  );
  for (const index of range(wanted)) code.push(finish(column(index), index));
  return code;
}

/** Folds the lanes of each row of a square, and hands on the results as one vector. */
export function foldRows(
  procedure: Procedure,
  lanes: Lanes,
  fn: "add" | "max",
  row: (index: number) => Vector,
  finish: (results: Vector) => Code,
): Code {
  const code: Code[] = [];
  const name = (value: Vector): Vector => {
    const variable = procedure.variable("vector");
    code.push(set(variable, value));
    return variable;
  };
  const folded = rounds(lanes).reduce(
    (before, { blocks }) =>
      (index: number): Vector => {
        const [a, b] = [before(2 * index), before(2 * index + 1)];
        const [even, odd] = [false, true].map((odd) => name(lanes.unzip(a, b, { blocks, odd })));
        return name(lanes[fn](even, odd));
      },
    (index: number) => name(row(index)),
  );
  const last = finish(folded(0));
  return [code, last];
}
