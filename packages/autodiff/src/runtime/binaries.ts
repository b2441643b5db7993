import { Cache } from "../core/cache.ts";
import type { Module } from "../kernels/code.ts";
import type { Executable, Machine } from "../targets/machine.ts";
import { target } from "../targets/target.ts";
import { heap } from "./heap.ts";

/** A compiled kernel. */
export interface Binary extends Executable {
  /** From 1. */
  readonly id: number;
}

/** A kernel with the addresses of its arguments and its scratch memory. */
export interface Call {
  readonly binary: Binary;
  readonly frame: number;
  readonly scratch: number;
}

/** Work that is done `times` times over, as the step of a `scan` is. */
export interface Repeat<Work> {
  readonly times: number;
  readonly body: readonly Work[];
}

/** Calls that run in order, on one thread. */
export type Task = readonly Work[];
type Work = Call | Repeat<Work>;

export const MOST_BINARIES = 1024;

const binaries = new Cache<Binary>(MOST_BINARIES);
let count = 0;

/** The kernel that `write` makes of a description, which is plain data and its alone. It is compiled only once. */
export function binaryFor<Form>(
  form: Form,
  write: (form: Form, machine: Machine) => Module,
): Binary {
  const chosen = target();
  return binaries.get(`${chosen.name} ${chosen.fused} ${JSON.stringify(form)}`, () => ({
    id: ++count,
    ...chosen.compile(write(form, chosen), heap().memory),
  }));
}
