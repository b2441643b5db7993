// Machine instructions on as many registers as they like, before those are allocated.

import type { LibraryFunction } from "../../kernels/code.ts";
import type { Label, Memory } from "./assembler.ts";
import type { Opcode } from "./opcodes.ts";

export class Register {
  /** Where it is first written and last needed. Instruction i reads at 2i and writes at 2i + 1. */
  start = -1;
  end = -1;
  /** Its uses, with those in loops counted many times. */
  weight = 0;
  /** The most loops round any use. */
  depth = 0;
  /** A register that it is copied from or to, and had best share. */
  partner?: Register;
  /** The machine's register, if it gets one. */
  number?: number;
  /** Where its value lies otherwise. Parameters and constants are there from the start. */
  home?: Memory;

  constructor(readonly type: "int" | "vector") {}
}

/** Memory in the heap. */
export interface InHeap {
  readonly pointer: Register;
  readonly offset: number;
}

/** A plain number is a register of the machine that is never allocated, such as a mask. */
export type Operand = Register | InHeap | Memory | number;

export interface Operation {
  readonly kind: "operation";
  readonly opcode: Opcode;
  readonly reg?: Register | number;
  readonly extra?: Register;
  readonly rm: Operand;
  /** A fourth register, which is encoded in the immediate. */
  readonly selector?: Register;
  readonly immediate?: number;
  readonly masked?: "merge" | "zero";
  /** The field of the result, and whether that is read as well. */
  readonly writes?: "reg" | "extra" | "rm";
  readonly updates?: boolean;
  /** The `rm` field cannot be memory. */
  readonly registersOnly?: boolean;
}

export type Instruction =
  | Operation
  | { readonly kind: "move"; readonly to: Register; readonly from: Register | InHeap | Memory }
  | { readonly kind: "label"; readonly label: Label; readonly startsLoop?: boolean }
  | { readonly kind: "jump"; readonly label: Label; readonly condition?: number }
  /** A call keeps no register. */
  | { readonly kind: "call"; readonly callee: number | LibraryFunction };

export function isInHeap(operand: Operand): operand is InHeap {
  return typeof operand === "object" && "pointer" in operand;
}
