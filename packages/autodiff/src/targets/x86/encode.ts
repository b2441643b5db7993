import type { LibraryFunction, Module } from "../../kernels/code.ts";
import { allocate, busiestFirst, earliestFirst, measureLives } from "./allocate.ts";
import { Assembler, Label, type Memory, R11, R15, RAX, RBP, RSP } from "./assembler.ts";
import {
  type Instruction,
  isInHeap,
  type Operand,
  type Operation,
  Register,
} from "./instructions.ts";
import { GENERAL, VECTOR } from "./opcodes.ts";
import { select } from "./select.ts";

// A procedure keeps no register but r15, which holds the heap's address, and takes its arguments on
// the stack. What has no register passes through a spare: rax, r11 for a pointer, or two vectors.

const GENERAL_CHOICES = [RAX, RSP, RBP, R11, R15].reduce((bits, n) => bits & ~(1 << n), 0xffff);
const ARGUMENT_BYTES = 128;
const MOVES = { int: GENERAL, vector: VECTOR.float32 };

export type Library = Readonly<Record<LibraryFunction, number>>;

/** The machine code of a module, which is entered at its first byte. Its constants come last. */
export function encode({ definitions }: Module, vectorBytes: number, library: Library): Uint8Array {
  const assembler = new Assembler(vectorBytes);
  const constants = new Map<string, { label: Label; words: readonly number[] }>();
  const pool = (words: readonly number[]): Label => {
    const constant = constants.get(`${words}`) ?? { label: new Label(), words };
    constants.set(`${words}`, constant);
    return constant.label;
  };
  const entries = definitions.map(() => new Label());
  const encoder = new Encoder(assembler, entries, library);
  assembler.jump(entries[entries.length - 1]);
  for (const [index, definition] of definitions.entries()) {
    assembler.align(16);
    assembler.place(entries[index]);
    encoder.procedure(select(definition, vectorBytes, pool));
  }
  assembler.align(vectorBytes);
  for (const { label, words } of constants.values()) {
    assembler.place(label);
    for (let i = 0; i < vectorBytes / 4; i++) assembler.word(words[i % words.length]);
  }
  return assembler.finish();
}

class Encoder {
  private readonly vectors: number;
  private spareVectorsUsed = 0;

  constructor(
    private readonly assembler: Assembler,
    private readonly entries: readonly Label[],
    private readonly library: Library,
  ) {
    this.vectors = assembler.vectorBytes / 2;
  }

  procedure(instructions: readonly Instruction[]): void {
    const { assembler, vectors } = this;
    const lives = measureLives(instructions);
    allocate(lives, "int", GENERAL_CHOICES, busiestFirst);
    if (!allocate(lives, "vector", (2 ** vectors - 1) | 0, earliestFirst))
      allocate(lives, "vector", 2 ** (vectors - 2) - 1, busiestFirst);

    let offset = ARGUMENT_BYTES;
    for (const type of ["vector", "int"]) {
      for (const register of lives.registers) {
        if (register.type !== type || register.number !== undefined || register.home) continue;
        register.home = { base: RSP, offset };
        offset += type === "int" ? 4 : assembler.vectorBytes;
      }
    }
    assembler.enter(offset);
    for (const instruction of instructions) this.instruction(instruction);
    assembler.leave();
  }

  private instruction(instruction: Instruction): void {
    const { assembler } = this;
    this.spareVectorsUsed = 0;
    switch (instruction.kind) {
      case "operation":
        this.operation(instruction);
        break;
      case "move":
        this.move(instruction.to, this.located(instruction.from));
        break;
      case "label":
        if (instruction.startsLoop) assembler.align(16);
        assembler.place(instruction.label);
        break;
      case "jump":
        assembler.jump(instruction.label, instruction.condition);
        break;
      case "call": {
        const { callee } = instruction;
        if (typeof callee === "number") assembler.call(this.entries[callee]);
        else assembler.callAbsolute(this.library[callee]);
      }
    }
  }

  private move(to: Register, rm: number | Memory): void {
    const { load, store } = MOVES[to.type];
    if (rm === (to.number ?? to.home)) return;
    const reg = to.number ?? (typeof rm === "number" ? rm : this.spare(to));
    if (reg !== rm) this.assembler.emit(load, { reg, rm });
    if (to.number === undefined) this.assembler.emit(store, { reg, rm: to.home as Memory });
  }

  private operation(operation: Operation): void {
    const { opcode, writes, updates, masked, selector, registersOnly } = operation;
    const result = writes && writes !== "rm" ? operation[writes] : undefined;
    // A result that is not read first is placed last, and may share a spare with an operand.
    const late = updates ? undefined : writes;
    let reg = late === "reg" ? undefined : this.inRegister(operation.reg);
    let extra = late === "extra" ? undefined : this.inRegister(operation.extra);
    const rm = registersOnly ? this.inRegister(operation.rm) : this.located(operation.rm);
    const immediate = selector ? (this.inRegister(selector) ?? 0) << 4 : operation.immediate;
    if (result instanceof Register && late) {
      this.spareVectorsUsed = 0;
      if (late === "reg") reg = result.number ?? this.spare(result);
      else extra = result.number ?? this.spare(result);
    }
    this.assembler.emit(opcode, { reg, extra, rm: rm ?? 0, immediate, masked });
    if (result instanceof Register) this.move(result, (writes === "reg" ? reg : extra) ?? 0);
  }

  /** The machine's register that holds an operand, after a load if it has none of its own. */
  private inRegister(operand: Operand | undefined): number | undefined {
    if (!(operand instanceof Register)) return operand as number | undefined;
    if (operand.number !== undefined) return operand.number;
    const reg = this.spare(operand);
    this.assembler.emit(MOVES[operand.type].load, { reg, rm: operand.home as Memory });
    return reg;
  }

  private located(operand: Operand): number | Memory {
    if (operand instanceof Register) return operand.number ?? (operand.home as Memory);
    if (!isInHeap(operand)) return operand;
    const { pointer, offset } = operand;
    if (pointer.number === undefined)
      this.assembler.emit(GENERAL.load, { reg: R11, rm: pointer.home as Memory });
    return { base: R15, index: pointer.number ?? R11, offset };
  }

  private spare({ type }: Register): number {
    return type === "int" ? RAX : this.vectors - 1 - this.spareVectorsUsed++;
  }
}
