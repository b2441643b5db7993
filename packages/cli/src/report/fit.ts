/** A fit's part of the report: its unknowns, and what was measured beside what was fitted. */
import type { FitOptions, FitResult } from "@jumpcut/nbm";
import { correlationText, fitFacts, NOT_DETERMINED } from "../fitted.ts";
import { roundOutput } from "../outputs.ts";
import type { FitData, FitPoint } from "./fit-data.ts";
import { powerOfTen, typeset } from "./numbers.ts";

/** More dots would hide one another, and make the page slow. */
const MOST_POINTS = 2000;

function typesetWithError(value: number, estimatedError: number): [value: string, error: string] {
  const rounded = roundOutput({ value, estimatedError });
  const power = rounded.exponent === 0 ? "" : ` × ${powerOfTen(rounded.exponent)}`;
  return [`${rounded.value.replace("-", "−")}${power}`, `± ${rounded.error}${power}`];
}

/** All of them, or an even choice with the one that fits worst. */
function pointsOf({ fitted, dimension }: FitResult, { observations = [] }: FitOptions): FitPoint[] {
  const points = observations.map((row, i) => ({
    number: i + 1,
    at: row.slice(0, dimension),
    measured: row[dimension],
    deviation: row.at(dimension + 1),
    fitted: fitted[i],
  }));
  const miss = (point: FitPoint): number =>
    Math.abs(point.fitted - point.measured) / (point.deviation ?? 1);
  const worst = points.reduce((one, other) => (miss(other) > miss(one) ? other : one), points[0]);
  const stride = Math.ceil(points.length / MOST_POINTS);
  return points.filter((point, i) => i % stride === 0 || point === worst);
}

export function fitData(result: FitResult, options: FitOptions): FitData {
  const { summary } = result;
  const unknowns = Object.entries(summary.unknowns).map(([name, unknown]) => {
    const { value, standardError, determined } = unknown;
    if (determined === false) return [name, NOT_DETERMINED, "", ""];
    if (standardError === Infinity) return [name, typeset(value, 3), "not known", ""];
    const correlations = correlationText(summary, name).replace(/(^|, )-/g, "$1−");
    return [name, ...typesetWithError(value, standardError), correlations];
  });
  const targets = Object.entries(options.targets ?? {}).map(([name, wanted]) => {
    const { value, estimatedError } = summary.outputs[name];
    return [name, typeset(wanted, 7), typesetWithError(value, estimatedError).join(" ")];
  });
  return {
    unknowns,
    targets,
    caption: fitFacts(summary, options)
      .map(([label, text]) => `${label}: ${text}`)
      .join(" · "),
    points: pointsOf(result, options),
    count: result.fitted.length,
  };
}
