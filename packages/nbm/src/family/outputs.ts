import type { Derivative, OutputValue } from "../grid/answer.ts";
import { type Assignment, type Place, paceAt, placeOf, type Range } from "./ranges.ts";
import { fitTrend, hasOneSign, Trend, type TrendData } from "./trend.ts";

export type Outputs = Readonly<Record<string, OutputValue>>;

/** A member's outputs always have their derivatives, by the parameters that vary. */
export type MemberOutputs = Readonly<
  Record<string, OutputValue & { readonly derivatives: Readonly<Record<string, Derivative>> }>
>;

/** One output throughout a family. */
export interface OutputData {
  readonly name: string;
  readonly trend: TrendData;
  /** Errors are relative to the value, or to this if it is larger, as where the value passes 0. */
  readonly scale: number;
  /** The worst relative difference from the grid at unseen members, and the grid's own worst error. */
  readonly miss: number;
  readonly gridError: number;
  readonly converges: boolean;
}

interface Solved {
  readonly place: Place;
  readonly outputs: Outputs;
}

/** The trend's own uncertainty counts to so many standard deviations. */
const DEVIATIONS = 3;
/** An error in the values is taken to turn over this many times in half a range. */
const RIPPLES = 4;

/** Fits each output to the members that were trained on, and measures it at the unseen ones. */
export function fitOutputs(trained: readonly Solved[], unseen: readonly Solved[]): OutputData[] {
  const places = trained.map(({ place }) => place);
  return Object.keys(trained[0].outputs).map((name) => {
    const all = [...trained, ...unseen].map(({ outputs }) => outputs[name]);
    const values = Float64Array.from(all, ({ value }) => value);
    const staysClear =
      hasOneSign(values) && all.every((own) => Math.abs(own.value) > 10 * own.estimatedError);
    const sizes = all.map((own) => Math.max(Math.abs(own.value), own.estimatedError));
    const scale = staysClear ? Math.min(...sizes) : Math.max(...sizes);
    const relative = (error: number, value: number): number =>
      error / (Math.max(Math.abs(value), scale) || 1);
    const trend = fitTrend(places, values.slice(0, places.length));
    const misses = unseen.map(({ place, outputs: { [name]: own } }) =>
      relative(Math.abs(trend.valueAt(place) - own.value), own.value),
    );
    return {
      ...{ name, trend: trend.data, scale, miss: Math.max(...misses) },
      gridError: Math.max(...all.map((own) => relative(own.estimatedError, own.value))),
      converges: all.every(({ converges }) => converges !== false),
    };
  });
}

/** The outputs of any member. */
export function outputReader(
  outputs: readonly OutputData[],
  ranges: readonly Range[],
  places: readonly Place[],
): (values: Assignment) => MemberOutputs {
  const trends = outputs.map(({ trend }) => new Trend(places, trend));
  return (values) => {
    const place = placeOf(ranges, values);
    const entries = outputs.map(({ name, scale, miss, gridError, converges }, i) => {
      const { value, deviation, slopes } = trends[i].jetAt(place);
      const size = Math.max(Math.abs(value), scale);
      const estimatedError = Math.max(miss * size, DEVIATIONS * deviation) + gridError * size;
      const derivatives = ranges.map((range, axis) => {
        const pace = paceAt(range, values[range.name]);
        const error = DEVIATIONS * slopes[axis].deviation + RIPPLES * estimatedError;
        return [
          range.name,
          { value: pace * slopes[axis].value, estimatedError: Math.abs(pace) * error },
        ];
      });
      const output = { value, estimatedError, derivatives: Object.fromEntries(derivatives) };
      return [name, converges ? output : { ...output, converges }];
    });
    return Object.fromEntries(entries);
  };
}
