// Two one-thread ranks beside one process, and a model of more:  npx tsx bench/mpi.ts [--publish]

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { isInstalled, LAUNCHERS, type Launcher, MPI_ENV } from "../test/testing/mpi.ts";
import type { RankResult } from "./mpi/rank.ts";
import { isolated } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const SCRIPT = new URL("mpi/rank.ts", import.meta.url);
const RESOLUTION = 64;
const ROUNDS = 5;
const ARGUMENTS = [`${RESOLUTION}`, "60"];

/** Assumed, not measured: a modest cluster network. */
const NETWORK = { latencyMilliseconds: 0.005, bytesPerMillisecond: 1e6 };

function twoRanks({ command, flags }: Launcher): RankResult {
  const rank = [process.execPath, ...process.execArgv, fileURLToPath(SCRIPT), ...ARGUMENTS];
  return JSON.parse(`${execFileSync(command, [...flags, "-n", "2", ...rank], { env: MPI_ENV })}`);
}

const launchers = LAUNCHERS.filter(isInstalled);
if (launchers.length === 0) throw new Error("Found no MPI: apt install openmpi-bin mpich");

// The contenders take turns, so that a slow spell of the machine falls on all of them.
const rounds = Array.from({ length: ROUNDS }, () => [
  isolated<RankResult>(SCRIPT, ARGUMENTS),
  ...launchers.map(twoRanks),
]);
for (const round of rounds)
  console.error(round.map((run) => run.milliseconds.toFixed(1)).join(" "));
const median = (contender: number): RankResult =>
  rounds.map((round) => round[contender]).sort((a, b) => a.milliseconds - b.milliseconds)[
    ROUNDS >> 1
  ];
const alone = median(0);
const runs = launchers.map(({ name }, index) => ({
  name: `2 ranks, ${name}`,
  ...median(index + 1),
}));
const measured = [{ name: "1 process", ...alone }, ...runs].map(({ name, milliseconds, loss }) => [
  name,
  milliseconds.toFixed(1),
  `${(alone.milliseconds / milliseconds).toFixed(2)}×`,
  loss.toExponential(6),
]);
publish("mpi-ranks", table(["", "ms a step", "speed-up", "loss after 60 steps"], measured));

// On a tiny lattice a step is nearly all overhead, which no number of ranks divides.
const fixed = isolated<RankResult>(SCRIPT, ["6", "2000"]).milliseconds;
const perPoint = (alone.milliseconds - fixed) / RESOLUTION ** 3;
const { bytes } = runs[0];
const round = 2 * NETWORK.latencyMilliseconds + bytes / NETWORK.bytesPerMillisecond;
const modelled = (resolution: number, ranks: number): number =>
  (perPoint * resolution ** 3) / ranks + fixed + Math.log2(ranks) * round;

const projections = [64, 256, 512].map((resolution) => [
  `${resolution}³`,
  ...[64, 1024].map((ranks) => {
    const time = modelled(resolution, ranks);
    return `${time.toPrecision(3)} ms, ${Math.round(modelled(resolution, 1) / time)}×`;
  }),
]);
const inputs =
  `Measured: c = ${(1e6 * perPoint).toFixed(0)} ns a point, s = ${fixed.toFixed(2)} ms, ` +
  `B = ${bytes} bytes. Assumed: α = ${1000 * NETWORK.latencyMilliseconds} µs, ` +
  `β = ${NETWORK.bytesPerMillisecond / 1e6} GB/s.`;
const model = table(["modelled step, speed-up", "64 ranks", "1,024 ranks"], projections);
publish("mpi-model", `${inputs}\n\n${model}`);
