import { at, type Code, type IntLike, int, when } from "./code.ts";

/**
 * A kernel that cannot do as it is told skips that element, and leaves a word here, which is read
 * after the call. For an index out of range, the word is the bound.
 */
export const FAULT_ADDRESS = 0;

/** The first fault stands, since later ones may only follow from it. */
export function reportFault(word: IntLike): Code {
  return when(int.equal(int.load(at(FAULT_ADDRESS)), 0), int.store(at(FAULT_ADDRESS), word));
}
