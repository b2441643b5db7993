// The default's error, time and memory on smooth problems, and how well it knows its own error.
// Usage: tsx bench/accuracy.ts [samples] [trials [INDEX…]] [ring] [--publish]
import { type Problem, solve } from "@jumpcut/nbm";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { TRIALS } from "./accuracy/problems.ts";
import { COURSES, errorOf, type Reference, stored } from "./race/problems.ts";
import { isolated, peakMegabytes } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

interface Outcome {
  readonly method: string;
  readonly rmse?: number;
  readonly relativeL2: number;
  readonly estimate: number;
  readonly steps: number;
  readonly parameters: number;
  /** Of CPU time, on one thread. */
  readonly seconds: number;
  readonly megabytes: number;
}

/** A sample's name, a trial's index, or the race's ring. */
type Which = string | number;

/** With the best figure in the paper, where it has one. */
const SAMPLES: readonly [name: string, published: string][] = [
  ["sphere", "RMSE 2.6e-3"],
  ["star", "RMSE 2.3e-2"],
  ["dragon", "RMSE 6e-2"],
  ["poisson-boltzmann", "relative L2 9.6e-3"],
];

function problemOf(which: Which): Problem {
  if (typeof which === "number") return TRIALS[which].problem;
  return which === "ring" ? COURSES.ring.problem() : loadProblem(which).problem;
}

async function run(which: Which): Promise<Outcome> {
  const [problem, before] = [problemOf(which), process.cpuUsage()];
  const result = await solve(problem, { threads: 1 });
  const { user, system } = process.cpuUsage(before);
  const { method, error, estimatedError, steps, parameters } = result.summary;
  const againstPeer = (reference: Reference): number =>
    errorOf(result.values(reference.points), reference);
  return {
    ...{ method, steps, parameters, rmse: error?.rmse, estimate: estimatedError.relativeL2 },
    relativeL2: error?.relativeL2 ?? againstPeer(stored("ring", "reference")),
    seconds: (user + system) / 1e6,
    megabytes: peakMegabytes(),
  };
}

function measure(which: Which): Outcome {
  const outcome = isolated<Outcome>(import.meta.url, ["--one", JSON.stringify(which)]);
  console.error(which, JSON.stringify(outcome));
  return outcome;
}

const short = (x = Number.NaN): string => x.toExponential(1);

const COLUMNS = ["relative L2", "estimate / true", "answer from", "steps", "CPU seconds", "MB"];

function cellsOf(outcome: Outcome, target = Number.POSITIVE_INFINITY): (string | number)[] {
  const { relativeL2, estimate, method, steps, seconds, megabytes } = outcome;
  const error = `${short(relativeL2)}${relativeL2 > target ? " (missed)" : ""}`;
  return [error, (estimate / relativeL2).toFixed(2), method, steps, seconds.toFixed(0), megabytes];
}

function samples(): void {
  const rows = SAMPLES.map(([name, published]) => {
    const outcome = measure(name);
    return [`\`${name}\``, published, short(outcome.rmse), ...cellsOf(outcome)];
  });
  publish("accuracy-samples", table(["sample", "best in the paper", "RMSE", ...COLUMNS], rows));
}

function trials(): void {
  const asked = process.argv.filter((word) => /^\d+$/.test(word)).map(Number);
  const chosen = [...TRIALS.entries()].filter(
    ([index]) => asked.length === 0 || asked.includes(index),
  );
  const rows = chosen.map(([index, { name, target }]) => [
    name,
    target.toExponential(),
    ...cellsOf(measure(index), target),
  ]);
  publish("accuracy-trials", table(["problem", "target", ...COLUMNS], rows));
}

function ring(): void {
  const row = [COURSES.ring.title, ...cellsOf(measure("ring"), 2e-5)];
  publish("accuracy-ring", table(["problem", ...COLUMNS], [row]));
}

const [first, second] = process.argv.slice(2);
if (first === "--one") {
  console.log(JSON.stringify(await run(JSON.parse(second))));
} else {
  const parts = [samples, trials, ring];
  const named = parts.filter(({ name }) => process.argv.includes(name));
  for (const part of named.length > 0 ? named : parts) part();
}
