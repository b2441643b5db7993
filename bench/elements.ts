// The linear solver of the cut elements: its cycles, and how a whole solve's time and memory grow.
//
//   elements.ts [cycles] [scaling]    both, or the one that is named

import { solveOnGrid } from "../packages/nbm/src/grid/solve.ts";
import { pose } from "../packages/nbm/src/problem/pose.ts";
import {
  ball,
  HARD_SYSTEMS,
  solveFromZero,
  uniformSystem,
} from "../packages/nbm/src/testing/hard-systems.ts";
import { isolated, peakMegabytes } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const CELLS = [16, 32, 64, 128];
const CONTRASTS = [1e-6, 1e-3, 1, 1e3, 1e6];
/** About 1e5, 1e6 and 1e7 unknowns. */
const RESOLUTIONS = [47, 101, 217];

async function cycles(): Promise<string> {
  const balls = CONTRASTS.map(
    (mu) => [`a ball, contrast ${mu.toExponential()}`, ball(mu)] as const,
  );
  const rows: (string | number)[][] = [];
  for (const [name, problem] of [...balls, ...Object.entries(HARD_SYSTEMS)]) {
    const counts: number[] = [];
    for (const cells of CELLS)
      counts.push((await solveFromZero(uniformSystem(problem, cells))).cycles);
    rows.push([name, ...counts]);
  }
  return table(["cycles to 1e-8, by cells along a side", ...CELLS.map(String)], rows);
}

interface Cost {
  readonly unknowns: number;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

async function cost(resolution: number, threads: number): Promise<Cost> {
  const { model } = pose(ball(10));
  const [start, before] = [performance.now(), process.cpuUsage()];
  const { refinements } = await solveOnGrid(model, { resolution, threads });
  const { user, system } = process.cpuUsage(before);
  return {
    unknowns: refinements[0].unknowns,
    seconds: (performance.now() - start) / 1000,
    cpuSeconds: (user + system) / 1e6,
    megabytes: peakMegabytes(),
  };
}

function scaling(): string {
  const costs = RESOLUTIONS.map((resolution) =>
    [1, 2].map((threads) =>
      isolated<Cost>(import.meta.url, ["cost", `${resolution}`, `${threads}`]),
    ),
  );
  const rows = costs.map(([one, two], i) => {
    const last = costs[i - 1]?.[0];
    const power =
      last && Math.log(one.seconds / last.seconds) / Math.log(one.unknowns / last.unknowns);
    return [
      one.unknowns.toLocaleString("en"),
      ...[one.seconds, one.cpuSeconds, two.seconds].map((seconds) => seconds.toFixed(1)),
      last ? (10 ** power).toFixed(1) : "",
      Math.round((2 ** 20 * one.megabytes) / one.unknowns),
    ];
  });
  const times = ["seconds, one thread", "its CPU seconds", "seconds, two threads"];
  return table(["unknowns", ...times, "ratio for 10× the unknowns", "peak bytes an unknown"], rows);
}

const words = process.argv.slice(2).filter((word) => word !== "--publish");
const isAsked = (name: string): boolean => words.length === 0 || words.includes(name);
if (words[0] === "cost")
  console.log(JSON.stringify(await cost(Number(words[1]), Number(words[2]))));
if (isAsked("cycles")) publish("grid-cycles", await cycles());
if (isAsked("scaling")) publish("grid-scaling", scaling());
