import { foldTerm, type Term } from "./terms.ts";

/** Numbers the ways of writing a term, so that equal terms have equal numbers. */
export class Spellings {
  private readonly numbers = new Map<string, number>();

  of(term: Term): number {
    return foldTerm<number>(
      term,
      (leaf) => this.numberOf(String(leaf)),
      ({ name, exponent }, operands) => this.numberOf(`${name} ${exponent} ${operands}`),
    );
  }

  private numberOf(text: string): number {
    const number = this.numbers.get(text) ?? this.numbers.size;
    this.numbers.set(text, number);
    return number;
  }
}

export function isSameTerm(one: Term, other: Term): boolean {
  const spellings = new Spellings();
  return spellings.of(one) === spellings.of(other);
}
