import type { GridAnswer, Refinement } from "./grid/answer.ts";
import { FirstGridTooLarge } from "./grid/limits.ts";
import { GridRun } from "./grid/solve.ts";
import {
  type Found,
  foundByNetworks,
  foundOnGrid,
  gridOptions,
  type SolveControls,
} from "./methods.ts";
import { AS_LONG, growthTo, hasTightCurves } from "./networks/forecast.ts";
import { obstacleOf } from "./networks/obstacles.ts";
import { polished } from "./networks/polish.ts";
import { judgeAlone, Outdone, Rival, SMOOTH } from "./networks/rival.ts";
import { hasOnlyScanDetail } from "./networks/scans.ts";
import { type NetworkAnswer, type NetworkControls, withNetworks } from "./networks/solve.ts";
import type { Standing } from "./networks/trainer.ts";
import type { Settings } from "./options/settings.ts";
import type { Model } from "./problem/model.ts";
import { worstError } from "./summary.ts";

/** What a run reaches at least, if it has no tolerance. */
const LEAST = 1e-3;
/** Networks would add nothing to an answer this good. */
const EXACT = 1e-9;
/** The grid makes way for the networks only if it needs over this many times the unknowns that it has. */
const DEAR_GROWTH = 3;

/** How the networks' turn ended. */
type Turn = { readonly answer: NetworkAnswer } | { readonly why: string; readonly failed?: true };

const short = (error: number): string => error.toExponential(1);

/** Solves on the grid, goes on to the networks for as long as they are winning, and keeps the better. */
export async function byDefault(
  model: Model,
  settings: Settings,
  controls: SolveControls,
): Promise<Found> {
  const run = new GridRun(model, gridOptions(settings, controls));
  const obstacle = obstacleOf(model);
  if (obstacle) {
    const found = foundOnGrid(await run.adaptive(), settings);
    return explained(found, `networks cannot take ${obstacle.what}`);
  }
  const isCoarse = hasOnlyScanDetail(model);
  const isFieldOnly = !settings.tolerance && model.outputs.length === 0;
  try {
    return await (isCoarse || (isFieldOnly && hasTightCurves(model, run))
      ? networksFirst(model, run, settings, { ...controls, isCoarse })
      : gridFirst(model, run, settings, controls));
  } catch (error) {
    if (!(error instanceof FirstGridTooLarge)) throw error;
    const answer = await withNetworks(model, settings, { ...controls, isCoarse });
    return explained(
      foundByNetworks(answer, settings),
      "even the first grid needs too much memory",
    );
  }
}

async function gridFirst(
  model: Model,
  run: GridRun,
  settings: Settings,
  controls: SolveControls,
): Promise<Found> {
  const { tolerance } = settings;
  const onGrid = (answer: GridAnswer, why: string): Found =>
    explained(foundOnGrid(answer, settings), why);

  const seen: Refinement[] = [];
  const isDear = (last: Refinement): boolean => {
    seen.push(last);
    const growth = growthTo(tolerance ?? LEAST, model, seen);
    const isLong = !tolerance || growth * last.unknowns > AS_LONG[model.dimension];
    return last.error < 10 * LEAST && growth > DEAR_GROWTH && isLong;
  };
  const first = await run.adaptive(isDear);
  if (controls.signal?.aborted) return onGrid(first, "the run was stopped on the grid");
  if (first.toleranceMet && first.stop === "tolerance") {
    if (tolerance) return onGrid(first, "the grid met the tolerance");
    if (first.estimatedError.relativeL2 < EXACT) return onGrid(first, "the grid's answer is exact");
  }

  const rival = new Rival(model, first, settings);
  const onRound = (standing: Standing): void => rival.judge(standing);
  const turn = await tryNetworks(model, settings, { ...controls, onRound }, rival);
  if (controls.signal?.aborted)
    return onGrid({ ...first, stop: "signal" }, "the run was stopped before the networks finished");
  const isUnfinished =
    first.stop === "signal" &&
    !("answer" in turn && errorOf(turn.answer, first) <= (tolerance ?? LEAST));
  const grid = isUnfinished ? await run.adaptive() : first;
  const hasWon = "answer" in turn && turn.answer.estimate.relativeL2 <= SMOOTH;
  const options = gridOptions(settings, controls);
  return better(turn, hasWon ? grid : await polished(model, grid, options), settings, controls);
}

