import { optionsSchema, problemSchema } from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { z } from "zod";
import { write } from "../output.ts";

/** The JSON Schema of problem files: what `solve` takes, with file names and without functions. */
function problemFileSchema(): object {
  const { points, observations } = optionsSchema.shape;
  const orFile = (option: typeof points | typeof observations): z.ZodType =>
    z
      .union([option.unwrap(), z.string().describe("A CSV file")])
      .describe(option.unwrap().description ?? "")
      .optional();
  const solver = optionsSchema
    .omit({ stencil: true })
    .extend({ points: orFile(points), observations: orFile(observations) })
    .describe("Options for the solver: those of the command line, in camelCase");
  const file = problemSchema.extend({ solver: solver.optional() });
  return z.toJSONSchema(file.meta({ title: "jumpcut problem file" }), {
    target: "draft-7",
    io: "input",
    unrepresentable: "any",
    // What only a program can give would become "anything", and switch off the editor's checks.
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema._zod.def.type === "custom") jsonSchema.not = {};
    },
  });
}

/** Adds `jumpcut schema`. The build saves its output as dist/problem.schema.json. */
export function addSchema(program: Command): void {
  program
    .command("schema")
    .description("print the JSON Schema of problem files, for editors")
    .action(() => write("stdout", `${JSON.stringify(problemFileSchema(), null, 2)}\n`));
}
