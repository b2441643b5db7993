import { type Model, WALL_NAMES } from "../../problem/model.ts";
import type { GridAnswer, OutputValue } from "../answer.ts";
import { Transfer } from "../functions/transfer.ts";
import { FIRST_REGION } from "../outputs/flows.ts";
import type { Piecewise } from "../solver/solved.ts";
import { compare } from "./compare.ts";
import { Goal } from "./goals.ts";
import type { Weights } from "./indicators.ts";
import type { Stage } from "./stage.ts";

/**
 * The share of the change between two grids that is taken for the answer's error. A third is the
 * fine grid's own error at second order. An output may hang on an edge, where the order is lower.
 */
const SHARE = { field: 1 / 3, output: 1 / 2 };

/** An output this small beside its like cannot be asked for to a relative tolerance. */
const NEARLY_ZERO = { unclear: 0.1, clear: 1e-6 };

type Findings = Pick<GridAnswer, "solution" | "estimatedError" | "outputs" | "flows">;

/** The answer so far, and how near the field and each output are to the tolerance. */
export class Progress {
  readonly field: Goal;
  readonly outputs: readonly Goal[];
  /** The last stage's field. */
  best?: Piecewise;
  private values: number[] = [];
  private changes: number[] = [];

  constructor(
    private readonly model: Model,
    tolerance: number,
  ) {
    this.field = new Goal(tolerance, SHARE.field);
    this.outputs = model.outputs.map(() => new Goal(tolerance, SHARE.output));
  }

  get goals(): Goal[] {
    return [this.field, ...this.outputs];
  }

  /** Takes in a stage, whose grid was refined to lower the errors by the factor `planned`. */
  record({ coarse, fine, gain, difference }: Stage, planned: number): Findings {
    const { best, model } = this;
    const { mesh } = fine.grid;
    const drift = best
      ? compare(mesh, fine.terms, new Transfer(best.atlas, mesh), best.terms).rmse
      : 0;
    this.field.observe(
      { change: 3 * gain * difference.rmse, drift, size: difference.size },
      planned,
    );
    this.best = { atlas: fine.atlas, terms: fine.terms };

    this.changes = fine.outputs.map(({ value }, i) => 3 * gain * (value - coarse.outputs[i].value));
    const values = fine.outputs.map(({ value }, i) => value + this.changes[i] / 3);
    this.outputs.forEach((goal, i) => {
      const [change, { typical }] = [this.changes[i], fine.outputs[i]];
      const isClear = Math.abs(values[i]) > 2 * Math.max(Math.abs(change), goal.error / planned);
      const size = Math.max(
        Math.abs(values[i]),
        typical * NEARLY_ZERO[isClear ? "clear" : "unclear"],
      );
      goal.observe({ change, drift: values[i] - (this.values[i] ?? values[i]), size }, planned);
    });
    this.values = values;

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
        terms: fine.terms,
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

  /** What each goal weighs in the next refinement: each error counts by how far it is over. */
  weights(): Weights {
    const worst = this.excess();
    const weightOf = (goal: Goal, change: number): number => {
      if (goal.hasStalled || goal.excess < Math.min(worst / 4, 0.5)) return 0;
      return (change < 0 ? -goal.excess : goal.excess) / (goal.error || 1);
    };
    return {
      field: weightOf(this.field, 1),
      outputs: this.outputs.map((goal, i) => weightOf(goal, this.changes[i])),
    };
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