/** Where even the first grid is dear, it is solved only if the networks fall short. */
async function networksFirst(
  model: Model,
  run: GridRun,
  settings: Settings,
  controls: SolveControls & NetworkControls,
): Promise<Found> {
  const turn = await tryNetworks(model, settings, { ...controls, onRound: judgeAlone });
  controls.signal?.throwIfAborted();
  if ("answer" in turn) {
    const { error } = worstError(turn.answer.estimate, turn.answer.outputs);
    const reason = `the shapes would make the grid slow, and the networks' estimated error is ${short(error)}`;
    if (error <= SMOOTH) return explained(foundByNetworks(turn.answer, settings), reason);
  }
  const grid = await polished(model, await run.adaptive(), gridOptions(settings, controls));
  return better(turn, grid, settings, controls);
}

/** The answer with the smaller estimated error. */
function better(turn: Turn, grid: GridAnswer, settings: Settings, controls: SolveControls): Found {
  const onGrid = (why: string, warnings?: string[]): Found =>
    explained(foundOnGrid(grid, settings), why, warnings);
  if ("why" in turn)
    return onGrid(turn.why, turn.failed ? [`This is the grid's answer, since ${turn.why}`] : []);

  const [own, others] = [turn.answer.estimate.relativeL2, grid.estimatedError.relativeL2];
  const standing = `${short(own)} against the grid's ${short(others)}`;
  if (own >= others) return onGrid(`the networks' estimated error was ${standing}`);
  const { representation, findings } = foundByNetworks(
    withBestOutputs(turn.answer, grid),
    settings,
  );
  const { flows, refinements } = grid;
  const stopped = controls.signal?.aborted && { stop: "signal" as const };
  return explained(
    { representation, findings: { ...findings, flows, refinements, ...stopped } },
    `the networks' estimated error is ${standing}`,
    grid.warnings.flatMap(({ about, text }) => (about === "regions" ? text : [])),
  );
}

function explained(
  { representation, findings }: Found,
  reason: string,
  warnings: string[] = [],
): Found {
  return {
    representation,
    findings: { ...findings, reason, warnings: [...findings.warnings, ...warnings] },
  };
}

async function tryNetworks(
  model: Model,
  settings: Settings,
  { onCheckpoint, ...controls }: NetworkControls,
  rival?: Rival,
): Promise<Turn> {
  let isSaving = false;
  try {
    const answer = await withNetworks(model, settings, {
      ...controls,
      async onCheckpoint(checkpoint) {
        isSaving = true;
        await onCheckpoint?.(checkpoint);
        isSaving = false;
      },
    });
    rival?.confirm(answer);
    return { answer };
  } catch (error) {
    // A full disk is no fault of the networks.
    if (isSaving) throw error;
    if (error instanceof Outdone) return { why: error.message };
    const cause = error instanceof Error ? error.message : String(error);
    return { why: `the networks failed: ${cause}`, failed: true };
  }
}

/** Each output from whichever method knows it better. */
function withBestOutputs(answer: NetworkAnswer, grid: GridAnswer): NetworkAnswer {
  const outputs = Object.entries(answer.outputs).map(([name, own]) => {
    const other = grid.outputs[name];
    return [name, own.estimatedError < other.estimatedError ? own : other];
  });
  return { ...answer, outputs: Object.fromEntries(outputs) };
}

function errorOf(answer: NetworkAnswer, grid: GridAnswer): number {
  return worstError(answer.estimate, withBestOutputs(answer, grid).outputs).error;
}
