// Large lattices in fixed memory.
//   npx tsx bench/scale.ts [star] [dragon] [--publish]
import type { SolveOptions } from "@jumpcut/nbm";
import { publish, table } from "./support/publish.ts";
import { rounded, type Timing, timeIsolated, typical } from "./training/steps.ts";

/** Too little for stored rows, and enough to cache the streamed form. */
const BYTES_A_POINT = 50;

/** Resolutions, and enough epochs at each for the workers to have started and warmed up. */
const STAR_RUNS = [
  [64, 80],
  [128, 16],
  [256, 4],
];

function star(): void {
  const rows = STAR_RUNS.map(([resolution, steps]) => {
    const points = resolution ** 3;
    const time = (memory: number): Timing => timeIsolated("star", { resolution, steps, memory });
    const streamed = [(BYTES_A_POINT * points) / 2 ** 30, 0].map(time);
    // At 256³ the default memory streams and caches too.
    const timings = [resolution < 256 ? time(1) : streamed[0], ...streamed];
    const [usual, cached, rebuilt] = timings.map(typical);
    return [
      `${resolution}³`,
      rounded(usual),
      ...[usual, cached, rebuilt].map((seconds) => rounded((1e9 * seconds) / points)),
      (rebuilt / cached).toFixed(2),
      Math.max(...timings.map(({ megabytes }) => megabytes)),
    ];
  });
  const header = [
    "lattice",
    "epoch, default (s)",
    "ns a point: default",
    "cached",
    "rebuilt",
    "rebuilt / cached",
    "peak memory (MB)",
  ];
  publish("scaling-star", table(header, rows));
}

function dragon(): void {
  const batchSize = 32 * 32 * 16;
  const runs: [string, points: number, SolveOptions][] = [
    ["512³, one level, one whole epoch", 512 ** 3, { resolution: 512, steps: 1 }],
    [
      "1024³, four levels, 1,000 batches of 16,384",
      1000 * batchSize,
      { resolution: 1024, levels: 4, batchSize, steps: 1000 },
    ],
  ];
  const rows = runs.map(([name, points, options]) => {
    const { seconds, megabytes } = timeIsolated("dragon", options);
    const total = seconds.reduce((sum, step) => sum + step);
    return [name, rounded(total), rounded(points / total), megabytes];
  });
  const paper = [
    "the paper, on one A100: 512³, four levels, one epoch",
    438,
    rounded(512 ** 3 / 438.45),
    "–",
  ];
  publish(
    "scaling-dragon",
    table(["run", "seconds", "points a second", "peak memory (MB)"], [...rows, paper]),
  );
}

const named = process.argv.slice(2).filter((word) => !word.startsWith("--"));
for (const [name, run] of Object.entries({ star, dragon })) {
  if (named.length === 0 || named.includes(name)) run();
}
