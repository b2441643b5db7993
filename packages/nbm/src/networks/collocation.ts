import type { Group } from "@jumpcut/autodiff";
import { pick } from "@jumpcut/geometry/internal";
import { joinArrays } from "../grid/lists.ts";
import { optionError } from "../options/parse.ts";
import { pointsInBox } from "../options/point-lists.ts";
import type { Settings } from "../options/settings.ts";
import type { Stencils } from "../training/stencils.ts";
import { indicesWhere } from "./cloud.ts";
import type { Layout } from "./layout.ts";
import { byMaterial, rowsAt } from "./places.ts";
import { type Fields, type Networks, RowMaker, residualsOf, WEIGHTS } from "./rows.ts";
import {
  atPlace,
  type ByPlace,
  listPlaces,
  mapPlaces,
  type PointSets,
  Sampler,
} from "./sampler.ts";

/** Points that were not trained on, and the squared residual at each. */
export interface Check {
  readonly points: PointSets;
  readonly squares: ByPlace<Float64Array>;
}

/** A cell's side over the local length: where truncation and rounding in float64 about balance. */
const CELL = 3e-4;
/** As shares of a place's count: the fresh points tried, those taken, and the most in use. */
const FRESH = { tried: 2, taken: 0.08, most: 1.6 };
/** A fresh point may join if its squared residual is this many times the loss. */
const OUTLIER = 9;
const NONE = new Float64Array(0);

/** The points in use, which only ever grow in number, and their rows. */
export class Collocation {
  private readonly sampler: Sampler;

  constructor(
    private readonly layout: Layout,
    private readonly settings: Settings,
    private readonly group: Pick<Group, "rank" | "size"> = { rank: 0, size: 1 },
    public points: PointSets = {
      bulk: layout.shapes.map(() => NONE),
      walls: NONE,
      interface: NONE,
    },
  ) {
    this.sampler = new Sampler(layout, settings.seed);
  }

  /** This process's share of the rows, linearized about some functions. */
  rows(about?: Fields): Stencils[] {
    const [maker, { rank, size }] = [this.maker(about), this.group];
    const own = mapPlaces(this.points, (points, place) => {
      const share = indicesWhere(points.length / 3, (i) => i % size === rank);
      return rowsAt(maker, place, pick(points, share));
    });
    return joined([...listPlaces(own).flat(), ...(rank === 0 ? this.observed(maker) : [])]);
  }

  /** Adds evenly spread points. Each `round` gives others. */
  spread(counts: ByPlace<number>, round: number): void {
    this.add(mapPlaces(counts, (count, place) => this.sampler.points(place, count, 2 * round)));
  }

  /** The squares are in multiples of `unit`. */
  check(
    networks: Networks,
    about: Fields,
    unit: number,
    counts: ByPlace<number>,
    round: number,
  ): Check {
    const maker = this.maker(about);
    const points = mapPlaces(this.points, ({ length }, place) =>
      this.sampler.points(place, length && FRESH.tried * atPlace(counts, place), 2 * round + 1),
    );
    const squares = mapPlaces(points, (own, place) => {
      const sums = new Float64Array(own.length / 3);
      for (const rows of rowsAt(maker, place, own)) {
        for (const [row, residual] of residualsOf(rows, networks).entries())
          sums[rows.owners[row]] += (residual / unit) ** 2;
      }
      return sums;
    });
    return { points, squares };
  }

  /** Adds the checked points whose residuals most exceed those of the points in use. */
  takeWorst({ points, squares }: Check, loss: number, counts: ByPlace<number>): void {
    const taken = mapPlaces(squares, (own, place) => {
      const [count, inUse] = [atPlace(counts, place), atPlace(this.points, place).length / 3];
      const room = Math.min(FRESH.taken * count, FRESH.most * count - inUse);
      const worst = indicesWhere(own.length, (i) => own[i] > OUTLIER * loss).sort(
        (a, b) => own[b] - own[a],
      );
      return pick(atPlace(points, place), worst.slice(0, Math.max(room, 0)));
    });
    this.add(taken);
  }

  private maker(about?: Fields): RowMaker {
    return new RowMaker(this.layout, (length) => this.settings.cellSize ?? CELL * length, about);
  }

  /** Measured values count like held ones, times their own weight. */
  private observed(maker: RowMaker): Stencils[] {
    const { observations = [], observationWeight } = this.settings;
    const { parts } = this.layout;
    const points = pointsInBox(parts.box, observations, "observations");
    const groups = byMaterial(parts, points);
    if (groups.reduce((count, [, own]) => count + own.length, 0) < observations.length)
      throw optionError("observations", "observations must lie in materials, but one is in a void");
    return groups.map(([part, own]) => {
      const values = Float64Array.from(own, (i) => observations[i][3]);
      return maker.values(part, pick(points, own), values, observationWeight * WEIGHTS.value);
    });
  }

  private add(more: PointSets): void {
    this.points = mapPlaces(this.points, (own, place) =>
      joinArrays(Float64Array, [own, atPlace(more, place)]),
    );
  }
}

/** Rows of one shape as one batch, since each batch is compiled for itself. */
function joined(list: readonly Stencils[]): Stencils[] {
  const shapeOf = ({ taps, targets }: Stencils): string =>
    Array.from(taps, (own) => (own ? own.coefficients.length / targets.length : 0)).join();
  return [...new Set(list.map(shapeOf))].map((shape) => {
    const alike = list.filter((stencils) => shapeOf(stencils) === shape);
    const all = (part: number, name: "points" | "coefficients" | "totals"): Float64Array =>
      joinArrays(
        Float64Array,
        alike.map(({ taps }) => taps[part]?.[name] ?? NONE),
      );
    return {
      taps: Array.from(
        alike[0].taps,
        (own, part) =>
          own && {
            points: all(part, "points"),
            coefficients: all(part, "coefficients"),
            totals: all(part, "totals"),
          },
      ),
      targets: joinArrays(
        Float64Array,
        alike.map(({ targets }) => targets),
      ),
    };
  });
}
