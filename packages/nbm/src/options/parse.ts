import { didYouMean, InputError } from "@jumpcut/geometry/internal";
import type { z } from "zod";
import { SIDES } from "../problem/sides.ts";
import { optionsSchema, type SolverOptions } from "./schema.ts";

/** Checks options, and merges them with later layers winning. Undefined values count as absent. */
export function parseOptions(...layers: readonly unknown[]): SolverOptions {
  return layers.map(parseLayer).reduce(override, {});
}

function override(earlier: SolverOptions, later: SolverOptions): SolverOptions {
  const merged = { ...earlier, ...later };
  for (const side of SIDES) {
    if (earlier[side] && later[side]) merged[side] = { ...earlier[side], ...later[side] };
  }
  // Both state the length of the run, so the later one replaces the earlier.
  if (later.steps && !later.epochs) delete merged.epochs;
  if (later.epochs && !later.steps) delete merged.steps;
  return merged;
}

function parseLayer(layer: unknown): SolverOptions {
  const result = optionsSchema.safeParse(layer ?? {});
  if (!result.success) throw errorOf(result.error.issues[0]);
  return withoutUndefined(result.data);
}

export function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** An error in one option, placed where a problem file would hold it. */
export function optionError(name: string, message: string): InputError {
  return new InputError(message, { key: `solver.${name}` });
}

function errorOf(issue: z.core.$ZodIssue): InputError {
  if (issue.code !== "unrecognized_keys") {
    const name = issue.path.join(".");
    return optionError(name, `${name || "solver"}: ${issue.message}`);
  }
  const name = [...issue.path, issue.keys[0]].join(".");
  const hint = didYouMean(issue.keys[0], Object.keys(optionsSchema.shape));
  return optionError(name, `${name} is not an option${hint}`);
}
