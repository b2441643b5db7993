// The paper's rows, solved for nodal values: accuracy, iteration counts, time and memory.

import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import {
  estimateGridError,
  type GridResult,
  solveGrid,
} from "../packages/nbm/src/paper/nodal/solve.ts";
import type { Equation } from "../packages/nbm/src/problem/equation.ts";
import { latticeOf, latticePoints } from "../packages/nbm/src/problem/lattice.ts";
import { prepare } from "../packages/nbm/src/problem/prepare.ts";
import { piecewise } from "../packages/nbm/src/problem/sides.ts";
import { NormSum } from "../packages/nbm/src/solution/norms.ts";
import { isolated, peakMegabytes } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

const solveAt = (equation: Equation, resolution: number): GridResult =>
  solveGrid(equation, latticeOf(equation.box, resolution));
const short = (value: number): string => value.toExponential(1);

function accuracy(): string {
  const rows = ["bulk", "sphere", "star", "poisson-boltzmann"].flatMap((name) => {
    const { equation, exact } = prepare(loadProblem(name).problem);
    if (!exact) throw new Error(`the sample ${name} has no exact solution`);
    return [16, 32, 64].map((resolution) => {
      const { data } = solveAt(equation, resolution);
      const truth = piecewise(equation.levelSet, exact).values(latticePoints(data));
      const { rmse, max } = new NormSum().add(data.values, truth).norms();
      const estimate = estimateGridError(equation, data).rmse;
      return [name, `${resolution}³`, short(rmse), short(max), short(estimate)];
    });
  });
  return table(["sample", "nodes", "RMSE", "max error", "estimated RMSE"], rows);
}

/** A sample's shape, heated throughout, with μ = `contrast` inside and 1 outside. */
function heated(name: string, contrast: number): Equation {
  const { domain, constants, interface: shape } = loadProblem(name).problem;
  const sides = { inside: { mu: contrast, f: 1 }, outside: { f: 1 }, boundary: "x + y * z" };
  return prepare({ domain, constants, interface: shape, ...sides }).equation;
}

function iterations(): string {
  const rows = ["star", "many-stars"].flatMap((name) =>
    [1e-4, 1, 10, 1e4].map((contrast) => {
      const equation = heated(name, contrast);
      const counts = [32, 64, 128].map((resolution) => solveAt(equation, resolution).iterations);
      return [name, contrast.toExponential(), ...counts];
    }),
  );
  return table(["shape", "μ inside / outside", "32³", "64³", "128³"], rows);
}

interface Cost {
  readonly iterations: number;
  readonly seconds: number;
  readonly megabytes: number;
}

/** One solve of the star with its error estimate, after a small one has warmed the compilers. */
function costAt(resolution: number): Cost {
  const { equation } = prepare(loadProblem("star").problem);
  solveAt(equation, 32);
  const start = performance.now();
  const { data, iterations } = solveAt(equation, resolution);
  estimateGridError(equation, data);
  return { iterations, seconds: (performance.now() - start) / 1000, megabytes: peakMegabytes() };
}

function costs(): string {
  const resolutions = [32, 64, 128, 200];
  const found = resolutions.map((n) => isolated<Cost>(import.meta.url, ["cost", String(n)]));
  const rows = found.map(({ iterations, seconds, megabytes }, i) => {
    const ratio = (seconds / found[1].seconds).toFixed(1);
    return [`${resolutions[i]}³`, iterations, seconds.toFixed(2), ratio, megabytes];
  });
  return table(["nodes", "iterations", "seconds", "times 64³", "peak MB"], rows);
}

const TABLES = { accuracy, iterations, costs };
const [, , command, resolution] = process.argv;
if (command === "cost") {
  console.log(JSON.stringify(costAt(Number(resolution))));
} else {
  for (const [name, measure] of Object.entries(TABLES)) {
    if (!(command in TABLES) || command === name) publish(`rows-${name}`, measure());
  }
}
