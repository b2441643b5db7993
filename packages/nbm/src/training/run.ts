import type { Settings } from "../options/settings.ts";
import type { Equation } from "../problem/equation.ts";
import type { Answer } from "../solution/answer.ts";
import { type Controls, train } from "./loop.ts";
import { type ModelPair, pairSize } from "./models/pair.ts";
import type { Trainer, TrainingContext } from "./trainer.ts";

export type TrainedAnswer = Answer<{ readonly models: ModelPair }>;

/** What sets one method of training apart from another. */
interface TrainingMethod {
  readonly estimateError: TrainingContext["estimateError"];
  createTrainer(context: TrainingContext): Promise<Trainer>;
  /** What to change for a smaller error. */
  advice(converged: boolean): string;
}

/** Trains a method's networks, from the start or from a checkpoint. */
export async function runTraining(
  equation: Equation,
  settings: Settings,
  { group, ...controls }: Controls,
  { estimateError, createTrainer, advice }: TrainingMethod,
): Promise<TrainedAnswer> {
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
    advice: advice(converged),
    adapter: trainer.adapter,
  };
}
