// The default method's error, time and memory, and how well it knows its own error.
// Usage: tsx bench/accuracy.ts [samples] [trials] [rough] [--publish]
import { Random } from "@jumpcut/autodiff";
import { type Solution, type SolveOptions, solve } from "@jumpcut/nbm";
import { type ErrorNorms, NormSum, piecewise } from "@jumpcut/nbm/internal";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { resolveSettings } from "../packages/nbm/src/options/settings.ts";
import { prepare } from "../packages/nbm/src/problem/prepare.ts";
import { solvePrepared } from "../packages/nbm/src/solve.ts";
import { randomInBox } from "../packages/nbm/src/training/random-points.ts";
import { TRIALS } from "./accuracy/problems.ts";
import { isolated, peakMegabytes } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

interface Outcome {
  readonly rmse: number;
  readonly max: number;
  readonly relativeL2: number;
  /** The estimated RMSE over the true one. */
  readonly ratio: number;
  readonly steps: number;
  readonly parameters: number;
  readonly seconds: number;
  readonly megabytes: number;
}

/** The best figure in the paper, where it has one. */
const SAMPLES: Record<string, string> = {
  sphere: "RMSE 2.6e-3",
  star: "RMSE 2.3e-2",
  "poisson-boltzmann": "relative L2 9.6e-3",
  dragon: "RMSE 6e-2, max 0.5",
  bulk: "RMSE 1.8e-3",
  "dielectric-sphere": "",
  "heated-inclusion": "",
  "many-stars": "",
};

async function runSample(name: string, options: SolveOptions): Promise<Outcome> {
  const { problem, solver } = loadProblem(name);
  const { summary } = await solve({ ...problem, solver }, options);
  if (!summary.error) throw new Error(`${name} has no exact solution`);
  const ratio = summary.estimatedError.rmse / summary.error.rmse;
  return { ...summary, ...summary.error, ratio, megabytes: peakMegabytes() };
}

function difference(
  solution: Solution,
  truth: { values(points: Float64Array): Float64Array },
): ErrorNorms {
  const points = randomInBox(solution.box, 100_000, new Random(1));
  const sum = new NormSum();
  sum.add(solution.values(points), truth.values(points));
  return sum.norms();
}

async function runTrial(index: number, options: SolveOptions): Promise<Outcome> {
  const { equation, exact } = prepare(TRIALS[index].problem);
  if (!exact) throw new Error(`${TRIALS[index].name} has no exact solution`);
  const solution = await solvePrepared({ equation, warnings: [] }, resolveSettings(options));
  const megabytes = peakMegabytes();
  const { summary } = solution;
  const error = difference(solution, piecewise(equation.levelSet, exact));
  return { ...summary, ...error, ratio: summary.estimatedError.rmse / error.rmse, megabytes };
}

function measure(which: string | number, options: SolveOptions = {}): Outcome {
  const outcome = isolated<Outcome>(import.meta.url, ["--one", JSON.stringify([which, options])]);
  console.error(
    which,
    JSON.stringify(options),
    short(outcome.relativeL2),
    `${outcome.seconds.toFixed(0)} s`,
  );
  return outcome;
}

const short = (x: number): string => x.toExponential(1);

function samples(): void {
  const paper = measure("sphere", { preset: "paper", resolution: 32 });
  const rows = Object.entries(SAMPLES).map(([name, published]) => {
    const run = measure(name);
    const errors = [run.rmse, run.max, run.relativeL2].map(short);
    const time = `${run.seconds.toFixed(0)} (${(run.seconds / paper.seconds).toFixed(2)})`;
    return [
      `\`${name}\``,
      ...errors,
      published,
      run.ratio.toFixed(2),
      run.steps,
      run.parameters,
      time,
      run.megabytes,
    ];
  });
  const header = [
    "sample",
    "RMSE",
    "max",
    "relative L2",
    "best in the paper",
    "estimate / true",
    "steps",
    "parameters",
    "seconds (ratio)",
    "MB",
  ];
  const peer = `The ratio is to \`solve sphere --preset paper --resolution 32\`, which took ${paper.seconds.toFixed(0)} s in the same run.`;
  publish("accuracy.md", "samples", `${table(header, rows)}\n\n${peer}`);
}

function trials(): void {
  const rows = TRIALS.map(({ name, target }, index) => {
    const [run, early] = [measure(index), measure(index, { steps: 10 })];
    const error = `${short(run.relativeL2)}${run.relativeL2 > target ? " (missed)" : ""}`;
    return [
      name,
      target.toExponential(),
      error,
      run.ratio.toFixed(2),
      short(early.relativeL2),
      early.ratio.toFixed(2),
      run.seconds.toFixed(0),
      run.megabytes,
    ];
  });
  const header = [
    "problem",
    "target",
    "relative L2",
    "estimate / true",
    "after 10 steps",
    "estimate / true then",
    "seconds",
    "MB",
  ];
  publish("accuracy.md", "trials", table(header, rows));
}

async function rough(): Promise<void> {
  const heated = {
    inside: { mu: 10, f: 1 },
    outside: { f: 1 },
    jump: { value: 0, flux: 0 },
    boundary: 0,
  };
  const problems = {
    "the star's shape, heated, with zero walls": { ...loadProblem("star").problem, ...heated },
    "`torus`": loadProblem("torus").problem,
  };
  const rows = [];
  for (const [name, problem] of Object.entries(problems)) {
    const [neural, grid] = [
      await solve(problem),
      await solve(problem, { method: "grid", bias: "slow", resolution: 128 }),
    ];
    const figures = [neural, grid].flatMap(({ summary }) => [
      short(summary.estimatedError.relativeL2),
      summary.seconds.toFixed(0),
    ]);
    rows.push([name, short(difference(neural, grid).relativeL2), ...figures]);
  }
  const header = [
    "problem",
    "relative L2 between the two",
    "default: estimate",
    "seconds",
    "grid: estimate",
    "seconds",
  ];
  publish("accuracy.md", "rough", table(header, rows));
}

const [first, second] = process.argv.slice(2);
if (first === "--one") {
  const [which, options] = JSON.parse(second);
  console.log(
    JSON.stringify(
      await (typeof which === "string" ? runSample(which, options) : runTrial(which, options)),
    ),
  );
} else {
  const parts = [samples, trials, rough];
  const named = parts.filter(({ name }) => process.argv.includes(name));
  for (const part of named.length > 0 ? named : parts) await part();
}
