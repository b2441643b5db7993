import { parse } from "node:path";
import { readPqr } from "@jumpcut/geometry/internal";
import type { Solvation } from "@jumpcut/nbm";
import {
  checkRunFolder,
  describeSolvation,
  planSolvation,
  RunWriter,
  runFile,
  SOLVATION_DEFAULTS,
  type SolvateOptions,
  type SolvationModel,
  type SolvationSettings,
  solvateAsPlanned,
} from "@jumpcut/nbm/internal";
import { type Command, Option } from "commander";
import { jsonFlag, toInteger, toNumber } from "../flags.ts";
import { columns, duration, printResult } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import type { ReportStyle } from "../report/report.ts";
import { defaultFolder, finishRun, outFlag } from "../run-folder.ts";

interface Flags extends Omit<SolvateOptions, "parts"> {
  parts?: string[];
  out?: string;
  force?: boolean;
  report: boolean;
  json?: boolean;
}

const SETTINGS: Record<keyof SolvationSettings, [flag: string, help: string]> = {
  probe: ["--probe <Å>", "take the solvent-excluded surface; water's radius is 1.4"],
  insideDielectric: ["--inside-dielectric <number>", "the molecule's relative permittivity"],
  outsideDielectric: ["--outside-dielectric <number>", "the solvent's relative permittivity"],
  salt: ["--salt <mol/L>", "the solvent's ionic strength"],
  ionRadius: ["--ion-radius <Å>", "keep the salt this far from the atoms"],
  nonlinear: ["--nonlinear", "solve the full Poisson–Boltzmann equation"],
  temperature: ["--temperature <K>", "the temperature"],
  tolerance: ["--tolerance <number>", "refine until the energy has this relative error"],
  spacing: ["--spacing <Å>", "fix the spacing of the grid"],
  margin: ["--margin <Å>", "the room between the molecule and the walls"],
};

/** Adds `jumpcut solvate`. */
export function addSolvate(program: Command): void {
  const command = program
    .command("solvate")
    .description("find a molecule's solvation energy, and write a run folder with its potential")
    .argument("<file>", "a PQR file");
  for (const [key, [flag, help]] of Object.entries(SETTINGS)) {
    if (flag.includes("<"))
      command.option(flag, help, toNumber, Reflect.get(SOLVATION_DEFAULTS, key));
    else command.option(flag, help);
  }
  command
    .option("--parts <files...>", "the PQR files of a complex's parts, for their binding energy")
    .addOption(
      new Option("--method <name>", "the solver").choices(["grid", "neural"]).default("grid"),
    )
    .option("--steps <number>", "the most steps of the neural method", toInteger(1, 1e9))
    .option("--threads <number>", "how many threads to use", toInteger(1, 1024))
    .option("--memory <GB>", "refine no further than fits in so much memory", toNumber)
    .addOption(outFlag())
    .option("--force", "replace the run that is in the folder")
    .option("--no-report", "write the run folder without its report")
    .addOption(jsonFlag())
    .action(solvate);
}

async function solvate(file: string, flags: Flags): Promise<void> {
  const { out, force = false, json: _, report: hasReport, parts, ...options } = flags;
  const title = parse(file.replace(/\.gz$/i, "")).name;
  const folder = out ?? defaultFolder(title);
  const display = new ProgressDisplay(title);
  const plan = planSolvation(readPqr(file), {
    ...options,
    parts: parts?.map((part) => readPqr(part)),
    onProgress: (progress) => display.update(progress),
  });
  const { model } = plan;
  const { method, steps } = options;
  const description = describeSolvation(title, model, { method, steps });
  checkRunFolder(folder, force, false);

  const solvation = await solvateAsPlanned(plan).finally(() => display.clear());
  const { potential, ...energies } = solvation;
  const style = hasReport && styleOf(model, solvation);
  await finishRun(new RunWriter(folder, description), potential, style);

  const { summary, warnings } = potential;
  const report = hasReport ? runFile(folder, "report") : undefined;
  const text = columns([
    ["solvation energy", energyText(solvation.energy)],
    ["estimated error", errorText(solvation.estimatedEnergyError)],
    ...bindingFacts(solvation),
    ...factsOf(model),
    ["time", duration(summary.seconds)],
    ["run folder", folder],
    ...(report ? [["report", report] as const] : []),
  ]);
  const { atoms, ...settings } = model;
  const molecule = { atoms: atoms.length, charge: chargeOf(model), surface: surfaceName(model) };
  const result = { ...energies, ...molecule, ...settings, ...summary, warnings, folder, report };
  printResult(flags, result, text);
}

type Fact = [label: string, text: string];

function chargeOf({ atoms }: SolvationModel): number {
  return Number(atoms.reduce((sum, { charge }) => sum + charge, 0).toFixed(6));
}

function surfaceName({ probe }: SolvationModel): string {
  return probe ? "solvent-excluded" : "van der Waals";
}

function energyText(energy: number): string {
  return `${Number(energy.toPrecision(6))} kJ/mol`;
}

function errorText(error: number): string {
  return energyText(Number(error.toPrecision(2)));
}

function bindingFacts({ binding }: Solvation): Fact[] {
  if (!binding) return [];
  return [
    ["binding energy", `${energyText(binding.energy)} ± ${errorText(binding.estimatedError)}`],
    ["its desolvation", energyText(binding.desolvation)],
    ["its Coulomb energy", energyText(binding.coulomb)],
  ];
}

function factsOf(model: SolvationModel): Fact[] {
  const { atoms, probe, salt, ionRadius, nonlinear, spacing, tolerance } = model;
  const layer = ionRadius ? `, kept ${ionRadius} Å from the atoms` : "";
  return [
    ["atoms", `${atoms.length}, with a net charge of ${chargeOf(model)} e`],
    ["surface", `${surfaceName(model)}, with ${probe ? `a probe of ${probe} Å` : "no probe"}`],
    ["dielectric", `${model.insideDielectric} inside, ${model.outsideDielectric} outside`],
    ["salt", `${salt} mol/L at ${model.temperature} K${layer}${nonlinear ? ", nonlinear" : ""}`],
    spacing ? ["spacing", `${spacing} Å`] : ["tolerance", `${tolerance}`],
  ];
}

function styleOf(model: SolvationModel, solvation: Solvation): ReportStyle {
  const note = `estimated error ${errorText(solvation.estimatedEnergyError)}`;
  const groups = Object.entries({ binding: bindingFacts(solvation), molecule: factsOf(model) });
  return {
    lengthUnit: "Å",
    label: "potential (kT/e)",
    diverging: true,
    headlines: [{ label: "solvation energy", text: energyText(solvation.energy), note }],
    groups: groups
      .filter(([, facts]) => facts.length > 0)
      .map(([title, facts]) => ({ title, facts: facts.map(([label, text]) => ({ label, text })) })),
  };
}
