import type { Command } from "commander";
import { jsonFlag } from "../flags.ts";
import { listSamples } from "../input/samples.ts";
import { columns, printResult } from "../output.ts";

/** Adds `jumpcut samples`. */
export function addSamples(program: Command): void {
  program
    .command("samples")
    .description("list the sample problems")
    .addOption(jsonFlag())
    .action((flags: { json?: boolean }) => {
      const samples = listSamples().map(({ name, description }) => ({ name, description }));
      const text = columns(samples.map(({ name, description }) => [name, description]));
      printResult(flags, { samples }, text);
    });
}
