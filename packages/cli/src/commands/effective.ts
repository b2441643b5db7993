import { existsSync } from "node:fs";
import { parse, resolve } from "node:path";
import { InputError, readImage } from "@jumpcut/geometry";
import { type EffectiveOptions, effective } from "@jumpcut/nbm";
import { checkRunFolder, RunWriter, runFile } from "@jumpcut/nbm/internal";
import { type Command, Option } from "commander";
import { describeImage, imageStyle, NOTE } from "../effective.ts";
import { jsonFlag, threadsFlag, toNumber, toPairs } from "../flags.ts";
import { columns, duration, printResult } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { defaultFolder, finishRun, folderRows, forceFlag, outFlag } from "../run-folder.ts";

interface Flags extends Pick<EffectiveOptions, "walls" | "axis" | "scheme" | "threads"> {
  mu?: EffectiveOptions["mu"];
  shape?: number[];
  out?: string;
  force?: boolean;
  json?: boolean;
}

const toConductivities = toPairs({
  pattern: /^\s*0*(\d+)\s*=(.*)$/,
  form: "LABEL=NUMBER, as in 0=1",
  read: toNumber,
});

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
      "the conductivity for each voxel value in the image, as in 0=1,85=0; zero does not conduct",
      toConductivities,
    )
    .addOption(
      choice(
        "--walls <name>",
        "whether the image repeats, or lies between two held faces with the others insulated",
        ["periodic", "insulated"],
      ).default("periodic"),
    )
    .addOption(choice("--axis <name>", "solve along this axis only", ["x", "y", "z"]))
    .addOption(
      choice("--scheme <name>", "trilinear finite elements, or finite volumes", [
        "elements",
        "cells",
      ]).default("elements"),
    )
    .option(
      "--shape <x,y,z>",
      "a raw file's voxels along each axis, with x running fastest",
      (text) => text.split(/[,x]/).map(toNumber),
    )
    .addOption(threadsFlag())
    .addOption(outFlag("runs/NAME, or a numbered one if that exists"))
    .addOption(forceFlag())
    .addOption(jsonFlag())
    .action(run);
}

/** One image is solved by several schemes and walls in turn, so each run gets a folder of its own. */
function freeFolder(title: string): string {
  let folder = defaultFolder(title);
  for (let number = 2; existsSync(folder); number++) folder = defaultFolder(`${title}-${number}`);
  return folder;
}

async function run(file: string, flags: Flags): Promise<void> {
  const { shape: sizes, out, force = false, json, mu = {}, ...rest } = flags;
  const options = { ...rest, mu };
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
  const lines = [...facts, ["time", duration(seconds)], ...folderRows(folder)];
  const { walls, scheme } = options;
  printResult(
    { json },
    { ...found, shape, spacing, walls, scheme, seconds, folder, report },
    [...[lines, ...tables].map(columns), NOTE].join("\n\n"),
  );
}
