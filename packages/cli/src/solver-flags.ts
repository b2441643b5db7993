import { InputError } from "@jumpcut/geometry";
import { optionsSchema, parseOptions, type SolverOptions } from "@jumpcut/nbm/internal";
import { type Command, Option } from "commander";
import { z } from "zod";
import { withPointFiles } from "./input/point-files.ts";

type Schema = z.core.JSONSchema.JSONSchema;

/** Options that only a problem file or a program can give. */
const WITHOUT_FLAG = ["paper", "stencil"];

/** The help text starts a new group at each of these options. */
const HEADINGS: Record<string, string> = {
  method: "Method:",
  threads: "Hardware:",
  model: "Networks:",
  points: "Training points of the networks:",
  extrapolation: "Residuals and loss of the networks:",
  optimizer: "Optimizer of the networks:",
};

interface SolverFlag {
  /** The option's place in `solver:`, such as ["inside", "depth"]. */
  path: string[];
  option: Option;
}

/** One flag for each option of the solver, so that the two can never differ. */
function solverFlags(): SolverFlag[] {
  const flagsOf = (schema: Schema, path: string[]): SolverFlag[] => {
    if (!schema.properties) return [{ path, option: optionOf(schema, path) }];
    return Object.entries(schema.properties)
      .filter(([key]) => !WITHOUT_FLAG.includes(key))
      .flatMap(([key, child]) => flagsOf(child as Schema, [...path, key]));
  };
  return flagsOf(z.toJSONSchema(optionsSchema, { unrepresentable: "any", io: "input" }), []);
}

function optionOf(schema: Schema, path: readonly string[]): Option {
  const name = path.join("-").replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  const text = (schema.description ?? "").replace(/^[A-Z](?![A-Z])/, (first) =>
    first.toLowerCase(),
  );
  if (schema.type === "boolean") return new Option(`--${name}`, text);
  const forms = schema.anyOf ?? [schema];
  const words = forms.flatMap((form) => form.enum ?? (form.type === "array" ? ["a CSV file"] : []));
  const value = forms[0].type === "array" ? "file" : words.length > 0 ? "name" : "n";
  const help =
    path.length > 1
      ? `--${path[1]} for the ${path[0]} of an interface alone`
      : `${text}${value === "name" ? ` [${words.join(", ")}]` : ""}`;
  return new Option(`--${name} <${value}>`, help);
}

/** Gives a command the solver's options as flags, but for those named. */
export function addSolverFlags(command: Command, except: readonly string[] = []): void {
  let heading = "";
  for (const { path, option } of solverFlags()) {
    heading = HEADINGS[path[0]] ?? heading;
    if (!except.includes(path[0])) command.addOption(option.helpGroup(heading));
  }
}

/** The checked solver options among a command's flags. */
export function readSolverFlags(flags: object): SolverOptions {
  const options: Record<string, unknown> = {};
  const all = solverFlags();
  for (const { path, option } of all) {
    const given: unknown = Reflect.get(flags, option.attributeName());
    if (given === undefined) continue;
    const numeric =
      option.flags.endsWith("<n>") && /\d/.test(`${given}`) && !Number.isNaN(+`${given}`);
    const value = numeric ? Number(given) : given;
    const [key, inner] = path;
    options[key] = inner ? { ...(options[key] as object), [inner]: value } : value;
  }
  try {
    return parseOptions(withPointFiles(options, process.cwd()));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const flag = all.find(({ path }) => error.key === `solver.${path.join(".")}`);
    if (!flag) throw error;
    throw new InputError(error.message.replace(flag.path.join("."), `--${flag.option.name()}`));
  }
}
