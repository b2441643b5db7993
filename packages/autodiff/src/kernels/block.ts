// The inner loop of every sum and product: a block of results that stays in registers.

import { range } from "../core/shape.ts";
import type { Machine } from "../targets/machine.ts";
import { type Address, type Code, type Procedure, past, set, type Vector } from "./code.ts";
import { IDENTITY, type Lanes } from "./lanes.ts";
import { spans } from "./loops.ts";

/** `count` operands of a block, `pitch` bytes apart. */
export interface Panel {
  readonly load: (at: Address) => Vector;
  readonly count: number;
  readonly pitch: number;
}

/**
 * Folds one panel, or every product of an operand of one and an operand of another, over a loop
 * that gives their addresses at each turn. Then hands on the results, by the index in each panel.
 */
export function writeBlock(
  procedure: Procedure,
  lanes: Lanes,
  fn: "add" | "max",
  panels: readonly Panel[],
  loop: (turn: (addresses: Address[]) => Code) => Code,
  finish: (sums: Vector[][]) => Code,
): Code {
  const [a, b] = panels;
  const sums = range(a.count).map(() =>
    range(b?.count ?? 1).map(() => procedure.variable("vector")),
  );
  const turn = (addresses: Address[]): Code => {
    const read = (side: number, index: number, body: (x: Vector) => Code): Code =>
      procedure.letVector(
        panels[side].load(past(addresses[side], index * panels[side].pitch)),
        body,
      );
    if (!b) return sums.map(([sum], i) => read(0, i, (x) => set(sum, lanes[fn](x, sum))));
    // The shorter panel is held in registers, and the longer one passes through a single one.
    const [short, long] = a.count < b.count ? [0, 1] : [1, 0];
    const held: Vector[] = [];
    const hold = (x: Vector): Code => {
      held.push(x);
      return [];
    };
    return [
      range(panels[short].count).map((index) => read(short, index, hold)),
      range(panels[long].count).map((index) =>
        read(long, index, (x) =>
          held.map((y, other) => {
            const sum = long === 0 ? sums[index][other] : sums[other][index];
            return set(sum, lanes.fma(x, y, sum));
          }),
        ),
      ),
    ];
  };
  const identity = lanes.of(IDENTITY[fn]);
  return [sums.flat().map((sum) => set(sum, identity)), loop(turn), finish(sums)];
}

export function blockFits(height: number, width: number, machine: Machine): boolean {
  const operands = machine.loadsFirst ? height + width : Math.min(height, width) + 1;
  return height * width + operands <= machine.registers;
}

const LONGEST_SIDE = 12;

/** The block with the fewest cycles, on a core that starts two loads and two FMAs in each. */
export function blockSize(
  rows: number,
  columns: number,
  machine: Machine,
): { height: number; width: number } {
  const latency = 4;
  let best = { height: 1, width: 1, cycles: Number.POSITIVE_INFINITY };
  for (const height of range(Math.min(rows, LONGEST_SIDE), 1)) {
    for (const width of range(Math.min(columns, LONGEST_SIDE), 1)) {
      if (!blockFits(height, width, machine)) break;
      let cycles = 0;
      for (const row of spans(rows, height)) {
        for (const { size, count } of spans(columns, width)) {
          const loads = row.size + size;
          cycles +=
            row.count * count * (Math.max((row.size * size) / 2, loads / 2, latency) + loads / 8);
        }
      }
      if (cycles < best.cycles) best = { height, width, cycles };
    }
  }
  return best;
}
