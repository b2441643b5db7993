import { distance } from "fastest-levenshtein";

/** The candidate that `word` most likely misspells, or undefined if none is close. */
export function suggest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let least = Math.min(typed.length, 2 + Math.floor(typed.length / 5));
  for (const candidate of candidates) {
    const edits = editCount(typed, candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** Levenshtein's distance, but two swapped letters, the likeliest slip, count for less than one. */
function editCount(a: string, b: string): number {
  const edits = distance(a, b);
  const letters = (word: string): string => [...word].sort().join("");
  return edits === 2 && letters(a) === letters(b) ? 0.5 : edits;
}

/** The end of an error message: `; did you mean "sqrt"?`, or nothing if no candidate is close. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  const guess = suggest(word, candidates);
  return guess === undefined ? "" : `; did you mean "${guess}"?`;
}
