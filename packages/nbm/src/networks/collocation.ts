import { threadsOf } from "../options/settings.ts";
import { pick } from "../problem/sides.ts";
import { type ModelPair, modelFunctions } from "../training/models/pair.ts";
import { type Stencils, stencilResiduals } from "../training/stencils.ts";
import type { TrainingContext } from "../training/trainer.ts";
import { indicesWhere } from "./cloud.ts";
import type { Layout } from "./layout.ts";
import { observationRows, rowsAt } from "./rows.ts";
import { type ByRegion, byRegion, type PointSets, REGIONS, Sampler } from "./sampler.ts";

/** Points that were not trained on, and the squared residual at each. */
export interface Check {
  readonly points: PointSets;
  readonly squares: ByRegion<Float64Array>;
}

/** As shares of a region's count: the fresh points tried, those taken, and the most in use. */
const FRESH = { tried: 2, taken: 0.08, most: 1.6 };
/** A fresh point may join if its squared residual is this many times the loss. */
const OUTLIER = 9;

/** The points in use, which only ever grow in number, and their rows. */
export class Collocation {
  private readonly sampler: Sampler;

  constructor(
    private readonly context: TrainingContext,
    private readonly layout: Layout,
    public points: PointSets = byRegion(() => new Float64Array(0)),
  ) {
    const { equation, settings } = context;
    this.sampler = new Sampler(equation.levelSet, equation.box, layout.outline, settings.seed);
  }

  /** This process's share of the rows. */
  rows(): Stencils[] {
    const { equation, settings, group: { rank, size } = { rank: 0, size: 1 } } = this.context;
    const own = REGIONS.flatMap((region) => {
      const points = this.points[region];
      const share = pick(
        points,
        indicesWhere(points.length / 3, (i) => i % size === rank),
      );
      return rowsAt(equation, settings, this.layout, region, share);
    });
    return rank === 0 ? [...own, ...observationRows(equation, settings)] : own;
  }

  /** Adds evenly spread points. Each `round` gives others. */
  spread(counts: ByRegion<number>, round: number): void {
    this.add(byRegion((region) => this.sampler.points(region, counts[region], 2 * round)));
  }

  check(models: ModelPair, unit: number, counts: ByRegion<number>, round: number): Check {
    const { equation, settings } = this.context;
    const functions = modelFunctions(models, threadsOf(settings));
    const points = byRegion((region) =>
      this.sampler.points(
        region,
        this.points[region].length > 0 ? FRESH.tried * counts[region] : 0,
        2 * round + 1,
      ),
    );
    const squares = byRegion((region) => {
      const sums = new Float64Array(points[region].length / 3);
      for (const stencils of rowsAt(equation, settings, this.layout, region, points[region])) {
        for (const [row, residual] of stencilResiduals(equation, stencils, functions).entries()) {
          sums[stencils.owners[row]] += (residual / unit) ** 2;
        }
      }
      return sums;
    });
    return { points, squares };
  }

  /** Adds the checked points whose residuals most exceed those of the points in use. */
  takeWorst({ points, squares }: Check, loss: number, counts: ByRegion<number>): void {
    const taken = byRegion((region) => {
      const own = squares[region];
      const room = Math.min(
        FRESH.taken * counts[region],
        FRESH.most * counts[region] - this.points[region].length / 3,
      );
      const worst = indicesWhere(own.length, (i) => own[i] > OUTLIER * loss).sort(
        (a, b) => own[b] - own[a],
      );
      return pick(points[region], worst.slice(0, Math.max(room, 0)));
    });
    this.add(taken);
  }

  private add(more: PointSets): void {
    this.points = byRegion((region) =>
      Float64Array.from([...this.points[region], ...more[region]]),
    );
  }
}
