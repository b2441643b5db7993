import type { GridAnswer, GridOptions } from "./grid/answer.ts";
import { solveOnGrid } from "./grid/solve.ts";
import { withNetworks } from "./networks/solve.ts";
import { settingsFor } from "./options/choose.ts";
import { parseOptions } from "./options/parse.ts";
import type { SolverOptions } from "./options/schema.ts";
import { type Settings, threadsOf } from "./options/settings.ts";
import { checkGridSize } from "./paper/nodal/limit.ts";
import { onGrid, withPaperTraining } from "./paper/solve.ts";
import type { Equation } from "./problem/equation.ts";
import type { Model } from "./problem/model.ts";
import { withParameters } from "./problem/parameters.ts";
import { pose } from "./problem/pose.ts";
import { prepare } from "./problem/prepare.ts";
import type { Problem } from "./problem/problem.ts";
import { type ReadyProblem, resultOf, type SolveResult, type TwoSidedForm } from "./result.ts";
import type { Answer } from "./solution/answer.ts";
import { elementFindings, twoSidedFindings } from "./summary.ts";
import { checkResumable } from "./training/checkpoint.ts";
import type { Controls } from "./training/loop.ts";

/** Ways to watch, stop and continue a run of any method. */
export type SolveControls = Controls & Pick<GridOptions, "onRefinement">;

/** The choices of method, which override the problem's `solver` section, and the run's controls. */
export type SolveOptions = SolverOptions &
  SolveControls & {
    /** Other values for some of the problem's `parameters`. */
    readonly set?: Readonly<Record<string, number>>;
  };

type TwoSidedMethod = (
  equation: Equation,
  settings: Settings,
  controls: Controls,
) => Answer<TwoSidedForm> | Promise<Answer<TwoSidedForm>>;

/**
 * Solves an elliptic problem, and estimates the error of the answer. Bad input rejects with an
 * `InputError`, before any solving.
 */
export async function solve(given: Problem, options: SolveOptions = {}): Promise<SolveResult> {
  const { set, onProgress, onRefinement, signal, group, ...rest } = options;
  const { onCheckpoint, checkpointSeconds, resume, ...chosen } = rest;
  const problem = withParameters(given, set);
  const settings = settingsFor(problem, parseOptions(problem?.solver, chosen));
  const result = await solvePrepared(readyFor(problem, settings), settings, {
    ...{ onProgress, onRefinement, signal, group },
    ...{ onCheckpoint, checkpointSeconds, resume },
  });
  if (result.summary.stop === "signal") signal?.throwIfAborted();
  return result;
}

/** Checks a problem and reads its files, for the method that the settings name. */
export function readyFor(problem: Problem, settings: Settings): ReadyProblem {
  if (settings.elements) return pose(problem);
  checkGridSize(problem, settings);
  return prepare(problem);
}

/** Unlike `solve`, it answers a signal with the last grid that was finished, if there is one. */
export async function solvePrepared(
  problem: ReadyProblem,
  settings: Settings,
  controls: SolveControls = {},
): Promise<SolveResult> {
  const started = performance.now();
  if (controls.resume) checkResumable(controls.resume, settings);
  controls.signal?.throwIfAborted();
  controls.onProgress?.({ stage: "preparing", step: 0 });

  if ("model" in problem) {
    const answer = await withElements(problem.model, settings, controls);
    const form = { elements: answer.solution };
    return resultOf(problem, settings, form, elementFindings(answer, settings), started);
  }
  const answer = await twoSidedMethod(settings)(problem.equation, settings, controls);
  const form = { ...answer.representation, errorMap: answer.estimate.map };
  return resultOf(problem, settings, form, twoSidedFindings(answer, settings), started);
}

function withElements(
  model: Model,
  settings: Settings,
  { signal, onProgress, onRefinement }: SolveControls,
): Promise<GridAnswer> {
  const { tolerance, resolution, elements } = settings;
  return solveOnGrid(model, {
    ...{ tolerance, resolution, ...elements, signal, onRefinement },
    threads: threadsOf(settings),
    onCycle: (step, loss) => onProgress?.({ stage: "solving", step, loss }),
  });
}

function twoSidedMethod({ method, points }: Settings): TwoSidedMethod {
  if (method === "grid") return onGrid;
  return points === "scattered" ? withNetworks : withPaperTraining;
}
