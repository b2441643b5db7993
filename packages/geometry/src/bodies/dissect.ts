import { replacePart, type Sum, sumOf } from "../formula/sums.ts";
import { build, isComparison, type Term } from "../formula/terms.ts";
import { allOf, anyOf, type Body, not } from "./body.ts";

/** A sum of n absolute values has 2ⁿ leaves, so taking a formula apart must stop somewhere. */
const MAX_LEAVES = 256;
/** A condition stands twice in its body, so each one within another doubles the size. */
const MAX_NESTED_CONDITIONS = 3;

/** The body where a sum is negative. A branch of a `where` need not be defined everywhere. */
export type Leaf = (sum: Sum, isBranch: boolean) => Body;

/** A term that equals one of several others at each point. */
type Pieces =
  | { readonly kind: "min" | "max"; readonly terms: readonly Term[] }
  | { readonly kind: "where"; readonly terms: readonly [condition: Term, a: Term, b: Term] };

/** Takes a formula apart at its kinks and jumps, into set operations on smooth leaves. */
export class Dissection {
  private spare = MAX_LEAVES - 1;
  private nesting = 0;

  constructor(private readonly leaf: Leaf) {}

  /** Where a sum is negative. */
  negative(sum: Sum, isBranch = false): Body {
    for (const [part, factor] of sum.parts) {
      const pieces = piecesOf(part);
      if (!pieces || pieces.terms.length - 1 > this.spare) continue;
      if (pieces.kind === "where" && this.nesting >= MAX_NESTED_CONDITIONS) continue;
      this.spare -= pieces.terms.length - 1;
      const below = (term: Term): Body =>
        this.negative(replacePart(sum, part, term), isBranch || pieces.kind === "where");
      if (pieces.kind !== "where") {
        const isGreatest = (pieces.kind === "max") === factor > 0;
        return (isGreatest ? allOf : anyOf)(pieces.terms.map(below));
      }
      const [condition, a, b] = pieces.terms;
      this.nesting++;
      const holds = this.nonzero(condition);
      this.nesting--;
      return anyOf([allOf([holds, below(a)]), allOf([not(holds), below(b)])]);
    }
    return this.leaf(sum, isBranch);
  }

  /** Where a condition holds. */
  nonzero(condition: Term): Body {
    const less = (a: Term, b: Term): Body => this.negative(sumOf(build("-", a, b)), true);
    if (typeof condition === "object") {
      const [a, b] = condition.operands;
      const { name } = condition.operation;
      if (name === "<") return less(a, b);
      if (name === ">") return less(b, a);
      if (name === "<=") return not(less(b, a));
      if (name === ">=") return not(less(a, b));
      if (name === "*" && this.spare-- > 0) return allOf([this.nonzero(a), this.nonzero(b)]);
    }
    return anyOf([less(condition, 0), less(0, condition)]);
  }
}

function piecesOf(term: Term): Pieces | undefined {
  if (typeof term !== "object") return undefined;
  if (isComparison(term)) return { kind: "where", terms: [term, 1, 0] };
  const [a, b, c] = term.operands;
  const { name } = term.operation;
  switch (name) {
    case "min":
    case "max":
      return { kind: name, terms: term.operands };
    case "abs":
      return { kind: "max", terms: [a, build("neg", a)] };
    case "clamp":
      return { kind: "min", terms: [build("max", a, b), c] };
    case "where":
      return { kind: "where", terms: [a, b, c] };
    case "sign":
      return { kind: "where", terms: [build("<", a, 0), -1, build(">", a, 0)] };
    case "*":
      if (isComparison(a)) return { kind: "where", terms: [a, b, 0] };
      return isComparison(b) ? { kind: "where", terms: [b, a, 0] } : undefined;
    default:
      return undefined;
  }
}
