import { parse } from "node:path";
import { atPlace, readPqr } from "@jumpcut/geometry/internal";
import type { Solvation } from "@jumpcut/nbm";
import {
  checkRunFolder,
  describeSolvation,
  RunWriter,
  runFile,
  SOLVATION_DEFAULTS,
  type SolvationControls,
  type SolvationModel,
  type SolvationSettings,
  solvateModel,
  solvationModel,
} from "@jumpcut/nbm/internal";
import { type Command, Option } from "commander";
import { jsonFlag, toInteger, toNumber } from "../flags.ts";
import { columns, duration, printResult } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import type { ReportStyle } from "../report/report.ts";
import { defaultFolder, finishRun, outFlag } from "../run-folder.ts";

interface Flags extends SolvationSettings, Pick<SolvationControls, "method" | "steps"> {
  out?: string;
  force?: boolean;
  json?: boolean;
}

const SETTINGS: Record<keyof SolvationSettings, [flag: string, help: string]> = {
  insideDielectric: ["--inside-dielectric <number>", "the molecule's relative permittivity"],
  outsideDielectric: ["--outside-dielectric <number>", "the solvent's relative permittivity"],
  salt: ["--salt <mol/L>", "the solvent's ionic strength"],
  temperature: ["--temperature <K>", "the temperature"],
  spacing: ["--spacing <Å>", "the spacing of the grid"],
  margin: ["--margin <Å>", "the room between the molecule and the walls"],
};

/** Adds `jumpcut solvate`. */
export function addSolvate(program: Command): void {
  const command = program
    .command("solvate")
    .description("find a molecule's solvation energy, and write a run folder with its potential")
    .argument("<file>", "a PQR file");
  for (const [key, [flag, help]] of Object.entries(SETTINGS)) {
    command.option(flag, help, toNumber, SOLVATION_DEFAULTS[key as keyof SolvationSettings]);
  }
  command
    .addOption(
      new Option("--method <name>", "the solver").choices(["grid", "neural"]).default("grid"),
    )
    .option("--steps <number>", "the most steps of the neural method", toInteger(1, 1e9))
    .addOption(outFlag())
    .option("--force", "replace the run that is in the folder")
    .addOption(jsonFlag())
    .action(solvate);
}

async function solvate(file: string, flags: Flags): Promise<void> {
  const { out, force = false, json: _, method, steps, ...settings } = flags;
  const title = parse(file.replace(/\.gz$/i, "")).name;
  const folder = out ?? defaultFolder(title);
  const model = solvationModel(readPqr(file), settings);
  const description = atPlace({ file }, () => describeSolvation(title, model, { method, steps }));
  checkRunFolder(folder, force);

  const display = new ProgressDisplay(title);
  const solvation = await solvateModel(model, {
    method,
    steps,
    onProgress: (progress) => display.update(progress),
  }).finally(() => display.clear());
  const { potential, ...energies } = solvation;
  await finishRun(new RunWriter(folder, description), potential, styleOf(model, solvation));

  const { summary, warnings } = potential;
  const report = runFile(folder, "report");
  const molecule = { atoms: model.atoms.length, charge: chargeOf(model) };
  const text = columns([
    ["solvation energy", energyText(solvation.energy)],
    ["estimated error", errorText(solvation)],
    ...factsOf(model),
    ["time", duration(summary.seconds)],
    ["run folder", folder],
    ["report", report],
  ]);
  const result = { ...energies, ...molecule, ...settings, ...summary, warnings, folder, report };
  printResult(flags, result, text);
}

function chargeOf({ atoms }: SolvationModel): number {
  return Number(atoms.reduce((sum, { charge }) => sum + charge, 0).toFixed(6));
}

function energyText(energy: number): string {
  return `${Number(energy.toPrecision(6))} kJ/mol`;
}

function errorText({ estimatedEnergyError }: Solvation): string {
  return energyText(Number(estimatedEnergyError.toPrecision(2)));
}

function factsOf(model: SolvationModel): [label: string, text: string][] {
  return [
    ["atoms", `${model.atoms.length}, with a net charge of ${chargeOf(model)} e`],
    ["dielectric", `${model.insideDielectric} inside, ${model.outsideDielectric} outside`],
    ["salt", `${model.salt} mol/L at ${model.temperature} K`],
    ["spacing", `${model.spacing} Å`],
  ];
}

function styleOf(model: SolvationModel, solvation: Solvation): ReportStyle {
  const note = `estimated error ${errorText(solvation)}`;
  const facts = factsOf(model).map(([label, text]) => ({ label, text }));
  return {
    lengthUnit: "Å",
    label: "potential (kT/e)",
    diverging: true,
    headlines: [{ label: "solvation energy", text: energyText(solvation.energy), note }],
    groups: [{ title: "molecule", facts }],
  };
}
