import { InputError } from "@jumpcut/geometry/internal";
import type { Problem } from "./problem.ts";
import { parseProblem } from "./schema.ts";
import { nameHint } from "./statement.ts";

/** The problem with other values for some of its parameters. */
export function withParameters(
  problem: Problem,
  set: Readonly<Record<string, number>> = {},
): Problem {
  if (Object.keys(set).length === 0) return problem;
  const { parameters = {}, constants = {} } = parseProblem(problem);
  for (const [name, value] of Object.entries(set)) {
    if (!Object.hasOwn(parameters, name)) {
      const known = Object.keys(parameters);
      let hint = known.length > 0 ? nameHint(name, known) : '; name it under "parameters:" first';
      if (Object.hasOwn(constants, name)) hint = "; move it from constants to parameters";
      throw new InputError(`there is no parameter "${name}" to set${hint}`);
    }
    if (!Number.isFinite(value)) {
      const found = typeof value === "number" ? value : JSON.stringify(value);
      throw new InputError(`the parameter ${name} must be set to a finite number, not ${found}`);
    }
  }
  return { ...problem, parameters: { ...parameters, ...set } };
}
