// The race's problems as jumpcut takes them. shapes.py has the same ones for the peer.

import { readFileSync } from "node:fs";
import type { Problem, SolveResult } from "@jumpcut/nbm";
import { loadProblem } from "../../packages/cli/src/input/problem-file.ts";

export interface Course {
  readonly title: string;
  /** Called on the clock. */
  readonly problem: () => Problem;
  /** The numbers that are set against the reference. */
  readonly judged: (result: SolveResult, points: readonly number[]) => ArrayLike<number>;
}

/** The peer's converged solution, which search.py wrote. */
export interface Reference {
  /** Its relative difference from the solution on a coarser mesh. */
  readonly change: number;
  readonly points: readonly number[];
  readonly values: readonly number[];
}

const domain = { min: [-1, -1, -1], max: [1, 1, 1] };
const field: Course["judged"] = (result, points) => result.values(points);
/** Of the heat sink sample's air, in °C. */
const AMBIENT = 20;

export const COURSES: Readonly<Record<string, Course>> = {
  "heat-sink": {
    title: "Heat sink, hottest rise",
    problem: () => loadProblem("heat-sink").problem,
    judged: ({ summary }) => [(summary.outputs?.hottest.value ?? Number.NaN) - AMBIENT],
  },
  ellipsoid: {
    title: "Ellipsoid with a source",
    problem: () => ({
      domain,
      interface: "hypot(x / 0.6, y / 0.4, z / 0.3) - 1",
      inside: { mu: 10, f: 10 },
    }),
    judged: field,
  },
  ring: {
    title: "Conducting ring in a field",
    problem: () => ({
      domain,
      interface: "hypot(hypot(x, y) - 0.5, z) - 0.2",
      inside: { mu: 100 },
      boundary: "x",
    }),
    judged: field,
  },
  cube: {
    title: "Heated cube",
    problem: () => ({
      domain,
      interface: "max(abs(x - 0.1) - 0.5, abs(y) - 0.3, abs(z + 0.05) - 0.2)",
      inside: { mu: 50, f: 10 },
    }),
    judged: field,
  },
};

export function stored<Content>(name: string, kind: "reference" | "settings"): Content {
  return JSON.parse(
    readFileSync(new URL(`../results/race/${name}.${kind}.json`, import.meta.url), "utf8"),
  );
}

/** The relative L2 error over the reference's values. */
export function errorOf(values: ArrayLike<number>, { values: right }: Reference): number {
  return Math.hypot(...right.map((value, i) => values[i] - value)) / Math.hypot(...right);
}

/** One timed solve, by either side. */
export interface Lap {
  readonly seconds: number;
  readonly unknowns: number;
  readonly error: number;
}
