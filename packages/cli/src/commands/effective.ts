import { parse } from "node:path";
import { InputError, readImage } from "@jumpcut/geometry/internal";
import { type Effective, type EffectiveOptions, effective } from "@jumpcut/nbm/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import { jsonFlag, toInteger, toNumber } from "../flags.ts";
import { columns, duration, printResult, warn } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";

interface Flags extends Pick<EffectiveOptions, "mu" | "walls" | "axis" | "scheme" | "threads"> {
  shape?: number[];
  json?: boolean;
}

const NOTE = `This is the answer for the voxels as they stand. Elements lie above their true value and
cells below it. In fine pores the two may differ by 10%, so solve by both to see how far.`;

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

async function run(file: string, { shape: sizes, json, ...options }: Flags): Promise<void> {
  const started = performance.now();
  const image = readImage(file, sizes);
  const display = new ProgressDisplay(parse(file).name);
  const result = await effective(image, {
    ...options,
    onProgress: (progress) => display.update(progress),
  })
    .catch((error: unknown) => {
      throw error instanceof InputError ? new InputError(error.message, { file }) : error;
    })
    .finally(() => display.clear());
  for (const warning of result.warnings) warn(warning);
  const { shape, spacing } = image;
  const seconds = (performance.now() - started) / 1000;
  const facts = columns([
    [
      "image",
      `${shape.join(" × ")} voxels${spacing ? `, each ${spacing.map(shown).join(" × ")}` : ""}`,
    ],
    ["scheme", `${options.scheme}, with ${options.walls} walls`],
    ["time", duration(seconds)],
  ]);
  const text = [facts, ...tablesOf(result, options.mu), NOTE].join("\n\n");
  printResult(
    { json },
    { ...result, shape, spacing, walls: options.walls, scheme: options.scheme, seconds },
    text,
  );
}

const shown = (value: number): string => `${Number(value.toPrecision(7))}`;

function tablesOf({ tensor, fractions, tortuosity }: Effective, mu: Flags["mu"]): string[] {
  const axes = ["x", "y", "z"].slice(0, tensor.length);
  const largest = Math.max(...tensor.flat().map(Number));
  // What the solver leaves of a zero is not shown as a number.
  const entry = (value: number | null): string =>
    value === null ? "–" : shown(Math.abs(value) < 1e-7 * largest ? 0 : value);
  const labels = Object.entries(fractions).map(([label, share]) => [
    label,
    shown(mu[+label]),
    shown(share),
  ]);
  const tortuosities = Object.entries(tortuosity ?? {}).map(([axis, value]) => [
    `tortuosity along ${axis}`,
    shown(value),
  ]);
  return [
    columns([["label", "μ", "fraction"], ...labels]),
    columns([["tensor", ...axes], ...tensor.map((row, i) => [axes[i], ...row.map(entry)])]),
    ...(tortuosity ? [columns(tortuosities)] : []),
  ];
}
