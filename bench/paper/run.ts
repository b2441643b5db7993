// Runs one row in a process of its own: run.ts NAME THREADS MINUTES
import { type SolveResult, solve } from "@jumpcut/nbm";
import {
  detailsOf,
  type ErrorNorms,
  latticeOf,
  latticePoints,
  NormSum,
  piecewise,
  slabsOf,
} from "@jumpcut/nbm/internal";
import { peakMegabytes } from "../support/measure.ts";
import { sample, timeSteps, typical } from "../training/steps.ts";
import { ROWS, type Row } from "./rows.ts";

export interface Measured extends ErrorNorms {
  readonly parameters: number;
  /** As run, and as planned: L-BFGS stops early once no step lowers the loss. */
  readonly epochs: number;
  readonly plannedEpochs: number;
  readonly secondsPerEpoch: number;
  readonly megabytes: number;
  readonly threads: number;
}

const EVALUATION_RESOLUTION = 256;

async function measure(
  { options, epochs, ...row }: Row,
  threads: number,
  minutes: number,
): Promise<Measured> {
  const problem = sample(row.sample);
  const pace = typical(await timeSteps(problem, { ...options, threads, steps: 20 }));
  const plannedEpochs = Math.min(epochs, 100 * Math.ceil((60 * minutes) / pace / 100));
  // A shorter run goes through the same fall of the learning rate, faster.
  const decay =
    options.optimizer === "lbfgs" ? {} : { decaySteps: Math.ceil((100 * plannedEpochs) / epochs) };
  const result = await solve(problem, {
    preset: "paper",
    ...options,
    ...decay,
    threads,
    epochs: plannedEpochs,
  });
  const { parameters, steps, secondsPerStep } = result.summary;
  const megabytes = peakMegabytes();
  return {
    ...latticeError(result),
    parameters,
    epochs: steps,
    plannedEpochs,
    secondsPerEpoch: secondsPerStep,
    megabytes,
    threads,
  };
}

/** The error on the paper's evaluation lattice, one slab at a time. */
function latticeError(result: SolveResult): ErrorNorms {
  const { problem } = detailsOf(result);
  if (!("equation" in problem)) throw new Error("the paper has two sides");
  const { equation, exact } = problem;
  if (!exact) throw new Error("the sample has no exact solution");
  const truth = piecewise(equation.levelSet, exact);
  const lattice = latticeOf(equation.box, EVALUATION_RESOLUTION);
  const sum = new NormSum();
  for (const slab of slabsOf(lattice)) {
    const points = latticePoints(lattice, slab);
    sum.add(result.values(points), truth.values(points));
  }
  return sum.norms();
}

const [name, threads, minutes] = process.argv.slice(2);
const row = ROWS.find((candidate) => candidate.name === name);
if (!row) throw new Error(`there is no row ${name}`);
console.log(JSON.stringify(await measure(row, Number(threads), Number(minutes))));
