import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { didYouMean, InputError } from "@jumpcut/geometry/internal";
import { writeAtomically } from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { jsonFlag } from "../flags.ts";
import { findSample, listSamples } from "../input/samples.ts";
import { printResult, shellWord, write } from "../output.ts";
import { packageFile } from "../package-file.ts";

interface Flags {
  out?: string;
  force?: boolean;
  json?: boolean;
}

/** Adds `jumpcut init`. */
export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a sample as a commented problem file, to make your own from")
    .argument("[sample]", "the sample to start from", "sphere")
    .option(
      "-o, --out <file>",
      "the file to write, or - for standard output (default: SAMPLE.yaml)",
    )
    .option("--force", "replace the file if it exists")
    .addOption(jsonFlag())
    .action(init);
}

async function init(name: string, flags: Flags): Promise<void> {
  const sample = findSample(name);
  if (!sample) {
    const names = listSamples().map((known) => known.name);
    const advice = didYouMean(name, names) || `; the samples are ${names.join(", ")}`;
    throw new InputError(`there is no sample "${name}"${advice}`);
  }
  const file = flags.out ?? `${name}.yaml`;
  const schema = relative(dirname(file), packageFile("dist/problem.schema.json"));
  const hint = `# yaml-language-server: $schema=${encodeURI(schema.replaceAll(sep, "/"))}`;
  const text = `${hint}\n\n${readFileSync(sample.file, "utf8")}`;
  if (file === "-") return write("stdout", text);
  const companions = [...new Set(text.match(/[\w-]+\.(stl|csv)\b/g))]
    .map((own) => ({ from: join(dirname(sample.file), own), to: join(dirname(file), own) }))
    .filter(({ from }) => existsSync(from));
  const taken = [file, ...companions.map(({ to }) => to)].find((path) => existsSync(path));
  if (taken && !flags.force) {
    throw new InputError(
      `${taken} exists. Name another file with --out, or replace it with --force.`,
    );
  }
  for (const { from, to } of companions) await writeAtomically(to, readFileSync(from));
  await writeAtomically(file, text);
  printResult(flags, { file }, `Wrote ${file}. Edit it, then: jumpcut solve ${shellWord(file)}`);
}
