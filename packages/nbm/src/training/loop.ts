import { type Group, toVector } from "@jumpcut/autodiff";
import type { Settings } from "../options/settings.ts";
import type { ErrorNorms } from "../solution/norms.ts";
import { type Checkpoint, fixedSettings } from "./checkpoint.ts";
import { type Models, parametersOf } from "./models/pair.ts";
import { every, pauser } from "./pause.ts";
import type { Stored, Trainer } from "./trainer.ts";

/** Where a run stands. */
export interface Progress {
  readonly stage: "preparing" | "solving" | "estimating";
  /** Steps done, or the grid method's iterations. Within a long step it has a fraction. */
  readonly step: number;
  /** The most steps that the run may take, once that is known. */
  readonly steps?: number;
  /** The latest loss, or the grid method's relative residual. */
  readonly loss?: number;
}

/** Ways to watch, stop and continue a run. */
export interface RunControls {
  /** Called after every step, so keep it quick. */
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run: `onCheckpoint` is called, and `solve` rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called and awaited every `checkpointSeconds`, when the run is stopped, and when it ends. */
  readonly onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  /** 3 unless told. */
  readonly checkpointSeconds?: number;
  /** A checkpoint of the same problem and options to go on from. */
  readonly resume?: Checkpoint;
}

/** All that a method is given beside its problem and settings. */
export interface Controls extends RunControls {
  /** Processes that share the run, such as MPI ranks. Each calls `solve` with the same arguments. */
  readonly group?: Group;
}

export interface Outcome<Own, Estimate> {
  readonly models: Own;
  readonly history: Float64Array;
  readonly seconds: number;
  readonly converged: boolean;
  readonly estimate: Estimate;
}

/** Losses are scaled to start near 1 or above. These many times the first one is divergence. */
const DIVERGED = { atAnyStep: 1e10, atTheEnd: 1e2 };

/** Drives a trainer until its steps are spent, it converges, or the estimate meets the tolerance. */
export async function train<Own extends Models, Estimate extends ErrorNorms>(
  trainer: Trainer<Stored, Own>,
  settings: Settings,
  estimateError: (models: Own) => Estimate | Promise<Estimate>,
  { onProgress, signal, onCheckpoint, checkpointSeconds = 3, resume }: RunControls,
): Promise<Outcome<Own, Estimate>> {
  const steps = settings.steps ?? trainer.steps;
  const history = Array.from(resume?.history ?? []);
  // Another tolerance may be worth steps that the last one was not.
  let converged = resume?.converged === true && resume.tolerance === settings.tolerance;
  const started = performance.now();
  const seconds = (): number => (resume?.seconds ?? 0) + (performance.now() - started) / 1000;
  const [yieldIfDue, checkpointIsDue] = [pauser(), every(1000 * checkpointSeconds)];

  const report = (stage: Progress["stage"], fraction = 0): void =>
    onProgress?.({ stage, step: history.length + fraction, steps, loss: history.at(-1) });

  const checkpoint = async (): Promise<void> => {
    await trainer.settle?.();
    await onCheckpoint?.({
      version: 1,
      history: Float64Array.from(history),
      seconds: seconds(),
      converged,
      ...(settings.tolerance && { tolerance: settings.tolerance }),
      settings: fixedSettings(settings),
      state: trainer.save(),
    });
  };

  const pause = async (fraction: number): Promise<void> => {
    report("solving", fraction);
    await yieldIfDue();
    if (!signal?.aborted) return;
    await checkpoint();
    signal.throwIfAborted();
  };

  const estimateIfGoodEnough = async (): Promise<Estimate | undefined> => {
    // Counting steps, not seconds, lets every rank and every resumed run stop at the same step.
    const interval = Math.max(10, Math.ceil(steps / 50));
    if (!settings.tolerance || history.length === 0 || history.length % interval !== 0) return;
    if (trainer.isPromising?.() === false) return;
    await trainer.settle?.();
    const estimate = await estimateError(trainer.models());
    return estimate.relativeL2 <= settings.tolerance ? estimate : undefined;
  };

  let estimate: Estimate | undefined;
  while (history.length < steps && !converged) {
    estimate = await estimateIfGoodEnough();
    if (estimate) break;
    await pause(0);
    const result = await trainer.step(history.length, pause);
    history.push(result.loss);
    converged = result.converged ?? false;
    if (!withinBounds(history, DIVERGED.atAnyStep)) throw divergence(history, settings);
    if (checkpointIsDue()) await checkpoint();
  }

  await trainer.settle?.();
  const models = trainer.models();
  const weights = toVector(parametersOf(models));
  if (!withinBounds(history, DIVERGED.atTheEnd) || !weights.every(Number.isFinite)) {
    throw divergence(history, settings);
  }
  const outcome = { models, history: Float64Array.from(history), seconds: seconds(), converged };
  await checkpoint();
  report("estimating");
  return { ...outcome, estimate: estimate ?? (await estimateError(models)) };
}

function withinBounds(history: readonly number[], growth: number): boolean {
  const latest = history[history.length - 1];
  return Number.isFinite(latest) && latest <= growth * Math.max(history[0], 1);
}

function divergence(history: readonly number[], { optimizer }: Settings): Error {
  const [first, last] = [history[0], history[history.length - 1]].map((loss) =>
    loss.toExponential(2),
  );
  const advice =
    optimizer === "adam" || optimizer === "rmsprop"
      ? "Lower learningRate, or use optimizer lm."
      : "Check that the problem has a solution, for example with method grid.";
  return new Error(
    `training diverged: the loss went from ${first} to ${last} by step ${history.length}. ${advice}`,
  );
}
