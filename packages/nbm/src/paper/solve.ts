import { type Settings, threadsOf } from "../options/settings.ts";
import type { Equation } from "../problem/equation.ts";
import { latticeOf, nodeCount } from "../problem/lattice.ts";
import type { Answer } from "../solution/answer.ts";
import type { GridData } from "../solution/grid-data.ts";
import { type Controls, train } from "../training/loop.ts";
import { type ModelPair, sizeOf } from "../training/models/pair.ts";
import { modelEstimator } from "./accuracy/estimate.ts";
import { estimateGridError, solveGrid } from "./nodal/solve.ts";
import { createTrainer } from "./training/choose.ts";

const GRID_RESOLUTION = 64;

/** Solves the Bochkov–Gibou rows for the values at the nodes of a lattice. */
export function onGrid(
  equation: Equation,
  settings: Settings,
  { onProgress, signal }: Controls,
): Answer<{ readonly grid: GridData }> {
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

/** Trains networks as the paper does: on the rows of cut cells, or as a PINN. */
export async function withPaperTraining(
  equation: Equation,
  settings: Settings,
  { group, ...controls }: Controls,
): Promise<Answer<{ readonly models: ModelPair }>> {
  const estimator = modelEstimator(equation, threadsOf(settings));
  const trainer = await createTrainer({ equation, settings, group, saved: controls.resume?.state });
  const { models, history, seconds, estimate } = await train(
    trainer,
    settings,
    estimator,
    controls,
  );
  return {
    representation: { models },
    parameters: sizeOf(models),
    history,
    seconds: { steps: seconds, earlier: controls.resume?.seconds ?? 0 },
    estimate,
    advice: "Raise steps or resolution, or use the default method, which is far more accurate.",
    adapter: trainer.adapter,
  };
}
