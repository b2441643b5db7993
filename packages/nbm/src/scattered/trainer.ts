import { parameterCount, Random } from "@jumpcut/autodiff";
import { type ModelPair, modelFunctions } from "../models/pair.ts";
import { bySide, pick } from "../problem/sides.ts";
import { StencilFit, type StoredFit } from "../training/levenberg.ts";
import { type Stencils, stencilResiduals } from "../training/stencils.ts";
import type { StepResult, Trainer, TrainingContext } from "../training/trainer.ts";
import { indicesWhere } from "./cloud.ts";
import { countsOf, firstSizes, nextSizes, type Sizes } from "./growth.ts";
import { X } from "./knobs.ts";
import { layoutOf } from "./layout.ts";
import { ModelMaker } from "./models.ts";
import { observationRows, rowsAt } from "./rows.ts";
import { byRegion, type PointSets, REGIONS, type Region, Sampler } from "./sampler.ts";
import { scaledStart } from "./start.ts";

export type ScatteredState = {
  readonly fit: StoredFit;
  readonly sizes: Sizes;
  readonly points: PointSets;
  /** The loss after the first step of this round, and after the last step. */
  readonly opening: number;
  readonly latest: number;
};

const STEPS = { usual: 70, withTolerance: 400 };
/** After each round of steps, fresh points are tried, and the worst of them join. */
const ROUND = 5;
/** Counts are shares of a region's points; `ratio` is to the root mean square residual. */
const FRESH = { tried: 2, taken: X("ADD", 0.08), most: 1.6, ratio: X("TH", 3) };
/** A round that leaves more than this share of the loss makes the models grow, or ends the run. */
const STALLED = { grow: X("SG", 0.6), stop: 0.85 };
/** Unless a tolerance asks for more, this loss is enough: errors are then about 1e-7 to 1e-6. */
const GOOD_LOSS = 4e-9;

/** The default method: small scattered cells, fitted by Levenberg–Marquardt. */
export async function scatteredTrainer(
  context: TrainingContext<ScatteredState>,
): Promise<Trainer<ScatteredState>> {
  const { equation, settings, group, saved } = context;
  const layout = layoutOf(equation);
  const scaling = { ...layout, cellSize: settings.cellSize };
  const sampler = new Sampler(equation.levelSet, equation.box, layout.outline, settings.seed);
  let { sizes = firstSizes(layout), opening = 0, latest = 0 } = saved ?? {};

  const share = (points: Float64Array): Float64Array =>
    group
      ? pick(
          points,
          indicesWhere(points.length / 3, (i) => i % group.size === group.rank),
        )
      : points;
  const rowsOf = (points: PointSets): Stencils[] => [
    ...REGIONS.flatMap((region) => rowsAt(equation, scaling, region, share(points[region]))),
    ...(group?.rank ? [] : observationRows(equation, settings)),
  ];
  const makers = bySide((side) => new ModelMaker(equation, layout, side, settings.networks[side]));
  const countsFor = (models: ModelPair): Record<Region, number> =>
    countsOf(
      settings,
      layout,
      sizes,
      bySide((side) => parameterCount((models[side].parameters as unknown[])[0])),
    );

  let points: PointSets;
  let fit: StencilFit;
  if (saved) {
    points = saved.points;
    fit = StencilFit.restore(context, saved.fit);
  } else {
    const random = new Random(settings.seed);
    const blank = bySide((side) => makers[side].first(sizes[side], random));
    points = byRegion((region) => sampler.points(region, countsFor(blank)[region], 0));
    fit = new StencilFit(
      context,
      await scaledStart(context, layout, blank, points, rowsOf(points)),
    );
  }
  fit.use(rowsOf(points));

  /** The squared residual at each of some points. */
  const squaresAt = (sets: PointSets): PointSets => {
    const functions = modelFunctions(fit.models());
    return byRegion((region) => {
      const squares = new Float64Array(sets[region].length / 3);
      for (const stencils of rowsAt(equation, scaling, region, sets[region])) {
        for (const [row, residual] of stencilResiduals(equation, stencils, functions).entries()) {
          squares[stencils.owners[row]] += (residual / fit.unit) ** 2;
        }
      }
      return squares;
    });
  };

  /** Between rounds: adds the worst fresh points, and grows the models if the fit has stalled. */
  const adapt = (round: number): boolean => {
    const counts = countsFor(fit.models());
    const fresh = byRegion((region) =>
      points[region].length > 0
        ? sampler.points(region, FRESH.tried * counts[region], 2 * round)
        : points[region],
    );
    const squares = squaresAt(fresh);
    const sums = REGIONS.map((region) => squares[region].reduce((a, b) => a + b, 0));
    const total = sums.reduce((a, b) => a + b);
    const shares = Object.fromEntries(
      REGIONS.map((region, i) => [region, sums[i] / total]),
    ) as Record<Region, number>;
    if (X("LOG", 0))
      console.log(
        `  ${round * ROUND} res ${Math.sqrt(latest).toExponential(1)} x${(latest / opening).toFixed(2)} λ ${fit.save().damping.toExponential(0)} w${sizes.inside.width}/${sizes.outside.width} p${sizes.inside.poles}/${sizes.outside.poles}`,
        REGIONS.map(
          (r, i) =>
            `${points[r].length / 3}:${Math.sqrt(sums[i] / squares[r].length / latest).toFixed(1)}`,
        ).join(" "),
      );
    const larger =
      latest > STALLED.grow * opening && nextSizes(sizes, layout, settings, shares, latest);
    if (!larger && latest > STALLED.stop * opening) return false;

    points = byRegion((region) => {
      const room = Math.min(
        FRESH.taken * counts[region],
        FRESH.most * counts[region] - points[region].length / 3,
      );
      const own = squares[region];
      const worst = indicesWhere(own.length, (i) => own[i] > FRESH.ratio ** 2 * latest).sort(
        (a, b) => own[b] - own[a],
      );
      return Float64Array.from([
        ...points[region],
        ...pick(fresh[region], worst.slice(0, Math.max(room, 0))),
      ]);
    });
    if (larger) {
      sizes = larger;
      const random = new Random(settings.seed + round);
      const leftover = {
        points: Float64Array.from([...fresh.walls, ...fresh.interface]),
        squares: Float64Array.from([...squares.walls, ...squares.interface]),
      };
      fit = fit.regrown(
        bySide((side) => makers[side].larger(fit.models()[side], sizes[side], leftover, random)),
      );
      const wanted = countsFor(fit.models());
      points = byRegion((region) =>
        points[region].length === 0
          ? points[region]
          : Float64Array.from([
              ...points[region],
              ...sampler.points(region, wanted[region] - counts[region], 2 * round + 1),
            ]),
      );
    }
    fit.use(rowsOf(points));
    return true;
  };

  return {
    steps: settings.tolerance ? STEPS.withTolerance : STEPS.usual,
    async step(index): Promise<StepResult> {
      if (index > 0 && index % ROUND === 0 && !adapt(index / ROUND))
        return { loss: latest, converged: true };
      const { loss } = await fit.step();
      latest = loss;
      if (index % ROUND === 0) opening = loss;
      return {
        loss,
        converged: loss < (settings.tolerance ? 1e-3 * GOOD_LOSS : GOOD_LOSS) && index >= ROUND,
      };
    },
    models: () => fit.models(),
    save: () => ({ fit: fit.save(), sizes, points, opening, latest }),
  };
}
