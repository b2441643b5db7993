import { withNetworks } from "./networks/solve.ts";
import { parseOptions } from "./options/parse.ts";
import type { SolverOptions } from "./options/schema.ts";
import { resolveSettings, type Settings } from "./options/settings.ts";
import { onGrid, withPaperTraining } from "./paper/solve.ts";
import type { Equation, PreparedProblem } from "./problem/equation.ts";
import { prepare } from "./problem/prepare.ts";
import type { Problem } from "./problem/problem.ts";
import { type Representation, resultOf, type SolveResult } from "./result.ts";
import type { Answer } from "./solution/answer.ts";
import { checkResumable } from "./training/checkpoint.ts";
import type { Controls } from "./training/loop.ts";

/** The choices of method, which override the problem's `solver` section, and the run's controls. */
export type SolveOptions = SolverOptions & Controls;

type Method = (
  equation: Equation,
  settings: Settings,
  controls: Controls,
) => Answer<Representation> | Promise<Answer<Representation>>;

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
  if (controls.resume) checkResumable(controls.resume, settings);
  controls.signal?.throwIfAborted();
  controls.onProgress?.({ stage: "preparing", step: 0 });

  const answer = await methodOf(settings)(problem.equation, settings, controls);
  return resultOf(problem, settings, answer, started);
}

function methodOf({ method, points }: Settings): Method {
  if (method === "grid") return onGrid;
  return points === "scattered" ? withNetworks : withPaperTraining;
}
