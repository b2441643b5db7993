import { type Problem, type SolveOptions, solve } from "@jumpcut/nbm";
import { loadProblem } from "../../packages/cli/src/input/problem-file.ts";
import { isolated, peakMegabytes } from "../support/measure.ts";

/** A sample, with the networks that it names for the paper's preset. */
export function sample(name: string): Problem {
  const { problem, solver } = loadProblem(name);
  return { ...problem, solver };
}

export interface Timing {
  /** For each step. The first also builds rows and compiles. */
  readonly seconds: number[];
  readonly megabytes: number;
}

const WORKER = new URL("worker.ts", import.meta.url);

/** `timeSteps` in a process of its own, so that the peak memory is this run's alone. */
export function timeIsolated(name: string, options: SolveOptions): Timing {
  return isolated<Timing>(WORKER, [name, JSON.stringify(options)]);
}

/** Times the steps of a run under the paper's preset. */
export async function timeSteps(problem: Problem, options: SolveOptions): Promise<Timing> {
  const stamps: number[] = [];
  const onProgress: SolveOptions["onProgress"] = ({ stage, step }) => {
    if (stage !== "preparing" && step === stamps.length) stamps.push(performance.now() / 1000);
  };
  await solve(problem, { preset: "paper", ...options, onProgress });
  const seconds = stamps.slice(1).map((stamp, step) => stamp - stamps[step]);
  return { seconds, megabytes: peakMegabytes() };
}

/** The median of all steps but the first, if there are others. */
export function typical({ seconds }: Timing): number {
  const later = seconds.slice(Math.min(1, seconds.length - 1)).sort((a, b) => a - b);
  return later[later.length >> 1];
}

/** Three significant digits, with no exponent. */
export function rounded(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en", { maximumFractionDigits: 12 });
}
