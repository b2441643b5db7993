/**
 * Where no shape moves, a member is a weighted sum of a few grid solutions, whose weights are smooth
 * in the parameters. The sum has all that the grids resolved, edges and thin layers included.
 */

import type { Field } from "@jumpcut/geometry";
import type { GridSolution } from "../grid/answer.ts";
import { gridFields } from "../grid/fields.ts";
import { addScaled } from "../grid/lists.ts";
import type { Model } from "../problem/model.ts";
import { backward, dot, joined } from "./dense.ts";
import type { Place } from "./ranges.ts";
import type { Fields, Readings, Snapshot } from "./snapshot.ts";
import { fitTrend, hasOneSign, Trend, type TrendData } from "./trend.ts";

export interface BlendData {
  readonly solutions: readonly GridSolution[];
  /** Row k is solution k in orthonormal modes, of which it has the first k + 1. */
  readonly triangle: readonly Float64Array[];
  readonly amounts: readonly Amount[];
}

/** How much of one mode a member has. */
interface Amount {
  readonly trend: TrendData;
  /** Whether that is as a multiple of the first mode's amount. */
  readonly isRelative: boolean;
}

const MOST_SOLUTIONS = 64;
/** A solution is kept if this share of the tolerance, or more, is new in it. */
const NEW = 0.1;

/** Keeps each solution that the earlier ones cannot make up, by Gram–Schmidt on their readings. */
export class BlendFit {
  private readonly solutions: GridSolution[] = [];
  private readonly triangle: Float64Array[] = [];
  private readonly modes: Float64Array[] = [];
  private readonly members: Float64Array[] = [];
  private probes?: readonly Readings[];

  constructor(private readonly tolerance: number) {}

  add({ model, answer, readings }: Snapshot): void {
    this.probes ??= readings;
    const { regions } = gridFields(model, answer.solution);
    const member = joined(this.probes.flatMap(({ points }, i) => regions[i]?.values(points) ?? []));
    this.members.push(member);
    const rest = member.slice();
    const amounts = this.modes.map((mode) => {
      const amount = dot(mode, rest);
      addScaled(rest, -amount, mode);
      return amount;
    });
    const length = Math.sqrt(dot(rest, rest));
    const isNew = length > NEW * this.tolerance * Math.sqrt(dot(member, member));
    if (!isNew || this.modes.length === MOST_SOLUTIONS) return;
    this.solutions.push(answer.solution);
    this.triangle.push(Float64Array.of(...amounts, length));
    this.modes.push(rest.map((value) => value / length));
  }

  async fit(places: readonly Place[], pause: () => Promise<void>): Promise<{ blend: BlendData }> {
    const columns = this.modes.map((mode) =>
      Float64Array.from(this.members, (member) => dot(mode, member)),
    );
    const amounts: Amount[] = [];
    for (const column of columns) {
      amounts.push(fitAmount(places, column, columns[0]));
      await pause();
    }
    return { blend: { solutions: [...this.solutions], triangle: [...this.triangle], amounts } };
  }
}

/** By itself or as a multiple of the first, which suits a family whose size spans decades. */
function fitAmount(places: readonly Place[], amounts: Float64Array, first: Float64Array): Amount {
  const own = fitTrend(places, amounts);
  if (amounts !== first && hasOneSign(first)) {
    const ratios = amounts.map((amount, i) => amount / first[i]);
    const relative = fitTrend(places, ratios);
    const stretch = first.reduce((sum, amount) => sum + Math.log(Math.abs(amount)), 0);
    if (relative.misfit + stretch < own.misfit) return { trend: relative.data, isRelative: true };
  }
  return { trend: own.data, isRelative: false };
}

/** The fields of any member. */
export function blendFields(
  { solutions, triangle, amounts }: BlendData,
  places: readonly Place[],
): (model: Model, place: Place) => Fields {
  const trends = amounts.map(({ trend }) => new Trend(places, trend));
  return (model, place) => {
    const found = trends.map((trend) => trend.valueAt(place));
    const absolute = found.map((amount, i) => (amounts[i].isRelative ? amount * found[0] : amount));
    const weights = backward(triangle, absolute);
    const parts = solutions.map((solution) => gridFields(model, solution).regions);
    return model.regions.map((_, region) =>
      weightedSum(
        parts.flatMap((own) => own[region] ?? []),
        weights,
      ),
    );
  };
}

function weightedSum(fields: readonly Field[], weights: Float64Array): Field {
  const summed =
    (kind: "values" | "gradients", width: number) =>
    (points: Float64Array): Float64Array => {
      const sum = new Float64Array((width * points.length) / 3);
      for (const [k, field] of fields.entries()) addScaled(sum, weights[k], field[kind](points));
      return sum;
    };
  return { values: summed("values", 1), gradients: summed("gradients", 3) };
}
