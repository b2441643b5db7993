import {
  atPlace,
  byAxis,
  COORDINATES,
  type Field,
  field,
  formulaField,
  formulaOf,
  InputError,
  parseTerm,
  type Scope,
  scopeOf,
  type Term,
  type Vec3,
  variablesIn,
} from "@jumpcut/geometry/internal";
import { type IntegrandInput, isField, type NumberInput, type Problem } from "./problem.ts";

/** A function of a formula's variables, in their order. */
export type Code = (...variables: number[]) => number;

/** What stands where a formula may, with its text parsed. */
export type Parsed = Term | Code | Field;

export function isTerm(parsed: Parsed): parsed is Term {
  return typeof parsed !== "function" && !isField(parsed);
}

/** `scale` is the size of the box. */
export function fieldOf(parsed: Parsed, scale: number): Field {
  return isTerm(parsed) ? formulaField(formulaOf(parsed)) : field(parsed, { scale });
}

/** Reads the formulas of a problem, with its parameters and constants. */
export class Names {
  private readonly scope: Scope;

  constructor(
    { parameters = {}, constants = {} }: Problem,
    readonly dimension: 2 | 3 = 3,
  ) {
    const twice = Object.keys(constants).find((name) => Object.hasOwn(parameters, name));
    if (twice !== undefined) {
      const key = `constants.${twice}`;
      throw new InputError(`${key} is also a parameter; keep one of them`, { key });
    }
    this.scope = scopeOf({ parameters, constants });
  }

  has(name: string): boolean {
    return this.scope.get(name) !== undefined;
  }

  parse(key: string, input: IntegrandInput, variables = COORDINATES): Parsed {
    if (typeof input !== "string") return input;
    const term = atPlace({ key }, () => parseTerm(input, this.scopeWith(variables), variables));
    const depth = [...variablesIn(term)].find((name) => name.endsWith("z"));
    if (this.dimension === 2 && depth) {
      throw new InputError(`${key} depends on ${depth}, but a 2D problem has only x and y`, {
        key,
      });
    }
    return term;
  }

  number(key: string, input: NumberInput): number {
    const value = this.parse(key, input, []);
    if (typeof value === "number" && Number.isFinite(value)) return value;
    throw new InputError(`${key} must be finite, but is ${value}`, { key });
  }

  /** A point or a shift. In 2D its z is 0. */
  point(key: string, input: readonly NumberInput[], length: number = this.dimension): Vec3 {
    if (input.length !== length) {
      const wanted = `${length === 2 ? "two" : "three"} numbers in a ${this.dimension}D problem`;
      throw new InputError(`${key} must be ${wanted}, but is a list of ${input.length}`, { key });
    }
    return byAxis((axis) => this.number(`${key}.${axis}`, input[axis] ?? 0));
  }

  private scopeWith(variables: readonly string[]): Scope {
    const further = variables.filter((name) => !COORDINATES.includes(name));
    return {
      keys: () => [...this.scope.keys(), ...further],
      get: (name) => {
        if (!further.includes(name)) return this.scope.get(name);
        if (!this.has(name)) return name;
        throw new InputError(
          `"${name}" is a variable here; give the constant or parameter another name`,
        );
      },
    };
  }
}
