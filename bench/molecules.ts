// Solvation energies against closed forms, and beside APBS. Needs Debian's apbs and apbs-data.
import { type Atom, readPqr } from "@jumpcut/geometry/internal";
import { solvate } from "@jumpcut/nbm";
import { solvationModel } from "@jumpcut/nbm/internal";
import {
  bornEnergy,
  kirkwoodEnergy,
} from "../packages/nbm/src/studies/molecules/testing/spheres.ts";
import { apbsEnergy } from "./molecules-apbs.ts";
import { isolated } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const EXAMPLES = "/usr/share/apbs/examples";
const SETTINGS = { insideDielectric: 2, outsideDielectric: 78, margin: 2 };
const COARSE = [1, 0.8, 0.6, 0.5, 0.4, 0.3, 0.25, 0.2];
const MOLECULES = [
  { name: "methanol", file: "solv/methanol.pqr", spacings: [...COARSE, 0.15, 0.1, 0.07] },
  { name: "methoxide", file: "solv/methoxide.pqr", spacings: [...COARSE, 0.15, 0.1] },
  { name: "1ajj", file: "bem/test_proteins/1ajj.pqr", spacings: COARSE },
];

interface Run {
  spacing: number;
  energy: number;
  seconds: number;
}

async function timed(spacing: number, find: () => number | Promise<number>): Promise<Run> {
  const started = performance.now();
  const energy = await find();
  return { spacing, energy, seconds: (performance.now() - started) / 1000 };
}

function runOurs(file: string, spacing: number): Promise<Run> {
  return timed(
    spacing,
    async () => (await solvate(readPqr(file), { ...SETTINGS, spacing })).energy,
  );
}

function runApbs(file: string, spacing: number): Promise<Run> {
  const model = solvationModel(readPqr(file), { ...SETTINGS, spacing });
  return timed(spacing, () => apbsEnergy(file, model));
}

/** The energy at zero spacing, on the least-squares line through the four finest runs. */
function limitOf(runs: readonly Run[]): number {
  const mean = (of: (run: Run) => number): number =>
    runs.slice(-4).reduce((sum, run) => sum + of(run) / 4, 0);
  const [spacing, energy] = [mean((run) => run.spacing), mean((run) => run.energy)];
  const covariance = mean((run) => (run.spacing - spacing) * (run.energy - energy));
  return energy - (spacing * covariance) / mean((run) => (run.spacing - spacing) ** 2);
}

/** The coarsest run from which all finer ones are within 1%, so that a lucky hit does not count. */
function settledRun(runs: readonly Run[], converged: number): Run | undefined {
  return runs[1 + runs.findLastIndex(({ energy }) => Math.abs(energy / converged - 1) > 0.01)];
}

async function race(): Promise<void> {
  const details: (string | number)[][] = [];
  const summary: string[][] = [];
  for (const { name, file: example, spacings } of MOLECULES) {
    const file = `${EXAMPLES}/${example}`;
    const [ours, theirs]: Run[][] = [[], []];
    for (const spacing of spacings) {
      const pair = [await runOurs(file, spacing), await runApbs(file, spacing)];
      ours.push(pair[0]);
      theirs.push(pair[1]);
      details.push([
        name,
        spacing,
        ...pair.flatMap((run) => [run.energy.toFixed(2), run.seconds.toFixed(2)]),
      ]);
    }
    const limits = [ours, theirs].map(limitOf);
    details.push([name, "limit", ...limits.flatMap((limit) => [limit.toFixed(2), ""])]);

    const converged = (limits[0] + limits[1]) / 2;
    const [our, their] = [ours, theirs].map((runs) => settledRun(runs, converged));
    const cold = our && isolated<Run>(import.meta.url, ["--once", file, `${our.spacing}`]);
    const cell = (run?: Run): string =>
      run ? `${run.seconds.toFixed(2)} s at ${run.spacing} Å` : `not by ${spacings.at(-1)} Å`;
    summary.push([name, converged.toFixed(1), cell(our), cell(cold), cell(their)]);
  }
  const programs = ["jumpcut", "jumpcut, first call in a process", "APBS"];
  publish("molecules.md", "race", table(["molecule", "converged, kJ/mol", ...programs], summary));
  const columns = ["molecule", "spacing, Å", "jumpcut, kJ/mol", "s", "APBS, kJ/mol", "s"];
  publish("molecules.md", "spacings", table(columns, details));
}

async function closedForms(): Promise<void> {
  const ion: Atom = { centre: [0, 0, 0], charge: 1, radius: 3 };
  const offCentre: Atom[] = [
    { ...ion, charge: 0 },
    { centre: [4 / 7, 6 / 7, 12 / 7], charge: 1, radius: 0 },
  ];
  const cases = [
    { name: "Born ion", atoms: [ion], spacing: 0.5, salt: 0, exact: bornEnergy(3, 0) },
    {
      name: "Born ion, 0.15 mol/L of salt",
      atoms: [ion],
      spacing: 0.5,
      salt: 0.15,
      exact: bornEnergy(3, 0.15),
    },
    {
      name: "charge 2 Å off centre",
      atoms: offCentre,
      spacing: 0.25,
      salt: 0,
      exact: kirkwoodEnergy(3, 2),
    },
  ];
  const rows = [];
  for (const { name, atoms, spacing, salt, exact } of cases) {
    const { energy } = await solvate(atoms, { insideDielectric: 1, spacing, salt });
    const error = `${(100 * Math.abs(energy / exact - 1)).toPrecision(2)}%`;
    rows.push([name, spacing, energy.toFixed(3), exact.toFixed(3), error]);
  }
  publish("molecules.md", "exact", table(["case", "spacing, Å", "kJ/mol", "exact", "error"], rows));
}

if (process.argv[2] === "--once") {
  console.log(JSON.stringify(await runOurs(process.argv[3], Number(process.argv[4]))));
} else {
  await closedForms();
  await race();
}
