import { type Tensor, tensor } from "@jumpcut/autodiff";
import { atPlace, InputError } from "../input/error.ts";
import { NAME } from "./syntax.ts";
import { COORDINATES, foldTerm, type Scope, type Term, termOf, variablesIn } from "./terms.ts";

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

/** Parses a formula to engine operations; it is never run as code. Throws an `InputError`. */
export function parseFormula(text: string, options: FormulaOptions = {}): Formula {
  const { variables = COORDINATES, constants = {} } = options;
  return formulaOf(parseTerm(text, scopeOf({ constants }, variables), variables));
}

/** Parses a formula that may depend on `variables` only. */
export function parseTerm(text: string, scope: Scope, variables: readonly string[]): Term {
  const term = termOf(text, scope);
  for (const name of variablesIn(term)) {
    if (!variables.includes(name)) throw new InputError(`this value cannot depend on ${name}`);
  }
  return term;
}

export function formulaOf(term: Term): Formula {
  const uses = variablesIn(term);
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

/** The names that sections such as `constants` define. Each may use those before it. */
export function scopeOf(
  sections: Readonly<Record<string, Constants>>,
  variables = COORDINATES,
): Scope {
  const names = new Set([...COORDINATES, ...variables]);
  const scope = new Map<string, Term>([...names].map((name) => [name, name]));
  scope.set("pi", Math.PI).set("π", Math.PI).set("e", Math.E);
  const definitions = Object.entries(sections).flatMap(([section, constants]) =>
    Object.entries(constants).map(([name, definition]) => ({ section, name, definition })),
  );
  for (const { section, name, definition } of definitions) {
    atPlace({ key: `${section}.${name}` }, () => {
      if (!NAME.test(name)) throw new InputError(`"${name}" is not a name: use letters and digits`);
      if (names.has(name)) throw new InputError(`"${name}" is a variable; choose another name`);
      const term = typeof definition === "number" ? definition : termOf(definition, scope);
      if (typeof term === "number" && !Number.isFinite(term)) {
        throw new InputError(`the constant ${name} must be finite, but is ${term}`);
      }
      scope.set(name, term);
    });
  }
  return scope;
}
