// The grid method's error on the samples, beside that of the paper's rows.

import { type SolveOptions, solve } from "@jumpcut/nbm";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { publish, table } from "./support/publish.ts";

const SAMPLES = [
  "bulk",
  "sphere",
  "star",
  "poisson-boltzmann",
  "dielectric-sphere",
  "heated-inclusion",
  "many-stars",
];
/** Undefined is each method's own default. */
const RESOLUTIONS = [16, 32, 64, undefined];

async function errorOf(name: string, options: SolveOptions): Promise<number> {
  const { summary } = await solve(loadProblem(name).problem, { method: "grid", ...options });
  return summary.error?.rmse ?? Number.NaN;
}

const rows: string[][] = [];
for (const name of SAMPLES) {
  const [ours, theirs]: number[][] = [[], []];
  for (const resolution of RESOLUTIONS) {
    ours.push(await errorOf(name, { resolution }));
    if (resolution) theirs.push(await errorOf(name, { resolution, bias: "slow" }));
  }
  const short = (error: number): string => error.toExponential(1);
  const cells = ours.map((error, i) =>
    theirs[i] ? `${short(error)} (${short(theirs[i])})` : short(error),
  );
  rows.push([name, ...cells, (Math.log(ours[1] / ours[2]) / Math.log(63 / 31)).toFixed(1)]);
}
const header = ["sample", "16 (rows)", "32 (rows)", "64 (rows)", "no options", "order, 32 to 64"];
publish("grid-samples", table(header, rows));
