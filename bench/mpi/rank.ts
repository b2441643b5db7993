// One rank, or a process alone, training on the star at a resolution. Rank 0 prints JSON.

import { type Group, joinMpi } from "@jumpcut/autodiff";
import { solve } from "@jumpcut/nbm";
import { loadProblem } from "../../packages/cli/src/input/problem-file.ts";

export interface RankResult {
  /** The median time of a step. */
  readonly milliseconds: number;
  readonly loss: number;
  /** What each rank hands to the all-reduce in a step. */
  readonly bytes: number;
}

const [resolution, steps] = process.argv.slice(2).map(Number);
const job = await joinMpi();
let bytes = 0;
const group: Group | undefined = job && {
  ...job,
  sum(values) {
    bytes += values.byteLength;
    job.sum(values);
  },
};

const ends: number[] = [];
const { summary } = await solve(loadProblem("star").problem, {
  ...({ preset: "paper", resolution, steps, threads: 1, group } as const),
  onProgress({ step }) {
    if (Number.isInteger(step) && step > 0) ends[step - 1] ??= performance.now();
  },
});
const times = ends.slice(1).map((end, step) => end - ends[step]);
const milliseconds = times.sort((a, b) => a - b)[times.length >> 1];
const result: RankResult = { milliseconds, loss: summary.loss, bytes: bytes / steps };
if (!job?.rank) console.log(JSON.stringify(result));
