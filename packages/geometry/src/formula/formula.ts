import { type Tensor, tensor } from "@jumpcut/autodiff";
import { atPlace, InputError } from "../input/error.ts";
import { NAME, parseSyntax } from "./syntax.ts";
import { foldTerm, type Scope, type Term, toTerm } from "./terms.ts";

/** A parsed formula: a function from its variables' tensors, all of one shape, to a tensor. */
export interface Formula {
  (values: Readonly<Record<string, Tensor>>): Tensor;
  /** The variables that it depends on. */
  readonly uses: ReadonlySet<string>;
  /** Its value, if it depends on none. */
  readonly constant?: number;
}

/** Names for numbers, or for formulas of x, y, z and earlier constants. */
export type Constants = Readonly<Record<string, number | string>>;

export interface FormulaOptions {
  /** Default: x, y and z. */
  readonly variables?: readonly string[];
  readonly constants?: Constants;
}

const COORDINATES = ["x", "y", "z"];

/** Parses a formula to engine operations; it is never run as code. Throws an `InputError`. */
export function parseFormula(text: string, options: FormulaOptions = {}): Formula {
  const { variables = COORDINATES, constants = {} } = options;
  const term = toTerm(parseSyntax(text), scopeOf(variables, constants));
  const uses = variablesIn(term);
  for (const name of uses) {
    if (!variables.includes(name)) throw new InputError(`this value cannot depend on ${name}`);
  }
  const evaluate = (values: Readonly<Record<string, Tensor>>): Tensor => {
    const { dtype, shape } = Object.values(values)[0] ?? tensor(0);
    const result = foldTerm(
      term,
      (leaf) => (typeof leaf === "number" ? tensor(leaf, { dtype }) : variable(values, leaf)),
      (operation, operands) => operation.apply(...operands),
    );
    return typeof term === "number" ? result.broadcastTo(shape) : result;
  };
  return Object.assign(evaluate, { uses, constant: typeof term === "number" ? term : undefined });
}

function variable(values: Readonly<Record<string, Tensor>>, name: string): Tensor {
  if (!Object.hasOwn(values, name)) throw new Error(`the formula needs a value for ${name}`);
  return values[name];
}

function scopeOf(variables: readonly string[], constants: Constants): Scope {
  const names = new Set([...COORDINATES, ...variables]);
  const scope = new Map<string, Term>([...names].map((name) => [name, name]));
  scope.set("pi", Math.PI).set("π", Math.PI).set("e", Math.E);
  for (const [name, definition] of Object.entries(constants)) {
    atPlace({ key: `constants.${name}` }, () => {
      if (!NAME.test(name)) throw new InputError(`"${name}" is not a name: use letters and digits`);
      if (names.has(name)) throw new InputError(`"${name}" is a variable; choose another name`);
      const term =
        typeof definition === "number" ? definition : toTerm(parseSyntax(definition), scope);
      if (typeof term === "number" && !Number.isFinite(term)) {
        throw new InputError(`the constant ${name} must be finite, but is ${term}`);
      }
      scope.set(name, term);
    });
  }
  return scope;
}

function variablesIn(term: Term): Set<string> {
  return foldTerm(
    term,
    (leaf) => new Set(typeof leaf === "string" ? [leaf] : []),
    (_, operands) => new Set(operands.flatMap((names) => [...names])),
  );
}
