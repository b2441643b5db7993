import type { GridOptions, OutputValue } from "../grid/answer.ts";
import { gridFields } from "../grid/fields.ts";
import { GridRun, solveOnGrid } from "../grid/solve.ts";
import { type Settings, threadsOf } from "../options/settings.ts";
import { type Datum, type Model, nonlinearityOf } from "../problem/model.ts";
import type { Answer } from "../solution/answer.ts";
import type { ErrorNorms } from "../solution/norms.ts";
import { type Controls, train } from "../training/loop.ts";
import { type SideModel, sizeOf } from "../training/models/pair.ts";
import { type Correction, type CorrectionOptions, correct, withheld } from "./correction.ts";
import { fieldsOf, type NetworkSolution, sumOfFields } from "./fields.ts";
import { checkCounts } from "./growth.ts";
import { layoutOf } from "./layout.ts";
import { obstacleOf, refusalOf } from "./obstacles.ts";
import { outputsOf } from "./outputs.ts";
import { type Parts, partsOf } from "./parts.ts";
import type { Fields } from "./rows.ts";
import { COARSE_RESOLUTION } from "./scans.ts";
import { stateOf } from "./state.ts";
import { type NetworkContext, networkTrainer } from "./trainer.ts";

export interface NetworkAnswer extends Answer<NetworkSolution, ErrorNorms> {
  readonly outputs: Readonly<Record<string, OutputValue>>;
}

export type NetworkControls = Controls &
  Pick<NetworkContext, "onRound"> &
  Pick<CorrectionOptions, "isCoarse">;

/** Fits a network for each material to the model at scattered points, and corrects them on the grid. */
export async function withNetworks(
  model: Model,
  settings: Settings,
  { group, onRound, isCoarse, ...controls }: NetworkControls,
): Promise<NetworkAnswer> {
  const obstacle = obstacleOf(model);
  if (obstacle) throw refusalOf(obstacle);
  checkCounts(settings);
  const parts = partsOf(model);
  const options = { threads: threadsOf(settings), signal: controls.signal };
  const guess = nonlinearityOf(parts).any
    ? await roughSolution(parts, options, isCoarse)
    : undefined;
  const layout = layoutOf(parts, options.threads, guess);
  const saved = stateOf(parts, controls.resume?.state);
  const trainer = await networkTrainer({ layout, settings, group, saved, guess, onRound });
  const estimator = async (models: readonly SideModel[]): Promise<Correction> => {
    const found = await correct(layout, models, {
      ...options,
      isCoarse,
      points: trainer.countPoints(),
    });
    // Correcting would undo all that the observations did.
    const correction = settings.observations ? withheld(found) : found;
    trainer.calibrate(correction.relativeL2);
    return correction;
  };
  const { models, history, seconds, converged, estimate } = await train(
    trainer,
    settings,
    estimator,
    controls,
  );

  const plain = fieldsOf(parts, models, options.threads).fields;
  const { regions } = gridFields(parts, estimate.solution);
  const corrected = plain.map((own, part) => own && sumOfFields(own, regions[part]));
  const versions = { corrected, plain, error: estimate.max };
  const { tolerance } = settings;
  return {
    representation: { networks: models, correction: estimate.solution },
    parameters: sizeOf(models),
    history,
    seconds: { steps: seconds, earlier: controls.resume?.seconds ?? 0 },
    estimate,
    outputs: await outputsOf(model, parts, versions, { ...options, tolerance }),
    warnings: estimate.warnings,
    advice: converged
      ? "More steps will not help: raise width or depth, or use method grid if the shape has edges."
      : "The steps ran out: raise steps, and resume.",
  };
}

/** The first grid's answer, from which Newton's method has only a short way to go. */
async function roughSolution(
  parts: Parts,
  options: GridOptions,
  isCoarse = false,
): Promise<Fields> {
  const walls = parts.walls.map((wall) => {
    if (wall?.kind !== "value") return wall;
    const values: Datum["values"] = (at) =>
      wall.value.values({ ...at, material: at.material && parts.origins[at.material] });
    return { ...wall, value: { ...wall.value, values } };
  });
  const { solution } = await (isCoarse
    ? solveOnGrid({ ...parts, walls }, { ...options, resolution: COARSE_RESOLUTION })
    : new GridRun({ ...parts, walls }, options).adaptive(() => true));
  return gridFields(parts, solution).regions;
}
