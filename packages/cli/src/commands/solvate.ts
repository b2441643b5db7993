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
import { estimateCells, estimateText } from "../estimates.ts";
import { jsonFlag, threadsFlag, toInteger, toNumber } from "../flags.ts";
import { columns, duration, printResult, rounded } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { typesetNumbers } from "../report/numbers.ts";
import type { ReportStyle } from "../report/report.ts";
import { defaultFolder, finishRun, folderRows, forceFlag, outFlag } from "../run-folder.ts";

interface Flags extends Omit<SolvateOptions, "parts"> {
  parts?: string[];
  out?: string;
  force?: boolean;
  report: boolean;
  json?: boolean;
}

const SETTINGS: Record<keyof SolvationSettings, [flag: string, help: string]> = {
  probe: [
    "--probe <Å>",
    "use the solvent-excluded surface for a probe of this radius, 1.4 for water (default: the van der Waals surface)",
  ],
  insideDielectric: ["--inside-dielectric <number>", "the molecule's relative permittivity"],
  outsideDielectric: ["--outside-dielectric <number>", "the solvent's relative permittivity"],
  salt: ["--salt <mol/L>", "the solvent's ionic strength"],
  ionRadius: ["--ion-radius <Å>", "keep the salt this far from the atoms"],
  nonlinear: [
    "--nonlinear",
    "solve the full Poisson–Boltzmann equation, and not the linearized one",
  ],
  temperature: ["--temperature <K>", "the temperature"],
  tolerance: [
    "--tolerance <number>",
    "refine until the energy has this relative error (default: 0.01 with --probe, --ion-radius or --nonlinear)",
  ],
  spacing: [
    "--spacing <Å>",
    "fix the spacing of the grid (default: 0.5, where there is no tolerance)",
  ],
  margin: ["--margin <Å>", "the room between the molecule and the walls of the box"],
};

/** Adds `jumpcut solvate`. */
export function addSolvate(program: Command): void {
  const command = program
    .command("solvate")
    .description("find a molecule's solvation energy, and write a run folder with its potential")
    .argument("<file>", "a PQR file, with each atom's position, charge and radius");
  for (const [key, [flag, help]] of Object.entries(SETTINGS)) {
    if (flag.includes("<"))
      command.option(flag, help, toNumber, Reflect.get(SOLVATION_DEFAULTS, key));
    else command.option(flag, help);
  }
  command
    .option("--parts <files...>", "the PQR files of a complex's parts, for their binding energy")
    .addOption(
      new Option("--method <name>", "the solver; neural suits only a few atoms")
        .choices(["grid", "neural"])
        .default("grid"),
    )
    .option("--steps <number>", "the most steps of the neural method", toInteger(1, 1e9))
    .addOption(threadsFlag())
    .option("--memory <GB>", "the most that the grid may take (default: 4)", toNumber)
    .addOption(outFlag())
    .addOption(forceFlag())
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
    ["solvation energy", energyText(solvation.energy, solvation.estimatedEnergyError)],
    ...bindingFacts(solvation),
    ...factsOf(model),
    ["time", duration(summary.seconds)],
    ...folderRows(folder).slice(0, hasReport ? 2 : 1),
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

function energyText(value: number, estimatedError: number): string {
  return `${estimateText({ value, estimatedError })} kJ/mol`;
}

function bindingFacts({ binding }: Solvation): Fact[] {
  if (!binding) return [];
  return [
    ["binding energy", energyText(binding.energy, binding.estimatedError)],
    ["its desolvation", energyText(binding.desolvation, binding.estimatedError)],
    ["its Coulomb energy", `${rounded(binding.coulomb, 6)} kJ/mol`],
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
  const [energy, error] = estimateCells({
    value: solvation.energy,
    estimatedError: solvation.estimatedEnergyError,
  }).map(typesetNumbers);
  const groups = Object.entries({ binding: bindingFacts(solvation), molecule: factsOf(model) });
  return {
    lengthUnit: "Å",
    label: "potential (kT/e)",
    diverging: true,
    headlines: [{ label: "solvation energy", text: `${energy} kJ/mol`, note: `${error} kJ/mol` }],
    groups: groups
      .filter(([, facts]) => facts.length > 0)
      .map(([title, facts]) => ({ title, facts: facts.map(([label, text]) => ({ label, text })) })),
  };
}
