import { type DType, openGpu } from "@jumpcut/autodiff";
import type { Vec3 } from "@jumpcut/geometry";
import { optionError } from "../../options/parse.ts";
import { type Settings, threadsOf } from "../../options/settings.ts";
import type { Equation } from "../../problem/equation.ts";
import { bySide } from "../../problem/sides.ts";
import type { Trainer, TrainingContext } from "../../training/trainer.ts";
import { createPointSet } from "../points/point-set.ts";
import { cellSizes, fineness } from "../residuals/scheme.ts";
import { TrainingSet } from "../streaming/training-set.ts";
import { descentTrainer } from "./descent.ts";
import { leastSquaresTrainer, type StoredPair } from "./least-squares.ts";
import { multigridObjective } from "./multigrid.ts";
import { createObjective } from "./objective.ts";
import { type QuasiNewtonState, quasiNewtonTrainer } from "./quasi-newton.ts";
import { startingModels } from "./start.ts";

const PAPER_EPOCHS = 10_000;

/** Past this L/h, a second difference in float32 is over 1% rounding. */
const FINEST_IN_FLOAT32 = 512;

/** The trainer that the settings ask for. */
export async function createTrainer(context: TrainingContext): Promise<Trainer> {
  const { equation, settings, group, saved } = context;
  const points = createPointSet(equation, settings);
  const { cell, lattice } = points;
  const dtype = precisionOf(equation, settings, cell);
  const gpu = settings.device === "gpu" ? await openGpu() : undefined;
  const start = startingModels(equation, settings, dtype);
  const frames = bySide((side) => start[side].frame);
  const scheme = { equation, settings, frames, unit: frames.outside.amplitude, cell, dtype };

  const threads = gpu ? 1 : threadsOf(settings);
  const set = new TrainingSet(scheme, points, threads, group);
  // The settings were checked against the checkpoint's, so `saved` is the chosen trainer's state.
  if (settings.optimizer === "lm")
    return leastSquaresTrainer(set, start, saved as StoredPair | undefined);

  const objective =
    settings.preconditioner === "multigrid" && lattice
      ? await multigridObjective(set, start, lattice)
      : createObjective(set, start, group ? gpu : gpu?.resident);
  const task = { set, start, objective, epochs: settings.epochs ?? PAPER_EPOCHS, gpu };
  return settings.optimizer === "lbfgs"
    ? quasiNewtonTrainer(task, saved as QuasiNewtonState | undefined)
    : descentTrainer(task, saved as Float64Array | undefined);
}

/** float32 is twice as fast, where the cells are large enough and no line search needs the digits. */
function precisionOf(equation: Equation, settings: Settings, cell: Vec3): DType {
  const { precision, device, optimizer, method } = settings;
  const finest = Math.max(...cellSizes({ cell, settings }).map((size) => fineness(equation, size)));
  const tooFine = method !== "pinn" && finest > FINEST_IN_FLOAT32;
  if (precision !== "float32" && device !== "gpu") {
    return (
      precision ?? (tooFine || optimizer === "lm" || optimizer === "lbfgs" ? "float64" : "float32")
    );
  }
  if (!tooFine) return "float32";
  throw optionError(
    device === "gpu" ? "device" : "precision",
    `the smallest cell is 1/${Math.round(2 * finest)} of the box, where differences in float32 are mostly rounding; ` +
      `keep cells above 1/${2 * FINEST_IN_FLOAT32} of it, or use float64 on the CPU`,
  );
}
