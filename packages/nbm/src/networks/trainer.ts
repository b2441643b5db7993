import { type Group, parameterCount, Random } from "@jumpcut/autodiff";
import { MOST_PARAMETERS } from "@jumpcut/autodiff/internal";
import { type Settings, threadsOf } from "../options/settings.ts";
import { checkFittable, StencilFit } from "../training/levenberg.ts";
import { restoreModel, type SideModel, sizeOf } from "../training/models/pair.ts";
import type { StepResult, Trainer } from "../training/trainer.ts";
import { type Check, Collocation } from "./collocation.ts";
import { fieldsOf } from "./fields.ts";
import { countsOf, firstSizes, gainOf, nextSizes, type Sizes } from "./growth.ts";
import type { Layout } from "./layout.ts";
import { ModelMaker } from "./models.ts";
import { sideOf } from "./parts.ts";
import type { Fields } from "./rows.ts";
import { atPlace, type ByPlace, listPlaces, mapPlaces } from "./sampler.ts";
import { scaledStart } from "./start.ts";
import type { NetworkState } from "./state.ts";

/** How the networks stand after a round of steps. */
export interface Standing {
  readonly steps: number;
  /** The loss at fresh points, over that at the points in use. */
  readonly overfit: number;
  /** The relative error that such a loss usually leaves, once corrected. */
  readonly error: number;
  /** By how many times the growth that is now due usually lowers that. */
  readonly gain: number;
  /** Each part's u, not yet corrected. */
  readonly fields: Fields;
}

export interface NetworkContext {
  readonly layout: Layout;
  readonly settings: Settings;
  readonly group?: Group;
  readonly saved?: NetworkState;
  /** If anything is nonlinear: a rough solution, about which the first steps linearize it. */
  readonly guess?: Fields;
  /** Called after each round. It may throw, to end the run. */
  readonly onRound?: (standing: Standing) => void;
}

export interface NetworkTrainer extends Trainer<NetworkState, readonly SideModel[]> {
  /** Tells it the relative error that the networks were just found to have, once corrected. */
  calibrate(error: number): void;
  countPoints(): number;
}

interface Growth {
  readonly sizes: Sizes;
  readonly models: readonly SideModel[];
}

const STEPS = { usual: 90, withTolerance: 400, aboutTheGuess: 2 };
/** After each round of steps, the fit is checked on fresh points. */
const ROUND = 5;
/** A round that leaves more than this share of the loss makes the models grow, or ends the run. */
const STALLED = { grow: 0.35, stop: 0.7, stopIfAccurate: 0.5, stopShortOfTolerance: 0.85 };
/** Relative errors: past the first a run stalls sooner, and with no tolerance it ends at the second. */
const ERRORS = { accurate: 2e-7, enough: 3e-8 };
/** The error of corrected networks over the root of their loss, as it usually is. */
const USUAL_RATIO = 1e-3;

/** Small scattered cells, fitted by Levenberg–Marquardt. */
export async function networkTrainer(context: NetworkContext): Promise<NetworkTrainer> {
  const { layout, settings, group, saved, guess, onRound } = context;
  const collocation = new Collocation(layout, settings, group, saved?.points);
  const choices = layout.shapes.map((_, part) => settings.networks[sideOf(layout.parts, part)]);
  const makers = choices.map((chosen, part) => new ModelMaker(layout, part, chosen));
  let {
    sizes = firstSizes(layout, settings),
    opening = 0,
    latest = 0,
    ratio = USUAL_RATIO,
  } = saved ?? {};

  const countsFor = (models: readonly SideModel[]): ByPlace<number> => {
    const weights = models.map(({ parameters }) => parameterCount((parameters as unknown[])[0]));
    return countsOf(settings, layout, sizes, weights);
  };

  const begin = async (): Promise<StencilFit> => {
    if (saved) {
      const models = saved.fit.models.map((model, part) => restoreModel(model, choices[part]));
      return new StencilFit(context, { ...saved.fit, models });
    }
    const random = new Random(settings.seed);
    const blank = makers.map((maker, part) => maker.first(sizes[part], random));
    checkFittable(blank);
    collocation.spread(countsFor(blank), 0);
    return new StencilFit(context, await scaledStart(context, blank, collocation));
  };
  let fit = await begin();
  let isStale = true;
  const current = () => fieldsOf(layout.parts, fit.models(), threadsOf(settings));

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
    const models = fit
      .models()
      .map((model, part) => makers[part].larger(model, larger[part], residuals, random));
    return sizeOf(models) <= MOST_PARAMETERS ? { sizes: larger, models } : undefined;
  };

  const grow = (larger: Growth, round: number): void => {
    const before = countsFor(fit.models());
    sizes = larger.sizes;
    fit = fit.regrown(larger.models);
    const more = mapPlaces(countsFor(fit.models()), (now, place) => now - atPlace(before, place));
    collocation.spread(more, round);
  };

  /** Prepares the next round, or says that there is no use in one. */
  const adapt = (round: number): boolean => {
    const [{ networks, fields }, counts] = [current(), countsFor(fit.models())];
    const check = collocation.check(networks, fields, fit.unit, counts, round);
    const sums = mapPlaces(check.squares, (squares) => squares.reduce((a, b) => a + b, 0));
    const tried = listPlaces(check.squares).reduce((count, { length }) => count + length, 0);
    const fresh = listPlaces(sums).reduce((a, b) => a + b) / tried;
    const [left, error] = [latest / opening, ratio * Math.sqrt(fresh)];
    const hasStalled = left > STALLED.grow;
    const wanted = nextSizes(sizes, layout, settings, sums, { error, hasStalled });
    const gain = wanted ? gainOf(sizes, wanted) : 1;
    onRound?.({ steps: round * ROUND, overfit: fresh / latest, error, gain, fields });
    if (error <= (settings.tolerance ? 0 : ERRORS.enough)) return false;

    const larger = wanted && enlarged(wanted, check, round);
    const usual = error < ERRORS.accurate ? STALLED.stopIfAccurate : STALLED.stop;
    if (!larger && left > (settings.tolerance ? STALLED.stopShortOfTolerance : usual)) return false;
    collocation.takeWorst(check, latest, counts);
    if (larger) grow(larger, round);
    isStale = true;
    return true;
  };

  return {
    steps: settings.tolerance ? STEPS.withTolerance : STEPS.usual,
    async step(index): Promise<StepResult> {
      if (index > 0 && index % ROUND === 0 && !adapt(index / ROUND))
        return { loss: latest, converged: true };
      // Each step of a nonlinear problem is also one of Newton's method.
      if (guess) fit.use(collocation.rows(index < STEPS.aboutTheGuess ? guess : current().fields));
      else if (isStale) fit.use(collocation.rows());
      isStale = false;
      latest = (await fit.step()).loss;
      if (index % ROUND === 0) opening = latest;
      return { loss: latest, converged: latest === 0 };
    },
    isPromising: () => ratio * Math.sqrt(latest) <= (settings.tolerance ?? 0),
    calibrate(error) {
      if (latest > 0) ratio = error / Math.sqrt(latest);
    },
    countPoints: () =>
      listPlaces(collocation.points).reduce((sum, { length }) => sum + length / 3, 0),
    models: () => fit.models(),
    save: () => ({ fit: fit.save(), sizes, points: collocation.points, opening, latest, ratio }),
  };
}
