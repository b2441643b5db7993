import { parameterCount, Random } from "@jumpcut/autodiff";
import { MOST_PARAMETERS } from "@jumpcut/autodiff/internal";
import { threadsOf } from "../options/settings.ts";
import { bySide } from "../problem/sides.ts";
import { checkFittable, StencilFit, type StoredFit } from "../training/levenberg.ts";
import { type ModelPair, pairSize } from "../training/models/pair.ts";
import type { StepResult, Trainer, TrainingContext } from "../training/trainer.ts";
import { type Check, Collocation } from "./collocation.ts";
import { checkCounts, countsOf, firstSizes, nextSizes, type Sizes } from "./growth.ts";
import { layoutOf } from "./layout.ts";
import { ModelMaker } from "./models.ts";
import { type ByRegion, byRegion, type PointSets } from "./sampler.ts";
import { scaledStart } from "./start.ts";

export type ScatteredState = {
  readonly fit: StoredFit;
  readonly sizes: Sizes;
  readonly points: PointSets;
  /** The loss after the first step of this round, and after the last step. */
  readonly opening: number;
  readonly latest: number;
};

interface Growth {
  readonly sizes: Sizes;
  readonly models: ModelPair;
}

const STEPS = { usual: 90, withTolerance: 400 };
/** After each round of steps, the fit is checked on fresh points. */
const ROUND = 5;
/** A round that leaves more than this share of the loss makes the models grow, or ends the run. */
const STALLED = { grow: 0.55, stop: 0.85, stopIfAccurate: 0.7 };
const ACCURATE = 1.5e-5;
/** With no tolerance, the run ends at this estimated error. Above this loss it is not worth estimating. */
const ENOUGH = { error: 5e-7, loss: 1e-7 };

/** The default method: small scattered cells, fitted by Levenberg–Marquardt. */
export async function scatteredTrainer(
  context: TrainingContext<ScatteredState>,
): Promise<Trainer<ScatteredState>> {
  const { equation, settings, estimateError, saved } = context;
  checkCounts(settings);
  const layout = layoutOf(equation, threadsOf(settings));
  const collocation = new Collocation(context, layout, saved?.points);
  const makers = bySide((side) => new ModelMaker(equation, layout, side, settings.networks[side]));
  let { sizes = firstSizes(layout), opening = 0, latest = 0 } = saved ?? {};

  const countsFor = (models: ModelPair): ByRegion<number> =>
    countsOf(
      settings,
      layout,
      sizes,
      bySide((side) => parameterCount((models[side].parameters as unknown[])[0])),
    );

  const begin = async (): Promise<StencilFit> => {
    const random = new Random(settings.seed);
    const blank = bySide((side) => makers[side].first(sizes[side], random));
    checkFittable(blank);
    collocation.spread(countsFor(blank), 0);
    return new StencilFit(context, await scaledStart(context, layout, blank, collocation));
  };
  let fit = saved ? StencilFit.restore(context, saved.fit) : await begin();
  fit.use(collocation.rows());

  /** The models at other sizes, unless they would be too large to fit. */
  const enlarged = (
    larger: Sizes,
    { points, squares }: Check,
    round: number,
  ): Growth | undefined => {
    const residuals = {
      points: Float64Array.from([...points.walls, ...points.interface]),
      squares: Float64Array.from([...squares.walls, ...squares.interface]),
    };
    const random = new Random(settings.seed + round);
    const models = bySide((side) =>
      makers[side].larger(fit.models()[side], larger[side], residuals, random),
    );
    return pairSize(models) <= MOST_PARAMETERS ? { sizes: larger, models } : undefined;
  };

  const grow = (larger: Growth, round: number): void => {
    const before = countsFor(fit.models());
    sizes = larger.sizes;
    fit = fit.regrown(larger.models);
    const after = countsFor(fit.models());
    collocation.spread(
      byRegion((region) => after[region] - before[region]),
      round,
    );
  };

  /** Prepares the next round, or says that there is no use in one. */
  const adapt = (round: number): boolean => {
    const models = fit.models();
    const left = latest / opening;
    const isWorthEstimating = left > STALLED.grow || latest < ENOUGH.loss;
    const error = isWorthEstimating ? estimateError(models).relativeL2 : Number.POSITIVE_INFINITY;
    if (error <= (settings.tolerance ? 0 : ENOUGH.error)) return false;

    const counts = countsFor(models);
    const check = collocation.check(models, fit.unit, counts, round);
    const sums = byRegion((region) => check.squares[region].reduce((a, b) => a + b, 0));
    const wanted = left > STALLED.grow && nextSizes(sizes, layout, settings, sums, error);
    const larger = wanted && enlarged(wanted, check, round);
    const isAccurate = error < ACCURATE && !settings.tolerance;
    if (!larger && left > (isAccurate ? STALLED.stopIfAccurate : STALLED.stop)) return false;
    collocation.takeWorst(check, latest, counts);
    if (larger) grow(larger, round);
    fit.use(collocation.rows());
    return true;
  };

  return {
    steps: settings.tolerance ? STEPS.withTolerance : STEPS.usual,
    async step(index): Promise<StepResult> {
      if (index > 0 && index % ROUND === 0 && !adapt(index / ROUND))
        return { loss: latest, converged: true };
      latest = (await fit.step()).loss;
      if (index % ROUND === 0) opening = latest;
      return { loss: latest, converged: latest === 0 };
    },
    models: () => fit.models(),
    save: () => ({ fit: fit.save(), sizes, points: collocation.points, opening, latest }),
  };
}
