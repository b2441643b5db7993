import { readFileSync } from "node:fs";
import { joinMpi } from "@jumpcut/autodiff";
import { Command } from "commander";
import { addConvergence } from "./commands/convergence.ts";
import { addEffective } from "./commands/effective.ts";
import { addEval } from "./commands/eval.ts";
import { addExport } from "./commands/export.ts";
import { addFit } from "./commands/fit.ts";
import { addGeometry } from "./commands/geometry.ts";
import { addInit } from "./commands/init.ts";
import { addSamples } from "./commands/samples.ts";
import { addSchema } from "./commands/schema.ts";
import { addSolvate } from "./commands/solvate.ts";
import { addSolve } from "./commands/solve.ts";
import { explainFailure } from "./failure.ts";
import { write } from "./output.ts";
import { packageFile } from "./package-file.ts";
import { runAsRank } from "./ranks.ts";

/** Each entry adds one command, in the order of the help text. */
const commands: ((program: Command) => void)[] = [
  addSolve,
  addEval,
  addExport,
  addFit,
  addConvergence,
  addGeometry,
  addSolvate,
  addEffective,
  addSamples,
  addInit,
  addSchema,
];

/** Runs a command line, and returns its exit code: 0 done, 1 failed, 2 bad input. */
export async function main(args: readonly string[]): Promise<number> {
  const { version, description } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  const program = new Command("jumpcut")
    .description(description)
    .version(version)
    .addHelpText(
      "after",
      '\nTo begin, list the samples with "jumpcut samples", and try "jumpcut solve cable".',
    )
    .exitOverride()
    .configureOutput({
      writeOut: (text) => write("stdout", text),
      writeErr: (text) => write("stderr", text),
    });
  for (const add of commands) add(program);
  const run = (): Promise<unknown> => program.parseAsync(args, { from: "user" });
  try {
    const job = args[0] === "solve" ? await joinMpi() : undefined;
    if (job) return await runAsRank(job, run);
    await run();
    return 0;
  } catch (error) {
    return explainFailure(error);
  }
}
