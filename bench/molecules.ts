// Solvation energies against closed forms, published values and APBS. Needs Debian's apbs and apbs-data.
//
//   molecules.ts [proteins] [race] [exact] [nonlinear]     default: all four
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Atom, readPqr } from "@jumpcut/geometry/internal";
import { type SolvateOptions, solvate } from "@jumpcut/nbm";
import { solvationModel } from "@jumpcut/nbm/internal";
import {
  bornEnergy,
  chargingEnergy,
  kirkwoodEnergy,
  WATER,
} from "../packages/nbm/src/studies/molecules/testing/spheres.ts";
import { apbsEnergy } from "./molecules/apbs.ts";
import { publish, table } from "./support/publish.ts";

const EXAMPLES = "/usr/share/apbs/examples";
const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
/** Prints the peak memory in kB at exit. maxRSS would start at this process's own. */
const TELL = `data:text/javascript,${encodeURIComponent(`
  import { readFileSync } from "node:fs";
  const peak = () => /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
  process.on("exit", () => console.log(peak()));
`)}`;
const KCAL = 4.184;
const WATERY = { insideDielectric: 1, outsideDielectric: 80, probe: 1.4 };
/** In kcal/mol, from Geng, Yu and Wei (2007). */
const PUBLISHED: Record<string, number | undefined> = { "1ajj": -1137.2, "1a63": -2373.5 };
const proteinFile = (name: string): string => `${EXAMPLES}/bem/test_proteins/${name}.pqr`;
const percent = (share: number): string => `${Number((100 * Math.abs(share)).toPrecision(2))}%`;

interface Run {
  /** In kcal/mol. */
  readonly energy: number;
  readonly seconds: number;
}

/** The built command, as a whole process on one thread. */
function runOurs(
  file: string,
  more: readonly string[],
): Run & { error: number; megabytes: number } {
  const out = mkdtempSync(join(tmpdir(), "jumpcut-"));
  const flags = "--inside-dielectric 1 --outside-dielectric 80 --probe 1.4 --threads 1 --json";
  const line = ["--import", TELL, CLI, "solvate", file, ...flags.split(" "), "--out", out, ...more];
  const started = performance.now();
  const lines = execFileSync(process.execPath, line, { encoding: "utf8", stdio: "pipe" })
    .trimEnd()
    .split("\n");
  const seconds = (performance.now() - started) / 1000;
  rmSync(out, { recursive: true });
  const megabytes = Math.round(Number(lines.pop()) / 1024);
  const { energy, estimatedEnergyError } = JSON.parse(lines.join("\n"));
  return { energy: energy / KCAL, error: estimatedEnergyError / energy, seconds, megabytes };
}

function runApbs(file: string, settings: SolvateOptions, spacing: number): Run {
  const model = solvationModel(readPqr(file), settings);
  const started = performance.now();
  const energy = apbsEnergy(file, model, spacing) / KCAL;
  return { energy, seconds: (performance.now() - started) / 1000 };
}

async function exact(): Promise<void> {
  const ion: Atom = { centre: [0, 0, 0], charge: 1, radius: 3 };
  const charges: Atom[] = [
    { centre: [0, 0, 0], charge: 0.5, radius: 4 },
    { centre: [1, 1.5, 3], charge: -1, radius: 0 },
    { centre: [-3.1, 0.8, 0.9], charge: 1, radius: 0 },
    { centre: [0.4, -2.9, -0.7], charge: 0.7, radius: 0 },
    { centre: [1.2, 0.3, -1.1], charge: -0.6, radius: 0 },
  ];
  const colloid = { charge: -40, radius: 10, layer: 2, salt: 0.15 };
  const full = { salt: 0.15, ionRadius: 2, nonlinear: true };
  const charging = chargingEnergy(colloid);
  const cases: [name: string, atoms: Atom[], options: SolvateOptions, exact: number][] = [
    ["Born's ion, in 0.15 mol/L", [ion], { salt: 0.15 }, bornEnergy(3, 0.15)],
    [
      "Five charges, to 0.5 Å under the surface",
      charges,
      { probe: 1.4 },
      kirkwoodEnergy(4, charges),
    ],
    ["−40 e in 10 Å, nonlinear, with a layer", [{ ...ion, ...colloid }], full, charging],
    [
      "The same, the salt's part alone",
      [{ ...ion, ...colloid }],
      { ...full, insideDielectric: WATER, tolerance: 2e-3 },
      charging - colloid.charge ** 2 * bornEnergy(10, 0),
    ],
  ];
  const rows = [];
  for (const [name, atoms, options, right] of cases) {
    const found = await solvate(atoms, { insideDielectric: 1, ...options });
    const errors = [found.energy - right, found.estimatedEnergyError];
    const energies = [found.energy, right].map((energy) => energy.toFixed(2));
    rows.push([name, ...energies, ...errors.map((error) => percent(error / right))]);
  }
  publish("molecules-exact", table(["case", "kJ/mol", "exact", "error", "estimate"], rows));
}

