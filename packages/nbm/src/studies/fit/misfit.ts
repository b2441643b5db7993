import type { Data } from "./data.ts";
import type { Trial } from "./forward.ts";
import { norm } from "./vectors.ts";

/**
 * The weights of the least squares. An observation counts by one over its standard deviation, and a
 * target's relative miss as much as the relative miss of all the observations together.
 */
export class Misfit {
  /** How many of the data are observations. */
  readonly observations: number;
  /** The norm of the weighted data. */
  readonly size: number;
  private readonly weights: Float64Array;

  constructor(
    readonly data: Data,
    first: Trial,
  ) {
    const { values, deviations, regions, targets } = data;
    const count = regions.length;
    this.observations = count;
    this.weights = values.map((_, i) => 1 / (deviations?.[i] ?? 1));
    const sizeOf = (list: Float64Array): number => norm(this.weigh(list).subarray(0, count));
    const observed = sizeOf(values) || sizeOf(first.predictions) || 1;
    for (let i = count; i < values.length; i++)
      this.weights[i] = observed / Math.abs(values[i] || first.predictions[i] || 1);
    this.size = observed * Math.sqrt(Number(count > 0) + targets.length);
  }

  weigh(list: Float64Array): Float64Array {
    return list.map((value, i) => this.weights[i] * value);
  }

  /** Predicted less measured, weighted. */
  residuals({ predictions }: Trial): Float64Array {
    return this.weigh(predictions.map((value, i) => value - this.data.values[i]));
  }
}
