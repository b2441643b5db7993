import { InputError } from "@jumpcut/geometry";
import { byDefault } from "./default.ts";
import type { Family } from "./family/member.ts";
import { planFamily } from "./family/plan.ts";
import type { Over } from "./family/ranges.ts";
import { solveFamily } from "./family/solve.ts";
import { solveOnGrid } from "./grid/solve.ts";
import {
  type Found,
  foundByNetworks,
  foundOnGrid,
  gridOptions,
  type SolveControls,
} from "./methods.ts";
import { withNetworks } from "./networks/solve.ts";
import { isTwoSided } from "./networks/state.ts";
import { settingsFor } from "./options/choose.ts";
import { parseOptions, withoutUndefined } from "./options/parse.ts";
import type { SolverOptions } from "./options/schema.ts";
import type { Settings } from "./options/settings.ts";
import { checkGridSize } from "./paper/nodal/limit.ts";
import { onGrid, withPaperTraining } from "./paper/solve.ts";
import { withParameters } from "./problem/parameters.ts";
import { attachProblem, detachProblem } from "./problem/portable.ts";
import { pose } from "./problem/pose.ts";
import { prepare } from "./problem/prepare.ts";
import { isPlaced, type Problem } from "./problem/problem.ts";
import { beyondTwoSides } from "./problem/two-sided.ts";
import { posedOf, type ReadyProblem, resultOf, type SolveResult } from "./result.ts";
import { answerFindings } from "./summary.ts";
import { checkResumable } from "./training/checkpoint.ts";

/** The choices of method, which override the problem's `solver` section, and the run's controls. */
export type SolveOptions = SolverOptions &
  SolveControls & {
    /** Other values for some of the problem's `parameters`. */
    readonly set?: Readonly<Record<string, number>>;
    /** Ranges for up to four `parameters`, to solve for all their values at once. */
    readonly over?: Over;
  };

/**
 * Solves an elliptic problem, and estimates the error of the answer. Bad input rejects with an
 * `InputError`, before any solving.
 */
export function solve(given: Problem, options: SolveOptions & { over: Over }): Promise<Family>;
export function solve(given: Problem, options?: SolveOptions): Promise<SolveResult>;
export async function solve(given: Problem, options: SolveOptions = {}): Promise<SolveResult> {
  const { set, over, onProgress, onRefinement, signal, group, ...rest } = options;
  const { onCheckpoint, checkpointSeconds, resume, ...chosen } = rest;
  if (over !== undefined) {
    const others = { group, resume, onCheckpoint, checkpointSeconds, onRefinement };
    const [refused] = Object.keys(withoutUndefined(others));
    if (refused) throw new InputError(`over cannot take ${refused}`);
    const family = await solveFamily(planFamily(given, over, set, chosen), { signal, onProgress });
    signal?.throwIfAborted();
    return family;
  }
  const problem = withParameters(given, set);
  const settings = settingsFor(problem, parseOptions(problem?.solver, chosen), group);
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
  if (settings.points !== "scattered") return prepare(problem);
  if (!isPlaced(problem.interface) || beyondTwoSides(problem)) return pose(problem);
  // Networks are smooth, and do better on a mesh's sampled level set than on its facets.
  const { equation, warnings } = prepare(problem);
  return { ...pose(attachProblem(detachProblem(problem, equation))), equation, warnings };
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

  const { representation, findings } = await find(problem, settings, controls);
  return resultOf(problem, settings, representation, findings, started);
}

async function find(
  problem: ReadyProblem,
  settings: Settings,
  controls: SolveControls,
): Promise<Found> {
  const { method, points, elements } = settings;
  if (method === "neural" && points === "scattered") {
    const { model } = posedOf(problem);
    // A checkpoint of the first release goes on as it began, with the networks alone.
    if (elements && !isTwoSided(controls.resume?.state))
      return byDefault(model, settings, controls);
    return foundByNetworks(await withNetworks(model, settings, controls), settings);
  }
  if (!("equation" in problem))
    return foundOnGrid(await solveOnGrid(problem.model, gridOptions(settings, controls)), settings);
  const solver = method === "grid" ? onGrid : withPaperTraining;
  const answer = await solver(problem.equation, settings, controls);
  const representation = { ...answer.representation, errorMap: answer.estimate.map };
  return { representation, findings: answerFindings(answer, settings) };
}