function proteins(): void {
  const files = [
    ...["1ajj", "1bbl", "451c", "1a63"].map(proteinFile),
    `${EXAMPLES}/misc/achbp.pqr`,
  ];
  const rows = files.map((file) => {
    const [name, atoms] = [basename(file, ".pqr"), readPqr(file).length];
    const { energy, error, seconds, megabytes } = runOurs(file, []);
    const published = PUBLISHED[name];
    const off = published ? `${published} (${percent(energy / published - 1)})` : "";
    const times = [seconds.toFixed(1), ((1000 * seconds) / atoms).toFixed(1)];
    console.error(name, energy, error, seconds, megabytes);
    return [name, atoms, energy.toFixed(1), percent(error), off, ...times, megabytes];
  });
  const header = ["protein", "atoms", "kcal/mol", "estimate", "published (off by)", "seconds"];
  publish("molecules-proteins", table([...header, "ms an atom", "MB"], rows));
}

/** The first spacing that is within 1%, if the next is too, so that a lucky hit does not count. */
function settled(
  spacings: readonly number[],
  right: number,
  run: (spacing: number) => Run,
  inARow: number,
): Run & { spacing: number } {
  const hits: (Run & { spacing: number })[] = [];
  for (const spacing of spacings) {
    const own = { ...run(spacing), spacing };
    console.error(own);
    if (Math.abs(own.energy / right - 1) > 0.01) hits.length = 0;
    else if (hits.push(own) === inARow) return hits[0];
  }
  throw new Error(`no spacing came within 1% of ${right}`);
}

function race(): void {
  const rows = Object.entries(PUBLISHED).map(([name, right = 0]) => {
    const file = proteinFile(name);
    const at = (spacing: number, ...more: string[]): Run =>
      runOurs(file, ["--spacing", `${spacing}`, ...more]);
    const ours = settled(
      [0.9, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5],
      right,
      (h) => at(h, "--no-report"),
      3,
    );
    // APBS nears its limit from one side, so its first hit counts.
    const apbs = (spacing: number): Run => runApbs(file, { ...WATERY, margin: 2 }, spacing);
    const theirs = settled([0.4, 0.35, 0.3, 0.275, 0.25, 0.225, 0.2, 0.175], right, apbs, 1);
    const cells = [ours, theirs].map(
      ({ energy, seconds, spacing }) =>
        `${energy.toFixed(1)} in ${seconds.toFixed(1)} s, at ${spacing} Å`,
    );
    const withReport = `${at(ours.spacing).seconds.toFixed(1)} s`;
    return [name, ...cells, `${(theirs.seconds / ours.seconds).toFixed(1)}×`, withReport];
  });
  const header = ["protein", "jumpcut", "APBS", "sooner", "jumpcut with its report"];
  publish("molecules-race", table(header, rows));
}

async function nonlinear(): Promise<void> {
  const file = `${EXAMPLES}/protein-rna/model_outBoxB19.pqr`;
  const common = { ...WATERY, insideDielectric: 4, salt: 0.15, ionRadius: 2, margin: 24 };
  const rowOf = async (
    name: string,
    find: (nonlinear: boolean) => number | Promise<number>,
  ): Promise<string[]> => {
    const [linear, full] = [await find(false), await find(true)];
    return [name, linear.toFixed(1), full.toFixed(1), (full - linear).toFixed(2)];
  };
  const ours = async (nonlinear: boolean): Promise<number> =>
    (await solvate(readPqr(file), { ...common, nonlinear, spacing: 0.7 })).energy / KCAL;
  const rows = [await rowOf("jumpcut at 0.7 Å", ours)];
  for (const spacing of [0.7, 0.5]) {
    const theirs = (nonlinear: boolean): number =>
      runApbs(file, { ...common, nonlinear }, spacing).energy;
    rows.push(await rowOf(`APBS at ${spacing} Å`, theirs));
  }
  publish("molecules-nonlinear", table(["kcal/mol", "linear", "nonlinear", "difference"], rows));
}

const PARTS = { proteins, race, exact, nonlinear };
const asked = Object.entries(PARTS).filter(([name]) => process.argv.includes(name));
for (const [, part] of asked.length > 0 ? asked : Object.entries(PARTS)) await part();
