// What higher-order automatic differentiation costs: one step of each method, at three depths.
import type { SolveOptions } from "@jumpcut/nbm";
import { publish, table } from "./support/publish.ts";
import { rounded, timeIsolated, typical } from "./training/steps.ts";

const METHODS: [name: string, order: number, options: SolveOptions][] = [
  ["Approach I", 1, {}],
  ["Approach II", 2, { extrapolation: "neural" }],
  ["PINN", 3, { method: "pinn" }],
  ["Approach I, random points", 1, { points: "random", interfacePoints: 0 }],
];

const rows = [1, 3, 5].flatMap((depth) => {
  const timings = METHODS.map(([, , options]) =>
    timeIsolated("sphere", { resolution: 32, depth, width: 10, steps: 40, threads: 1, ...options }),
  );
  return timings.map((timing, method) => {
    const [name, order] = METHODS[method];
    const ratio = typical(timing) / typical(timings[0]);
    return [
      depth,
      name,
      order,
      rounded(1000 * typical(timing)),
      ratio.toFixed(1),
      timing.megabytes,
    ];
  });
});
const header = [
  "depth",
  "method",
  "order of AD",
  "step (ms)",
  "over Approach I",
  "peak memory (MB)",
];
publish("paper-orders", table(header, rows));
