// Run as a process of its own: `ours.ts NAME TOLERANCE SOLVES` prints a lap for each solve.

import { solve } from "@jumpcut/nbm";
import { COURSES, errorOf, type Lap, type Reference, stored } from "./problems.ts";

const [, , name, tolerance, solves] = process.argv;
const { problem, judged } = COURSES[name];
const reference = stored<Reference>(name, "reference");
const laps: Lap[] = [];
while (laps.length < Number(solves)) {
  const start = performance.now();
  const result = await solve(problem(), {
    method: "grid",
    tolerance: Number(tolerance),
    threads: 1,
  });
  const seconds = (performance.now() - start) / 1000;
  const error = errorOf(judged(result, reference.points), reference);
  laps.push({ seconds, unknowns: result.summary.parameters, error });
}
console.log(JSON.stringify(laps));
