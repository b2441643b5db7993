import { didYouMean, InputError } from "@jumpcut/geometry/internal";
import { z } from "zod";
import { grammarOf } from "./grammar.ts";
import { isField, type Problem } from "./problem.ts";

/** What a problem file may hold. The library also takes functions and fields for formulas. */
export const problemSchema = grammarOf("file");
const programSchema = grammarOf("program");

/** Of sections and lists. YAML's aliases can even make a shape that holds itself. */
const MAX_DEPTH = 64;
/** Aliases can also repeat a part exponentially often. */
const MAX_ENTRIES = 1_000_000;

/** Checks the form of a problem, and throws an `InputError` with the key of its first fault. */
export function parseProblem(input: unknown): Problem {
  checkSize(input);
  let first: Fault | undefined;
  for (const fault of faultsIn(programSchema, input, "")) {
    // A misspelt key is the likely cause of whatever else is wrong.
    if (fault.isOfKey) throw errorOf(fault);
    first ??= fault;
  }
  if (first) throw errorOf(first);
  return input as Problem;
}

interface Fault {
  readonly key: string;
  readonly message: string;
  readonly isOfKey?: boolean;
}

function errorOf({ key, message }: Fault): InputError {
  return new InputError(message, { key: key || undefined });
}

type Section = Readonly<Record<string, unknown>>;

function isSection(value: unknown): value is Section {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function checkSize(problem: unknown): void {
  let entries = 0;
  const visit = (value: unknown, key: string, depth: number): void => {
    if (typeof value !== "object" || !value || ArrayBuffer.isView(value) || isField(value)) return;
    if (depth > MAX_DEPTH || ++entries > MAX_ENTRIES) {
      throw new InputError(`${key} is nested too deeply, or holds itself`, { key });
    }
    for (const inner of Object.values(value)) visit(inner, key, depth + 1);
  };
  for (const [key, value] of isSection(problem) ? Object.entries(problem) : []) {
    if (key !== "solver") visit(value, key, 0);
  }
}

function within(key: string, name: string | number): string {
  return key ? `${key}.${name}` : String(name);
}

/** The forms that a value may take. */
function formsOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodLazy)
    return formsOf(schema.unwrap());
  return schema instanceof z.ZodUnion ? schema.options.flatMap(formsOf) : [schema];
}

function keysOf({ shape }: z.ZodObject): string[] {
  return Object.keys(shape).filter((key) => key !== "$schema");
}

/** Descends to the innermost values that are wrong. */
function* faultsIn(schema: z.core.$ZodType, value: unknown, key: string): Generator<Fault> {
  const issue = z.safeParse(schema, value).error?.issues[0];
  if (!issue) return;
  const forms = formsOf(schema);
  const sections = forms.filter((form) => form instanceof z.ZodObject);
  const [form] = forms;
  if (isSection(value) && sections.length > 0) {
    yield* faultsInSection(sections, value, key);
  } else if (isSection(value) && form instanceof z.ZodRecord && issue.path.length > 0) {
    for (const name in value) yield* faultsIn(form.valueType, value[name], within(key, name));
  } else if (Array.isArray(value) && form instanceof z.ZodArray && issue.path.length > 0) {
    for (const [i, entry] of value.entries()) yield* faultsIn(form.element, entry, within(key, i));
  } else if (value === undefined && key) {
    yield { key, message: `${key} is missing` };
  } else {
    let wanted = form instanceof z.ZodRecord ? "a section" : issue.message;
    if (form === sections[0] && forms.length === 1) {
      wanted = `a section with the keys ${keysOf(sections[0]).join(", ")}`;
    }
    const words = forms.flatMap((other) =>
      other instanceof z.ZodLiteral ? String(other.value) : [],
    );
    const hint = typeof value === "string" ? didYouMean(value, words) : "";
    yield {
      key,
      message: `${key || "a problem"} must be ${wanted}, but is ${describe(value)}${hint}`,
    };
  }
}

/** For `{ mesh: 3 }`, the fault is in the mesh form of a shape, not in all its forms. */
function* faultsInSection(forms: z.ZodObject[], section: Section, key: string): Generator<Fault> {
  const names = Object.keys(section);
  const has = ({ shape }: z.ZodObject, name: string): boolean => Object.hasOwn(shape, name);
  const matches = (form: z.ZodObject): number => names.filter((name) => has(form, name)).length;
  const nearest = forms.reduce((best, form) => (matches(form) > matches(best) ? form : best));
  const stray = names.find((name) => !has(nearest, name));
  if (stray !== undefined) {
    const [place, home] = [within(key, stray), forms.find((form) => has(form, stray))];
    const rival = home && names.find((name) => has(nearest, name) && !has(home, name));
    const known = [...new Set(forms.flatMap(keysOf))];
    const hint = didYouMean(stray, known) || `; the keys here are ${known.join(", ")}`;
    const message = rival
      ? `${place} cannot go with ${rival}; keep one of them`
      : `unknown key "${place}"${hint}`;
    yield { key: place, message, isOfKey: true };
  }
  for (const [name, schema] of Object.entries(nearest.shape)) {
    yield* faultsIn(schema, section[name], within(key, name));
  }
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return "empty";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "object") return "a section";
  if (typeof value === "function") return "a function";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 40)) : String(value);
}
