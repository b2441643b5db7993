import { build, foldTerm, type Term } from "./terms.ts";

/** A constant plus multiples of parts, none of which is itself a sum or a multiple. */
export interface Sum {
  readonly constant: number;
  readonly parts: ReadonlyMap<Term, number>;
}

const ZERO: Sum = { constant: 0, parts: new Map() };

/** Multiplies out signs, sums, and constant factors and divisors. */
export function sumOf(root: Term): Sum {
  return foldTerm<Sum>(
    root,
    (leaf) => (typeof leaf === "number" ? { ...ZERO, constant: leaf } : single(leaf)),
    ({ name, exponent }, [a, b], term) => {
      if (name === "neg") return plus(ZERO, -1, a);
      if (name === "+" || name === "-") return plus(a, name === "+" ? 1 : -1, b);
      if (name === "*" && a.parts.size === 0) return plus(ZERO, a.constant, b);
      if (name === "*" && b.parts.size === 0) return plus(ZERO, b.constant, a);
      if (name === "/" && b.parts.size === 0) return plus(ZERO, 1 / b.constant, a);
      return exponent === 1 ? a : single(term);
    },
  );
}

function single(part: Term): Sum {
  return { constant: 0, parts: new Map([[part, 1]]) };
}

/** a + factor · b. */
function plus(a: Sum, factor: number, b: Sum): Sum {
  const parts = new Map(a.parts);
  for (const [part, multiple] of b.parts) {
    const total = (parts.get(part) ?? 0) + factor * multiple;
    if (total === 0) parts.delete(part);
    else parts.set(part, total);
  }
  return { constant: a.constant + factor * b.constant, parts };
}

/** The sum with another term in the place of one of its parts. */
export function replacePart({ constant, parts }: Sum, part: Term, replacement: Term): Sum {
  const rest = new Map(parts);
  rest.delete(part);
  return plus({ constant, parts: rest }, parts.get(part) ?? 0, sumOf(replacement));
}

export function termOfSum({ constant, parts }: Sum): Term {
  const terms = [...parts].map(([part, factor]) =>
    factor === 1 ? part : build("*", factor, part),
  );
  if (constant !== 0 || terms.length === 0) terms.push(constant);
  return addUp(terms);
}

/** In halves, which keeps the chain of a long sum short. */
function addUp(terms: readonly Term[]): Term {
  const half = terms.length >> 1;
  return half === 0 ? terms[0] : build("+", addUp(terms.slice(0, half)), addUp(terms.slice(half)));
}
