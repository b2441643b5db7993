import { modelFunctions } from "../models/pair.ts";
import type { Settings } from "../options/settings.ts";
import { pick } from "../problem/sides.ts";
import { StencilFit, type StoredFit } from "../training/levenberg.ts";
import { type Stencils, stencilResiduals } from "../training/stencils.ts";
import type { Trainer, TrainingContext } from "../training/trainer.ts";
import { indicesWhere } from "./cloud.ts";
import { X } from "./knobs.ts";
import { layoutOf } from "./layout.ts";
import { observationRows, rowsAt } from "./rows.ts";
import { byRegion, type PointSets, REGIONS, type Region, Sampler } from "./sampler.ts";
import { startOf } from "./start.ts";

export type ScatteredState = {
  readonly fit: StoredFit;
  readonly points: PointSets;
  /** The loss after the first step of this round. */
  readonly opening: number;
};

const STEPS = { usual: 80, withTolerance: 400 };
/** After each round of steps, fresh points are tried, and the worst of them join. */
const ROUND = 10;
const FRESH = { tried: 2, taken: X("ADD", 0.1), ratio: X("TH", 3), most: 2 };
/** A round that leaves more than this share of the loss is the last. */
const STALLED = 0.9;

/** The default method: small scattered cells, fitted by Levenberg–Marquardt. */
export async function scatteredTrainer(
  context: TrainingContext<ScatteredState>,
): Promise<Trainer<ScatteredState>> {
  const { equation, settings, group, saved } = context;
  const layout = layoutOf(equation);
  const scaling = { ...layout, cellSize: settings.cellSize };
  const sampler = new Sampler(equation.levelSet, equation.box, layout.outline, settings.seed);
  const counts = countsOf(settings, layout.reachesWalls);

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

  let points = saved?.points ?? byRegion((region) => sampler.points(region, counts[region], 0));
  let opening = saved?.opening ?? 0;
  const rows = rowsOf(points);
  const fit = saved
    ? StencilFit.restore(context, saved.fit)
    : new StencilFit(context, await startOf(context, layout, points, rows));
  fit.use(rows);

  /** Adds the fresh points whose residuals most exceed those of the points in use. */
  const refine = (round: number, loss: number): void => {
    const functions = modelFunctions(fit.models());
    const threshold = (FRESH.ratio * fit.unit) ** 2 * loss;
    points = byRegion((region) => {
      const room = Math.min(
        FRESH.taken * counts[region],
        FRESH.most * counts[region] - points[region].length / 3,
      );
      if (points[region].length === 0 || room < 1) return points[region];
      const fresh = sampler.points(region, FRESH.tried * counts[region], round);
      const squares = new Float64Array(fresh.length / 3);
      for (const stencils of rowsAt(equation, scaling, region, fresh)) {
        for (const [row, residual] of stencilResiduals(equation, stencils, functions).entries()) {
          squares[stencils.owners[row]] += residual ** 2;
        }
      }
      if (X("LOG", 0))
        process.stdout.write(
          ` ${region}:${points[region].length / 3}:${(Math.sqrt(squares.reduce((a, b) => a + b) / squares.length / loss) / fit.unit).toFixed(1)}`,
        );
      const worst = indicesWhere(squares.length, (i) => squares[i] > threshold).sort(
        (a, b) => squares[b] - squares[a],
      );
      return Float64Array.from([...points[region], ...pick(fresh, worst.slice(0, room))]);
    });
    if (X("LOG", 0))
      console.log(
        ` res ${Math.sqrt(loss).toExponential(1)} λ ${fit.save().damping.toExponential(0)}`,
      );
    fit.use(rowsOf(points));
  };

  return {
    steps: settings.tolerance ? STEPS.withTolerance : STEPS.usual,
    async step(index) {
      const { loss, converged } = await fit.step();
      if (index % ROUND === 0) opening = loss;
      if (converged || (index + 1) % ROUND !== 0) return { loss, converged };
      if (loss > STALLED * opening) return { loss, converged: true };
      refine((index + 1) / ROUND, loss);
      return { loss };
    },
    models: () => fit.models(),
    save: () => ({ fit: fit.save(), points, opening }),
  };
}

function countsOf(
  settings: Settings,
  reachesWalls: Record<"inside" | "outside", boolean>,
): Record<Region, number> {
  const bulk = (side: "inside" | "outside"): number =>
    reachesWalls[side] ? X("NO", 2000) : X("NI", 1000);
  return {
    inside: settings.insidePoints ?? bulk("inside"),
    outside: settings.outsidePoints ?? bulk("outside"),
    walls: settings.wallPoints ?? X("NW", 1000),
    interface: settings.interfacePoints ?? X("NG", 600),
  };
}
