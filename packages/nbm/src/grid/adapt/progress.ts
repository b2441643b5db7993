import type { Vec3 } from "@jumpcut/geometry";
import { type Model, WALL_NAMES } from "../../problem/model.ts";
import type { Pause } from "../../training/pause.ts";
import type { GridAnswer, OutputValue } from "../answer.ts";
import { Transfer } from "../functions/transfer.ts";
import { addScaled, sumOf } from "../lists.ts";
import { centroidOf } from "../mesh/mesh.ts";
import { FIRST_REGION } from "../outputs/flows.ts";
import type { Piecewise } from "../solver/solved.ts";
import { compare, likeness } from "./compare.ts";
import { Goal } from "./goals.ts";
import { Indicators, type Shares } from "./indicators.ts";
import { type Choices, choicesOf } from "./mark.ts";
import type { Stage } from "./stage.ts";

/** An output may hang on an edge, where the order is lower, and an extreme seeks out the largest local error. */
const CAUTION = {
  field: { change: 1, spread: 0.45, left: 0 },
  sum: { change: 1.5, spread: 0.45, left: 0 },
  extreme: { change: 1, spread: 0.9, left: 1 / 2 },
};

/** How many times its spread must pass the field's change, for that spread to be doubted. */
const EXACT = 100;
/** A goal that is further than this from the tolerance weighs no more, or it would starve the others. */
const MOST_WEIGHT = 4;

/** An output this small beside its like cannot be asked for to a relative tolerance. */
const NEARLY_ZERO = { unclear: 0.1, clear: 1e-6 };

type Findings = Pick<GridAnswer, "solution" | "estimatedError" | "outputs" | "flows">;

/** The answer so far, and how near the field and each output are to the tolerance. */
export class Progress {
  readonly field: Goal;
  readonly outputs: readonly Goal[];
  /** The last stage's field. */
  best?: Piecewise;
  /** For each goal, where the element is that adds most to its error. */
  places: readonly Vec3[] = [];
  private values: readonly number[] = [];
  /** What the last stage says of where to refine. */
  choices?: Choices;

  constructor(
    private readonly model: Model,
    tolerance: number,
    private readonly isUniform: boolean,
  ) {
    this.field = new Goal(tolerance, CAUTION.field);
    this.outputs = model.outputs.map(
      ({ kind }) =>
        new Goal(tolerance, CAUTION[kind === "max" || kind === "min" ? "extreme" : "sum"]),
    );
  }

  get goals(): Goal[] {
    return [this.field, ...this.outputs];
  }

  async record(stage: Stage, pause: Pause): Promise<Findings> {
    const { coarse, fine, gain, difference, values } = stage;
    // A uniform grid is not refined, and the norm of a difference needs no adjoint to back it.
    const { isUniform } = this;
    const indicators =
      isUniform && this.outputs.length === 0 ? undefined : new Indicators(stage, pause);
    const none = { byElement: new Float64Array(1), spread: 0, unseen: 0, left: gain, rounding: 0 };
    const shares = [indicators && !isUniform ? await indicators.ofField() : none];
    for (const i of this.outputs.keys()) shares.push((await indicators?.ofOutput(i)) ?? none);
    this.places = shares.map(({ byElement }) => {
      const worst = byElement.reduce((best, share, i) => (share > byElement[best] ? i : best), 0);
      return centroidOf(coarse.grid.mesh, worst);
    });
    // The norm of a difference cannot vanish by chance: where it does, the polynomials are exact.
    const credit =
      EXACT * difference.rmse < shares[0].spread ? (EXACT * difference.rmse) / shares[0].spread : 1;
    const [spread, ...spreads] = shares.map((own) => credit * own.spread + own.unseen);

    const { best, model } = this;
    const { mesh } = fine.grid;
    const moved =
      best && compare(mesh, fine.polynomials, new Transfer(best.atlas, mesh), best.polynomials);
    const [drift, creep] = moved ? [moved.rmse, likeness(mesh, moved, difference)] : [0, 0];
    this.field.observe({
      isExtrapolated: gain > 0,
      change: difference.rmse,
      left: shares[0].left,
      rounding: shares[0].rounding,
      drift,
      creep,
      spread,
      size: difference.size,
    });
    this.best = { atlas: fine.atlas, polynomials: fine.polynomials };

    const changes = fine.outputs.map(({ value }, i) => value - coarse.outputs[i].value);

    this.outputs.forEach((goal, i) => {
      const [change, { typical }] = [changes[i], fine.outputs[i]];
      const isClear = Math.abs(values[i]) > 2 * Math.max(Math.abs(change), spreads[i] / 10);
      const size = Math.max(
        Math.abs(values[i]),
        typical * NEARLY_ZERO[isClear ? "clear" : "unclear"],
      );
      goal.observe({
        isExtrapolated: gain > 0,
        change,
        drift: values[i] - (this.values[i] ?? values[i]),
        spread: spreads[i],
        left: shares[1 + i].left,
        rounding: shares[1 + i].rounding,
        size,
      });
    });
    this.values = values;
    if (indicators && !isUniform) this.choices = choicesOf(stage, indicators, this.weighed(shares));

    const { error, relative } = this.field;
    const scale = error / difference.rmse || 0;
    const flows = [...fine.flows.totals.entries()].filter(
      ([number]) => fine.flows.isTouched[number],
    );
    const nameOf = (number: number): string =>
      WALL_NAMES[number] ?? model.regions[number - FIRST_REGION].name;
    return {
      solution: {
        atlas: fine.atlas.data,
        terms: fine.polynomials.terms,
        errors: difference.byElement.map((change) => -scale * change),
      },
      estimatedError: { rmse: error, max: scale * difference.max, relativeL2: relative },
      outputs: Object.fromEntries(model.outputs.map(({ name }, i) => [name, this.outputValue(i)])),
      flows: Object.fromEntries(
        flows
          .map(
            ([number, flow]) =>
              [nameOf(number), flow + gain * (flow - coarse.flows.totals[number])] as const,
          )
          .filter(([name]) => name !== ""),
      ),
    };
  }

  /** What each coarse element adds to the errors that are too large, each counted by how far it is over. */
  private weighed(shares: readonly Shares[]): Float64Array {
    const least = Math.min(this.excess() / 4, 0.5);
    const sums = new Float64Array(shares[0].byElement.length);
    this.goals.forEach((goal, i) => {
      if (goal.hasStalled || goal.excess < least) return;
      const { byElement, left } = shares[i];
      addScaled(
        sums,
        Math.min(goal.excess, MOST_WEIGHT) / (left * sumOf(byElement)) || 0,
        byElement,
      );
    });
    return sums;
  }

  /** By how many times the tolerance is missed, among the goals that can still be reached. */
  excess(): number {
    return Math.max(0, ...this.goals.map((goal) => (goal.hasStalled ? 0 : goal.excess)));
  }

  private outputValue(i: number): OutputValue {
    const { error, hasStalled } = this.outputs[i];
    return {
      value: this.values[i],
      estimatedError: error,
      ...(hasStalled && { converges: false as const }),
    };
  }
}
