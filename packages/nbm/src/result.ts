import { availableThreads } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/geometry";
import { type Settings, threadsOf, unusedSettings } from "./options/settings.ts";
import { gridFunctions } from "./paper/nodal/interpolate.ts";
import type { PreparedProblem } from "./problem/equation.ts";
import { type BySide, bySide } from "./problem/sides.ts";
import type { Answer } from "./solution/answer.ts";
import type { GridData } from "./solution/grid-data.ts";
import { measureError } from "./solution/measure.ts";
import type { ErrorEstimate, ErrorNorms, MeasuredError } from "./solution/norms.ts";
import { createSolution, type SideFunctions, type Solution } from "./solution/solution.ts";
import {
  type ModelPair,
  modelFunctions,
  restoreModel,
  type StoredModel,
  storeModel,
} from "./training/models/pair.ts";

/** What a run did, and how good its answer is. */
export interface Summary {
  readonly method: "neural" | "grid" | "pinn";
  /** Optimizer steps, or the grid method's iterations. */
  readonly steps: number;
  /** The whole run, with its setup and its error estimate. */
  readonly seconds: number;
  /** The mean over the steps alone. */
  readonly secondsPerStep: number;
  /** Trained weights, or the grid's unknowns. */
  readonly parameters: number;
  /** The last loss, or the grid method's relative residual. */
  readonly loss: number;
  /** Found without the exact solution. */
  readonly estimatedError: ErrorNorms;
  /** Against `exact`, where the problem has it, on points not trained on. */
  readonly error?: MeasuredError;
  /** Present when a tolerance was asked for. */
  readonly toleranceMet?: boolean;
  /** The GPU that was used. */
  readonly adapter?: string;
}

/** A solution, with the record of the run that found it. */
export interface SolveResult extends Solution {
  readonly summary: Summary;
  /** The loss at each step. */
  readonly history: Float64Array;
  /** What the user should know before trusting the answer, such as a missed tolerance. */
  readonly warnings: readonly string[];
}

/** The two forms that a solution takes. */
export type Representation = { readonly models: ModelPair } | { readonly grid: GridData };

/** What reports and run folders need beyond the public face of a result. */
export interface ResultDetails {
  readonly problem: PreparedProblem;
  readonly representation: Representation;
  readonly sides: SideFunctions;
  readonly errorMap: ErrorEstimate["map"];
}

type RunRecord = Pick<SolveResult, "summary" | "history" | "warnings">;

const details = new WeakMap<Solution, ResultDetails>();

export function sideFunctionsOf(form: Representation, threads: number): SideFunctions {
  return "grid" in form ? gridFunctions(form.grid) : modelFunctions(form.models, threads);
}

export function createResult(parts: ResultDetails, record: RunRecord): SolveResult {
  const result = { ...createSolution(parts.problem.equation, parts.sides), ...record };
  details.set(result, parts);
  return result;
}

/** A method's answer with its summary and warnings. `started` is the run's `performance.now()`. */
export function resultOf(
  problem: PreparedProblem,
  settings: Settings,
  answer: Answer<Representation>,
  started: number,
): SolveResult {
  const { equation, exact } = problem;
  const { method, tolerance } = settings;
  const { representation, history, adapter } = answer;
  const { map: errorMap, warning, ...estimatedError } = answer.estimate;
  const sides = sideFunctionsOf(representation, threadsOf(settings));
  const error = exact && measureError(equation, sides, exact);

  const warnings = [...problem.warnings, ...unusedSettings(settings), ...(answer.warnings ?? [])];
  if (warning) warnings.push(warning);
  const missed = tolerance !== undefined && !(estimatedError.relativeL2 <= tolerance);
  if (missed) {
    const reached = estimatedError.relativeL2.toExponential(1);
    warnings.push(
      `The tolerance ${tolerance.toExponential()} was not met: the estimated relative error is ${reached}. ${answer.advice}`,
    );
  }
  const summary = {
    method,
    steps: history.length,
    seconds: answer.seconds.earlier + (performance.now() - started) / 1000,
    secondsPerStep: answer.seconds.steps / Math.max(history.length, 1),
    parameters: answer.parameters,
    loss: history.at(-1) ?? 0,
    estimatedError,
    ...(error && { error }),
    ...(tolerance && { toleranceMet: !missed }),
    ...(adapter && { adapter }),
  };
  return createResult({ problem, representation, sides, errorMap }, { summary, history, warnings });
}

export function detailsOf(solution: Solution): ResultDetails {
  const parts = details.get(solution);
  if (!parts) throw new TypeError("expected the very object that solve or loadSolution returned");
  return parts;
}

/** A result as JSON and typed arrays, without its problem. */
export interface StoredSolution extends RunRecord {
  readonly version: 1;
  readonly errorMap: ErrorEstimate["map"];
  readonly representation: { readonly models: BySide<StoredModel> } | { readonly grid: GridData };
}

export function storeSolution(result: SolveResult): StoredSolution {
  const { summary, history, warnings } = result;
  const { representation: form, errorMap } = detailsOf(result);
  const representation =
    "grid" in form ? form : { models: bySide((side) => storeModel(form.models[side])) };
  return { version: 1, summary, history, warnings, errorMap, representation };
}

export function restoreSolution(problem: PreparedProblem, stored: StoredSolution): SolveResult {
  const { version, representation: form, errorMap, summary, history, warnings } = stored;
  if (version !== 1) throw new InputError(`cannot read a solution of format ${version}, only 1`);
  const representation =
    "grid" in form ? form : { models: bySide((side) => restoreModel(form.models[side])) };
  const sides = sideFunctionsOf(representation, availableThreads());
  return createResult({ problem, representation, sides, errorMap }, { summary, history, warnings });
}
