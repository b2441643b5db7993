import { tensor } from "@jumpcut/autodiff";
import type jsep from "jsep";
import { InputError } from "../input/error.ts";
import { didYouMean } from "../input/suggest.ts";
import { FUNCTIONS, OPERATORS, type Operation, powerOf } from "./operations.ts";
import { GROUP, parseSyntax } from "./syntax.ts";

/** The longest chain of operations, each feeding the next. A sum of n terms is a chain of n. */
const MAX_CHAIN = 1000;
const COMPARISON = /^[<>]/;

/** A checked formula: a number, the name of a variable, or an operation on other terms. */
export type Term = number | string | Application;

export interface Application {
  readonly operation: Operation;
  readonly operands: readonly Term[];
  readonly chain: number;
  readonly variables: ReadonlySet<string>;
}

/** What each name stands for. */
export interface Scope {
  get(name: string): Term | undefined;
  keys(): Iterable<string>;
}

export const COORDINATES: readonly string[] = ["x", "y", "z"];

/** The term of a formula's text. jsep's types stay out of the exports: they fail in users' checks. */
export function termOf(text: string, scope: Scope): Term {
  return toTerm(parseSyntax(text), scope);
}

/** Resolves the names in a syntax tree, and folds whatever is constant. */
function toTerm(syntax: jsep.Expression, scope: Scope, depth = 0): Term {
  checkChain(depth);
  const node = syntax as jsep.CoreExpression;
  const inner = (child: jsep.Expression): Term => toTerm(child, scope, depth + 1);
  switch (node.type) {
    case "Literal":
      return typeof node.value === "number" ? node.value : lookUp(node.raw, scope);
    case "Identifier":
      return lookUp(node.name, scope);
    case "UnaryExpression":
      return node.operator === "-" ? build("neg", inner(node.argument)) : inner(node.argument);
    case "BinaryExpression":
      if (node.operator === "**" && node.left.type === "UnaryExpression") {
        // -x^2 is -(x^2), though jsep binds the sign first.
        const sign = node.left as jsep.UnaryExpression;
        return inner({ ...sign, argument: { ...node, left: sign.argument } });
      }
      if (isComparing(node)) return comparisonOf(node, inner);
      return build(node.operator.replace("**", "pow"), inner(node.left), inner(node.right));
    case "CallExpression":
      return call(String(node.callee.name ?? node.callee.raw), node.arguments.map(inner), scope);
    default:
      return lookUp("this", scope);
  }
}

/** 0 < x < 1 means that both hold, and not (0 < x) < 1. */
function comparisonOf(last: jsep.BinaryExpression, inner: (child: jsep.Expression) => Term): Term {
  const links = [last];
  while (isComparing(links[0].left)) links.unshift(links[0].left as jsep.BinaryExpression);
  const sides = [links[0].left, ...links.map(({ right }) => right)].map(inner);
  return links
    .map(({ operator }, i) => build(operator, sides[i], sides[i + 1]))
    .reduce((all, one) => build("*", all, one));
}

function isComparing(node: jsep.Expression): boolean {
  return node.type === "BinaryExpression" && COMPARISON.test(String(node.operator));
}

function lookUp(name: string, scope: Scope): Term {
  const term = scope.get(name);
  if (term !== undefined) return term;
  if (FUNCTIONS.has(name)) throw new InputError(`"${name}" is a function; write ${name}(…)`);
  const hint = didYouMean(name, scope.keys()) || `; use ${[...scope.keys()].join(", ")}`;
  throw new InputError(`unknown name "${name}"${hint}`);
}

function call(name: string, operands: Term[], scope: Scope): Term {
  if (name === GROUP) return operands[0];
  const operation = FUNCTIONS.get(name);
  if (!operation) {
    if (scope.get(name) !== undefined)
      throw new InputError(`"${name}" is not a function; write ${name} * (…)`);
    const names = [...FUNCTIONS.keys()];
    const hint = didYouMean(name.replace(/^arc/, "a"), names) || `; use ${names.join(", ")}`;
    throw new InputError(`unknown function "${name}"${hint}`);
  }
  const { arity } = operation;
  if (arity === "many" ? operands.length < 2 : operands.length !== arity) {
    const wanted =
      arity === 1 ? "1 argument" : `${arity === "many" ? "2 or more" : arity} arguments`;
    throw new InputError(`${name} takes ${wanted}, but has ${operands.length}`);
  }
  return apply(operation, operands);
}

/** The term for an operator or a function, by its name. */
export function build(name: string, ...operands: Term[]): Term {
  const operation = OPERATORS.get(name) ?? FUNCTIONS.get(name);
  if (!operation) throw new Error(`formulas have no operation "${name}"`);
  return apply(operation, operands);
}

function apply(operation: Operation, operands: Term[]): Term {
  if (operands.every((operand) => typeof operand === "number")) {
    return operation.apply(...operands.map((value) => tensor(value))).item();
  }
  const [base, exponent] = operands;
  if (operation.name === "pow" && typeof exponent === "number") {
    return exponent === 0 ? 1 : apply(powerOf(exponent), [base]);
  }
  const chain =
    1 + Math.max(...operands.map((term) => (typeof term === "object" ? term.chain : 0)));
  checkChain(chain);
  return { operation, operands, chain, variables: operands.map(variablesIn).reduce(unite) };
}

function checkChain(length: number): void {
  if (length <= MAX_CHAIN) return;
  throw new InputError(`the formula is too deep; the limit is a chain of ${MAX_CHAIN} operations`);
}

/** Computes a value for each term from its operands' values, once for a term that is shared. */
export function foldTerm<Value>(
  root: Term,
  leaf: (term: number | string) => Value,
  combine: (operation: Operation, operands: Value[], term: Application) => Value,
): Value {
  const known = new Map<Term, Value>();
  const visit = (term: Term): Value => {
    const value =
      known.get(term) ??
      (typeof term === "object"
        ? combine(term.operation, term.operands.map(visit), term)
        : leaf(term));
    known.set(term, value);
    return value;
  };
  return visit(root);
}

export function variablesIn(term: Term): ReadonlySet<string> {
  if (typeof term === "object") return term.variables;
  return new Set(typeof term === "string" ? [term] : []);
}

function unite(a: ReadonlySet<string>, b: ReadonlySet<string>): ReadonlySet<string> {
  return [...b].every((name) => a.has(name)) ? a : new Set([...a, ...b]);
}

/** The term with some of its parts replaced, less the branches that this rules out. */
export function rewrite(root: Term, replace: (term: Term) => Term | undefined): Term {
  return foldTerm<Term>(
    root,
    (leaf) => replace(leaf) ?? leaf,
    (operation, operands, term) => {
      const replacement = replace(term);
      if (replacement !== undefined) return replacement;
      if (operands.every((operand, i) => operand === term.operands[i])) return term;
      const [first, a, b] = operands;
      if (operation.name === "where" && typeof first === "number") return first === 0 ? b : a;
      return operation.name === "*" && operands.includes(0) ? 0 : apply(operation, operands);
    },
  );
}

export function isComparison(term: Term): boolean {
  return typeof term === "object" && COMPARISON.test(term.operation.name);
}
