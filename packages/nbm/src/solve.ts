import type { Group } from "@jumpcut/autodiff";
import { parseOptions } from "./options/parse.ts";
import type { SolverOptions } from "./options/schema.ts";
import { resolveSettings, type Settings, threadsOf, unusedSettings } from "./options/settings.ts";
import { modelEstimator } from "./paper/accuracy/estimate.ts";
import { estimateGridError, solveGrid } from "./paper/nodal/solve.ts";
import { createTrainer } from "./paper/training/choose.ts";
import type { Equation, PreparedProblem } from "./problem/equation.ts";
import { latticeOf, nodeCount } from "./problem/lattice.ts";
import { prepare } from "./problem/prepare.ts";
import type { Problem } from "./problem/problem.ts";
import { createResult, type Representation, type SolveResult, sideFunctionsOf } from "./result.ts";
import { measureError } from "./solution/measure.ts";
import type { ErrorEstimate } from "./solution/norms.ts";
import { checkResumable } from "./training/checkpoint.ts";
import { type RunControls, train } from "./training/loop.ts";
import { pairSize } from "./training/models/pair.ts";

interface Controls extends RunControls {
  /** Processes that share the run, such as MPI ranks. Each calls `solve` with the same arguments. */
  readonly group?: Group;
}

/** The choices of method, which override the problem's `solver` section, and the run's controls. */
export type SolveOptions = SolverOptions & Controls;

/** What either method found. */
interface Answer {
  readonly representation: Representation;
  readonly parameters: number;
  readonly history: Float64Array;
  /** The time in steps, and the part of it that an earlier process spent. */
  readonly seconds: { readonly steps: number; readonly earlier: number };
  readonly estimate: ErrorEstimate;
  /** What to change for a smaller error. */
  readonly advice: string;
  readonly warnings?: readonly string[];
  readonly adapter?: string;
}

const GRID_RESOLUTION = 64;

/**
 * Solves an elliptic interface problem, and estimates the error of the answer. Bad input rejects
 * with an `InputError`, before any training.
 */
export async function solve(problem: Problem, options: SolveOptions = {}): Promise<SolveResult> {
  const { onProgress, signal, onCheckpoint, checkpointSeconds, resume, group, ...chosen } = options;
  const settings = resolveSettings(parseOptions(problem?.solver, chosen));
  const controls = { onProgress, signal, onCheckpoint, checkpointSeconds, resume, group };
  return solvePrepared(prepare(problem), settings, controls);
}

export async function solvePrepared(
  problem: PreparedProblem,
  settings: Settings,
  controls: Controls = {},
): Promise<SolveResult> {
  const started = performance.now();
  const { equation, exact } = problem;
  const { method, tolerance } = settings;
  if (controls.resume) checkResumable(controls.resume, settings);
  controls.signal?.throwIfAborted();
  controls.onProgress?.({ stage: "preparing", step: 0 });

  const answer = await (method === "grid" ? onGrid : withNetworks)(equation, settings, controls);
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

function onGrid(equation: Equation, settings: Settings, { onProgress, signal }: Controls): Answer {
  const started = performance.now();
  const { bias, resolution = GRID_RESOLUTION } = settings;
  const lattice = latticeOf(equation.box, resolution);
  const { data, history, warnings } = solveGrid(equation, lattice, {
    bias,
    onIteration(step, loss) {
      signal?.throwIfAborted();
      onProgress?.({ stage: "solving", step, loss });
    },
  });
  const seconds = { steps: (performance.now() - started) / 1000, earlier: 0 };
  onProgress?.({ stage: "estimating", step: history.length, loss: history.at(-1) });
  const estimate = estimateGridError(equation, data, { bias });
  // The error falls as the square of the spacing.
  const needed = resolution * Math.sqrt(estimate.relativeL2 / (settings.tolerance ?? 1));
  return {
    representation: { grid: data },
    parameters: nodeCount(lattice),
    history: Float64Array.from(history),
    seconds,
    estimate,
    warnings,
    advice: `Raise resolution to about ${Math.ceil(1.1 * needed)}, or use method neural.`,
  };
}

async function withNetworks(
  equation: Equation,
  settings: Settings,
  { group, ...controls }: Controls,
): Promise<Answer> {
  const estimateError = modelEstimator(equation, threadsOf(settings));
  const saved = controls.resume?.state;
  const trainer = await createTrainer({ equation, settings, estimateError, group, saved });
  const { models, history, seconds, converged, estimate } = await train(
    trainer,
    settings,
    estimateError,
    controls,
  );
  return {
    representation: { models },
    parameters: pairSize(models),
    history,
    seconds: { steps: seconds, earlier: controls.resume?.seconds ?? 0 },
    estimate,
    advice: trainingAdvice(settings, converged),
    adapter: trainer.adapter,
  };
}

function trainingAdvice({ points }: Settings, converged: boolean): string {
  if (points !== "scattered") {
    return "Raise steps or resolution, or use the default method, which is far more accurate.";
  }
  return converged
    ? "More steps will not help: raise width or depth, or use method grid if the shape has edges."
    : "The steps ran out: raise steps, and resume.";
}
