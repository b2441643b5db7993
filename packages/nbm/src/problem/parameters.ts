import { InputError } from "@jumpcut/geometry/internal";
import type { Problem } from "./problem.ts";
import { parseProblem } from "./schema.ts";
import { nameHint } from "./statement.ts";

/** The problem with other values for some of its parameters. */
export function withParameters(
  problem: Problem,
  set: Readonly<Record<string, number>> = {},
): Problem {
  checkByName("set", set);
  if (Object.keys(set).length === 0) return problem;
  const parsed = parseProblem(problem);
  for (const [name, value] of Object.entries(set)) {
    parameterNamed(parsed, name, "set");
    if (!Number.isFinite(value)) {
      const found = typeof value === "number" ? value : JSON.stringify(value);
      throw new InputError(`the parameter ${name} must be set to a finite number, not ${found}`);
    }
  }
  return { ...problem, parameters: { ...parsed.parameters, ...set } };
}

/** The value of a parameter that the user means to set, vary or fit. */
export function parameterNamed(
  { parameters = {}, constants = {} }: Pick<Problem, "parameters" | "constants">,
  name: string,
  verb: string,
): number {
  if (Object.hasOwn(parameters, name)) return parameters[name];
  const known = Object.keys(parameters);
  let hint = known.length > 0 ? nameHint(`${name}`, known) : '; name it under "parameters:" first';
  if (Object.hasOwn(constants, name)) hint = "; move it from constants to parameters";
  throw new InputError(`there is no parameter "${name}" to ${verb}${hint}`);
}

/** A bare number or a Map has no keys, and would pass for an empty choice. */
export function checkByName(option: string, given: unknown): void {
  const kind = Object.prototype.toString.call(given).slice("[object ".length, -1);
  if (kind === "Object") return;
  const found = Object(given) === given ? `of type ${kind}` : String(given);
  throw new InputError(`${option} must be an object of values by name, but is ${found}`);
}
