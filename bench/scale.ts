// Large lattices in fixed memory, and MPI ranks.
//   npx tsx bench/scale.ts [star] [dragon] [ranks] [--publish]
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { SolveOptions } from "@jumpcut/nbm";
import { publish, table } from "./support/publish.ts";
import { rounded, type Timing, timeIsolated, typical, WORKER } from "./training/steps.ts";

/** Too little for stored rows, and enough to cache the streamed form. */
const BYTES_A_POINT = 50;

function star(): void {
  const rows = [64, 128, 256].map((resolution) => {
    const [points, steps] = [resolution ** 3, resolution < 256 ? 6 : 3];
    const timings = [1, (BYTES_A_POINT * points) / 2 ** 30, 0].map((memory) =>
      timeIsolated("star", { resolution, steps, memory }),
    );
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
  publish("scaling.md", "star", table(header, rows));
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
    "scaling.md",
    "dragon",
    table(["run", "seconds", "points a second", "peak memory (MB)"], [...rows, paper]),
  );
}

/** Open MPI on loopback. */
function timeRanks(count: number, options: SolveOptions): Timing {
  const flags =
    "--bind-to none --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo".split(" ");
  const command = [
    process.execPath,
    ...process.execArgv,
    fileURLToPath(WORKER),
    "star",
    JSON.stringify(options),
  ];
  const env = { ...process.env, OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1" };
  return JSON.parse(
    execFileSync("mpirun.openmpi", ["-n", String(count), ...flags, ...command], {
      encoding: "utf8",
      env,
    }),
  );
}

/** Assumed, not measured: a modest cluster network. */
const NETWORK = { latency: 10e-6, bytesPerSecond: 1e9 };

function ranks(): void {
  const options = { resolution: 64, steps: 60, threads: 1 };
  const timings = [timeIsolated("star", options), timeRanks(2, options)];
  const [one] = timings;
  const measured = timings.map((timing, index) => [
    index + 1,
    rounded(1000 * typical(timing)),
    (typical(one) / typical(timing)).toFixed(2),
    timing.loss.toExponential(5),
  ]);
  publish(
    "scaling.md",
    "ranks",
    table(["ranks", "epoch (ms)", "speed-up", "loss after 60 epochs"], measured),
  );

  const bytes = 8 * (one.parameters + 1);
  const projected = [64, 1024].flatMap((count) =>
    [256, 1024].map((resolution) => {
      const compute = (typical(one) * (resolution / 64) ** 3) / count;
      // Recursive doubling, for a roll call and then for the gradient.
      const exchange = Math.log2(count) * (2 * NETWORK.latency + bytes / NETWORK.bytesPerSecond);
      const efficiency = `${((100 * compute) / (compute + exchange)).toFixed(1)}%`;
      return [
        count,
        `${resolution}³`,
        bytes,
        rounded(1000 * compute),
        rounded(1000 * exchange),
        efficiency,
      ];
    }),
  );
  const header = [
    "ranks",
    "lattice",
    "bytes a step",
    "compute (ms)",
    "all-reduce (ms)",
    "efficiency",
  ];
  publish("scaling.md", "projection", table(header, projected));
}

const named = process.argv.slice(2).filter((word) => !word.startsWith("--"));
for (const [name, run] of Object.entries({ star, ranks, dragon })) {
  if (named.length === 0 || named.includes(name)) run();
}
