import type { Module } from "../kernels/code.ts";

/** All that a kernel's author knows of where it will run. */
export interface Machine {
  readonly vectorBytes: number;
  /** The vector registers that a kernel can count on. */
  readonly registers: number;
  /** A later compiler moves a loop's loads to its top, so that each needs a register. */
  readonly loadsFirst: boolean;
  /** It has fused multiply-add. */
  readonly fused: boolean;
}

export type Entry = (frame: number, scratch: number) => void;

export interface Executable {
  /** What another thread needs to run it: a module, or the address of machine code. */
  readonly shared: WebAssembly.Module | number;
  readonly run: Entry;
}

export const TARGET_NAMES = ["avx512", "avx2", "wasm"] as const;
export type TargetName = (typeof TARGET_NAMES)[number];

/** A machine, and the way to compile for it. */
export interface Target extends Machine {
  readonly name: TargetName;
  compile(module: Module, memory: WebAssembly.Memory): Executable;
}
