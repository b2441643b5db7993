import {
  build,
  COORDINATES,
  foldTerm,
  isComparison,
  rewrite,
  type Term,
  variablesIn,
} from "../formula/terms.ts";
import { allOf, type Body, not } from "./body.ts";
import type { Surfaces } from "./surfaces.ts";

/** Enough for six independent comparisons, or for 63 nested ones. */
const MAX_BRANCHES = 64;

/** Some formulas as they read in a part of space. */
export interface Branch {
  readonly condition: Body;
  readonly terms: readonly Term[];
}

interface Case {
  /** The bodies that the case lies in. */
  readonly within: readonly Body[];
  readonly terms: readonly Term[];
}

/**
 * Splits space by the comparisons in x, y and z that some formulas hold, and puts each one's truth
 * in its place. The branches cover all space and do not overlap.
 */
export function branchesOf(terms: readonly Term[], surfaces: Surfaces, key: string): Branch[] {
  const open: Case[] = [{ within: [], terms: terms.map(withoutSigns) }];
  const done: Case[] = [];
  for (let next = open.shift(); next; next = open.shift()) {
    const { within, terms } = next;
    const comparison = terms.flatMap(comparisonsIn).at(0);
    if (comparison === undefined) {
      done.push(next);
      continue;
    }
    const body = surfaces.nonzero(comparison, key);
    const given = (truth: boolean): Term[] =>
      terms.map((term) => rewrite(term, (part) => (part === comparison ? +truth : undefined)));
    const isImplied = (side: Body): boolean =>
      side === true || within.some((known) => isSame(known, side));
    if (isImplied(body) || isImplied(not(body)))
      open.unshift({ within, terms: given(isImplied(body)) });
    else if (done.length + open.length + 2 > MAX_BRANCHES) done.push(next);
    else {
      open.push({ within: [...within, body], terms: given(true) });
      open.push({ within: [...within, not(body)], terms: given(false) });
    }
  }
  return done.map(({ within, terms }) => ({ condition: allOf(within), terms }));
}

function withoutSigns(root: Term): Term {
  return rewrite(root, (term) => {
    if (typeof term !== "object" || term.operation.name !== "sign") return undefined;
    const [a] = term.operands;
    return isSpatial(a) ? build("-", build(">", a, 0), build("<", a, 0)) : undefined;
  });
}

/** Inner ones come first, and a condition before its branches. */
function comparisonsIn(root: Term): Term[] {
  const found: Term[] = [];
  foldTerm<boolean>(
    root,
    (leaf) => typeof leaf === "number" || COORDINATES.includes(leaf),
    (_, operands, term) => {
      const isOfSpace = operands.every(Boolean);
      if (isOfSpace && isComparison(term)) found.push(term);
      return isOfSpace;
    },
  );
  return found;
}

function isSpatial(term: Term): boolean {
  return [...variablesIn(term)].every((name) => COORDINATES.includes(name));
}

/** Whether two bodies are built alike, but for De Morgan's laws. */
function isSame(a: Body, b: Body): boolean {
  if (a === b || typeof a === "boolean" || typeof b === "boolean") return a === b;
  if ("body" in a && "body" in b) return isSame(a.body, b.body);
  const [left, right] = [a, b].map((body) => {
    if ("bodies" in body) return body;
    const inner = "body" in body && body.body;
    if (typeof inner === "boolean" || !("bodies" in inner)) return undefined;
    return { kind: inner.kind === "all" ? "any" : "all", bodies: inner.bodies.map(not) };
  });
  if (!left || left.kind !== right?.kind || left.bodies.length !== right.bodies.length)
    return false;
  return left.bodies.every((body, i) => isSame(body, right.bodies[i]));
}
