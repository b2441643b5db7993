import { type Settings, threadsOf } from "../options/settings.ts";
import { modelEstimator } from "../paper/accuracy/estimate.ts";
import type { Equation } from "../problem/equation.ts";
import type { Controls } from "../training/loop.ts";
import { runTraining, type TrainedAnswer } from "../training/run.ts";
import type { TrainingContext } from "../training/trainer.ts";
import { type ScatteredState, scatteredTrainer } from "./trainer.ts";

/** Fits a network for each side to the equation at scattered points. */
export function withNetworks(
  equation: Equation,
  settings: Settings,
  controls: Controls,
): Promise<TrainedAnswer> {
  return runTraining(equation, settings, controls, {
    estimateError: modelEstimator(equation, threadsOf(settings)),
    // The settings were checked against the checkpoint's, so `saved` is this trainer's state.
    createTrainer: (context) => scatteredTrainer(context as TrainingContext<ScatteredState>),
    advice: (converged) =>
      converged
        ? "More steps will not help: raise width or depth, or use method grid if the shape has edges."
        : "The steps ran out: raise steps, and resume.",
  });
}
