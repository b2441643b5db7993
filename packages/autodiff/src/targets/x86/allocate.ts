import type { Label } from "./assembler.ts";
import { type Instruction, isInHeap, type Operand, Register } from "./instructions.ts";

/** How many times more a use counts for each loop round it. */
const LOOP_WEIGHT = 8;

/** The registers of a procedure with their lives, and where it calls another. */
export interface Lives {
  readonly registers: readonly Register[];
  readonly calls: readonly number[];
  /** The end of all positions. */
  readonly length: number;
}

/** A life runs from the first write to the last use, and on to the end of any loop that it enters. */
export function measureLives(instructions: readonly Instruction[]): Lives {
  const registers: Register[] = [];
  const calls: number[] = [];
  const loops: { label: Label; start: number; entering: Set<Register> }[] = [];
  const touch = (operand: Operand | undefined, position: number): void => {
    if (operand === undefined) return;
    const register = isInHeap(operand) ? operand.pointer : operand;
    if (!(register instanceof Register)) return;
    if (register.start < 0) {
      register.start = position;
      registers.push(register);
    }
    register.end = position;
    register.weight += LOOP_WEIGHT ** loops.length;
    register.depth = Math.max(register.depth, loops.length);
    for (const loop of loops) {
      if (loop.start < register.start) continue;
      loop.entering.add(register);
      break;
    }
  };

  for (const [index, instruction] of instructions.entries()) {
    const position = 2 * index;
    if (instruction.kind === "operation") {
      const { reg, extra, rm, selector, writes, updates } = instruction;
      if (writes !== "reg" || updates) touch(reg, position);
      if (writes !== "extra") touch(extra, position);
      if (writes !== "rm" || updates) touch(rm, position);
      touch(selector, position);
      if (writes) touch(instruction[writes], position + 1);
    } else if (instruction.kind === "move") {
      const { to, from } = instruction;
      touch(from, position);
      touch(to, position + 1);
      if (from instanceof Register) [to.partner, from.partner] = [from, from.partner ?? to];
    } else if (instruction.kind === "call") {
      calls.push(position);
    } else if (instruction.kind === "label") {
      const { label, startsLoop } = instruction;
      if (startsLoop) loops.push({ label, start: position, entering: new Set() });
    } else if (instruction.label === loops.at(-1)?.label) {
      for (const register of loops.pop()?.entering ?? []) register.end = position;
    }
  }
  return { registers, calls, length: 2 * instructions.length };
}

type Order = (a: Register, b: Register) => number;

/** In this order, all get a register if no more are ever needed at once than there are. */
export const earliestFirst: Order = (a, b) => a.start - b.start;

const density = ({ weight, start, end }: Register): number => weight / (end - start + 1);

/** In this order, those that go without are missed least. */
export const busiestFirst: Order = (a, b) => b.depth - a.depth || density(b) - density(a);

/**
 * Gives registers of one type a number for their whole lives, from the bits of `choices`. Those that
 * live through a call get none. Returns whether all got one.
 */
export function allocate(
  lives: Lives,
  type: Register["type"],
  choices: number,
  order: Order,
): boolean {
  const own = lives.registers.filter((register) => register.type === type).sort(order);
  for (const register of own) register.number = undefined;

  // For each position, a bit for each number that is taken.
  const taken = new Int32Array(lives.length);
  for (const position of lives.calls) taken[position] = -1;
  let all = true;
  for (const register of own) {
    const { start, end, partner } = register;
    let free = choices;
    for (let position = start; position <= end && free !== 0; position++) free &= ~taken[position];
    if (free === 0) {
      all = false;
      continue;
    }
    const shared = partner?.number === undefined ? 0 : free & (1 << partner.number);
    const chosen = shared || free & -free;
    register.number = 31 - Math.clz32(chosen);
    for (let position = start; position <= end; position++) taken[position] |= chosen;
  }
  return all;
}
