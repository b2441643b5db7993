import { existsSync } from "node:fs";
import { parse, resolve } from "node:path";
import { InputError, readImage } from "@jumpcut/geometry";
import { type EffectiveOptions, effective } from "@jumpcut/nbm";
import { checkRunFolder, RunWriter, runFile } from "@jumpcut/nbm/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import { describeImage, imageStyle, NOTE } from "../effective.ts";
import { jsonFlag, toInteger, toNumber } from "../flags.ts";
import { columns, duration, printResult } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { defaultFolder, finishRun, outFlag } from "../run-folder.ts";

interface Flags extends Pick<EffectiveOptions, "mu" | "walls" | "axis" | "scheme" | "threads"> {
  shape?: number[];
  out?: string;
  force?: boolean;
  json?: boolean;
}

/** Adds `jumpcut effective`. */
export function addEffective(program: Command): void {
  const choice = (flag: string, help: string, choices: string[]): Option =>
    new Option(flag, help).choices(choices);
  program
    .command("effective")
    .description("find the effective conductivity and the tortuosity of a voxel image")
    .argument("<image>", "a TIFF stack or a folder of slices; a .npy, .nrrd, .nii or raw file")
    .option(
      "--mu <label=value>",
      "μ for each label, as in 0=1,85=0; 0 does not conduct",
      toConductivities,
      {},
    )
    .addOption(
      choice("--walls <name>", "insulated holds two opposite faces", [
        "periodic",
        "insulated",
      ]).default("periodic"),
    )
    .addOption(choice("--axis <name>", "solve one direction", ["x", "y", "z"]))
    .addOption(
      choice("--scheme <name>", "trilinear elements, or seven-point volumes", [
        "elements",
        "cells",
      ]).default("elements"),
    )
    .option("--shape <x,y,z>", "the sizes of a raw file, the fastest first", (text) =>
      text.split(/[,x]/).map(toNumber),
    )
    .option("--threads <n>", "CPU threads (default: all cores)", toInteger(1, 256))
    .addOption(outFlag())
    .option("--force", "replace the run that is in the folder")
    .addOption(jsonFlag())
    .action(run);
}

function toConductivities(text: string, earlier: Flags["mu"]): Flags["mu"] {
  const mu = { ...earlier };
  for (const part of text.split(",")) {
    const [, label, value] = /^\s*(\d+)\s*=(.*)$/.exec(part) ?? [];
    if (!label) throw new InvalidArgumentError(`"${part}" must be LABEL=NUMBER, as in 0=1.`);
    if (mu[+label] !== undefined) throw new InvalidArgumentError(`${label} is given twice.`);
    mu[+label] = toNumber(value);
  }
  return mu;
}

/** One image is solved by several schemes and walls in turn, so each run gets a folder of its own. */
function freeFolder(title: string): string {
  let folder = defaultFolder(title);
  for (let number = 2; existsSync(folder); number++) folder = defaultFolder(`${title}-${number}`);
  return folder;
}

async function run(file: string, flags: Flags): Promise<void> {
  const { shape: sizes, out, force = false, json, ...options } = flags;
  const started = performance.now();
  const title = parse(resolve(file.replace(/\.gz$/i, ""))).name;
  const image = readImage(file, { shape: sizes });
  const named = out ?? (force ? defaultFolder(title) : undefined);
  if (named) checkRunFolder(named, force, false);

  const display = new ProgressDisplay(title);
  const result = await effective(image, {
    ...options,
    onProgress: (progress) => display.update(progress),
  })
    .catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(error.message, { file }) : error;
    })
    .finally(() => display.clear());
  const seconds = (performance.now() - started) / 1000;
  const { potential, ...found } = result;
  const { shape, spacing } = image;
  const regions = Object.keys(found.fractions).map((label) => ({
    name: `label ${label}`,
    shape: { image: parse(file).base, labels: [+label] },
    ...(options.mu[+label] > 0 ? { mu: options.mu[+label] } : { surface: "insulated" as const }),
  }));
  const description = {
    title,
    study: "effective" as const,
    problem: { regions },
    options: {},
  };
  const folder = named ?? freeFolder(title);
  await finishRun(
    new RunWriter(folder, description),
    potential,
    imageStyle(image, options, result),
  );

  const report = runFile(folder, "report");
  const { facts, tables } = describeImage(image, options, result);
  const lines = [...facts, ["time", duration(seconds)], ["run folder", folder], ["report", report]];
  const { walls, scheme } = options;
  printResult(
    { json },
    { ...found, shape, spacing, walls, scheme, seconds, folder, report },
    [...[lines, ...tables].map(columns), NOTE].join("\n\n"),
  );
}
