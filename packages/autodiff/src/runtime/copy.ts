// Moving numbers into and out of the heap.

import { allocate, type DType, type Values } from "../core/dtype.ts";
import { moveBytes } from "../targets/x86/native.node.ts";

const LARGE_BYTES = 2 ** 14;
/** From this size, glibc at first maps each block afresh. */
const MAPPED_BYTES = 2 ** 17;

let hasCopiedMapped = false;

/** V8 copies shared memory a word at a time, so the C library does it where that is loaded. */
export function copyInto(to: Values, from: Values): void {
  if (from.byteLength < LARGE_BYTES || !moveBytes(to, from)) to.set(from);
}

/** A result, in memory of its own. */
export function copyOf(values: Values, dtype: DType): Values {
  if (values.byteLength >= MAPPED_BYTES && !hasCopiedMapped) {
    // Results are collected in batches, and glibc would return each batch to the system, only to
    // fault it in again at many times the cost of the copy. Once it has freed one block of nearly
    // 32 MB, it keeps up to twice that. This block is never touched, so it costs nothing.
    hasCopiedMapped = new ArrayBuffer(31 * 2 ** 20).byteLength > 0;
  }
  const copy = allocate(dtype, values.length);
  copyInto(copy, values);
  return copy;
}
