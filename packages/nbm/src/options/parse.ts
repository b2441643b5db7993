import { didYouMean, InputError } from "@jumpcut/geometry/internal";
import { z } from "zod";
import { checkByName } from "../problem/parameters.ts";
import { SIDES } from "../problem/sides.ts";
import { optionsSchema, type SolverOptions } from "./schema.ts";

/** Checks options, and merges them with later layers winning. Undefined values count as absent. */
export function parseOptions(...layers: readonly unknown[]): SolverOptions {
  return layers.map(parseLayer).reduce(override, {});
}

function override(earlier: SolverOptions, later: SolverOptions): SolverOptions {
  const merged = { ...earlier, ...later };
  for (const side of SIDES) {
    if (earlier[side] && later[side])
      merged[side] = { ...earlier[side], ...withoutUndefined(later[side]) };
  }
  // Both state the length of the run, so the later one replaces the earlier.
  if (later.steps && !later.epochs) delete merged.epochs;
  if (later.epochs && !later.steps) delete merged.steps;
  return merged;
}

function parseLayer(layer: unknown): SolverOptions {
  const result = optionsSchema.safeParse(layer ?? {}, { reportInput: true });
  if (!result.success) throw errorOf(result.error.issues[0]);
  return withoutUndefined(result.data);
}

export function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** Refuses what is not among the options of a function that has its own. */
export function checkOptionNames(owner: string, options: object, known: readonly string[]): void {
  checkByName(`the options of ${owner}`, options);
  const stray = Object.keys(options).find((name) => !known.includes(name));
  if (stray)
    throw new InputError(`${stray} is not an option of ${owner}${didYouMean(stray, known)}`);
}

/** Warnings of the options in a problem's `solver` section that a study leaves aside. */
export function unusedOptions(options: SolverOptions, because: string): string[] {
  // `paper` waits for the preset, so no other run uses it either.
  const names = Object.keys(withoutUndefined(options)).filter((name) => name !== "paper");
  return names.map((name) => `solver.${name} has no effect, because ${because}`);
}

/** An error in one option, placed where a problem file would hold it. */
export function optionError(name: string, message: string): InputError {
  return new InputError(message, { key: `solver.${name}` });
}

function errorOf(issue: z.core.$ZodIssue): InputError {
  const name = issue.path.filter((key) => typeof key === "string").join(".");
  const schema = name.split(".").reduce<z.ZodType>(childOf, optionsSchema);
  if (issue.code === "unrecognized_keys") {
    const key = [...issue.path, issue.keys[0]].join(".");
    const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
    return optionError(key, `${key} is not an option${didYouMean(issue.keys[0], known)}`);
  }
  const entry = issue.path.find((key) => typeof key === "number");
  if (entry !== undefined) {
    const wanted = name === "points" ? "[x, y, z]" : "[x, y, z, u]";
    return optionError(name, `${name}: entry ${entry + 1} must be the finite numbers ${wanted}`);
  }
  const { input } = issue;
  const hint = typeof input === "string" ? didYouMean(input, wordsOf(schema)) : "";
  const wanted = expectationOf(schema) ?? issue.message;
  return optionError(name, `${name || "solver"} must be ${wanted}, but is ${shown(input)}${hint}`);
}

function childOf(schema: z.ZodType, key: string): z.ZodType {
  return schema instanceof z.ZodObject && key ? schema.shape[key].unwrap() : schema;
}

function wordsOf(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(wordsOf);
  return schema instanceof z.ZodEnum ? schema.options.map(String) : [];
}

/** What a value must be. Unions and functions say that themselves, in their message. */
function expectationOf(schema: z.ZodType): string | undefined {
  if (schema instanceof z.ZodEnum) return `one of ${schema.options.join(", ")}`;
  if (schema instanceof z.ZodObject) return "a section of options";
  if (schema instanceof z.ZodArray) return "a list with at least one entry";
  if (!(schema instanceof z.ZodNumber)) return undefined;
  const { isInt, minValue, maxValue } = schema;
  if (isInt) return `a whole number from ${minValue} to ${maxValue}`;
  return Number.isFinite(maxValue) ? `a number between 0 and ${maxValue}` : "a positive number";
}

function shown(value: unknown): string {
  if (Array.isArray(value)) return value.length === 0 ? "an empty list" : "another kind of list";
  if (typeof value === "string") return JSON.stringify(value);
  return Object(value) === value ? `of type ${typeof value}` : String(value);
}
