import { at, type Code, type IntLike, int, when } from "./code.ts";

/**
 * A kernel that cannot do as it is told goes on as best it can, and leaves a word here, which is
 * read after the call.
 */
export const FAULT_ADDRESS = 0;

/** The words for faults. For an index out of range, the word is the bound. */
export const FAULTS = { singular: -1, indefinite: -2 } as const;

/** The first fault stands, since later ones may only follow from it. */
export function reportFault(word: IntLike): Code {
  return when(int.equal(int.load(at(FAULT_ADDRESS)), 0), int.store(at(FAULT_ADDRESS), word));
}

export function errorOf(word: number): Error {
  if (word === FAULTS.singular) return new RangeError("solve: a matrix is singular, or holds NaN");
  if (word === FAULTS.indefinite)
    return new RangeError("cholesky: a matrix is not positive definite");
  return new RangeError(`gather or scatterAdd: an index lies outside 0 to ${word - 1}`);
}
