import type { Part } from "../points/partition.ts";
import { partRows } from "../residuals/cells.ts";
import type { Scheme } from "../residuals/scheme.ts";
import { type StoredRows, storeRows } from "../residuals/sparse.ts";
import type { Memo } from "./labels.ts";
import { type FarCells, type History, splitPart } from "./split.ts";

/** A part to assemble. */
export interface Order {
  readonly part: Part;
  /** Given when the cells far from the interface are to have no stored coefficients. */
  readonly streamed?: History;
}

/** The costly half of a part's blocks: tensors and plain data, which any thread can make. */
export interface Assembly {
  readonly far: readonly FarCells[];
  readonly stored: readonly StoredRows[];
  /** From a brick's first visit only. */
  readonly memo?: Memo;
}

/** The result depends on nothing but the arguments, so it is the same on every thread. */
export function assemblePart(scheme: Scheme, { part, streamed }: Order): Assembly {
  if (!streamed) return { far: [], stored: storeRows(scheme, partRows(scheme, part)) };
  const { rows, ...rest } = splitPart(scheme, part, streamed);
  return { ...rest, stored: storeRows(scheme, rows) };
}
