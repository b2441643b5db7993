import type { FitOptions, FitResult } from "@jumpcut/nbm";
import { estimateText } from "../estimates.ts";
import { fitFacts, unknownTable } from "../fitted.ts";
import type { FitData, FitPoint } from "./fit-data.ts";
import { typesetNumbers } from "./numbers.ts";
import { short } from "./wording.ts";

/** More dots would hide one another, and make the page slow. */
const MOST_POINTS = 2000;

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
  const [head, ...unknowns] = unknownTable(summary);
  const targets = Object.entries(options.targets ?? {}).map(([name, wanted]) => [
    name,
    short(wanted),
    estimateText(summary.outputs[name]),
  ]);
  const typesetRow = ([name, ...cells]: string[]): string[] => [name, ...cells.map(typesetNumbers)];
  const values = Object.entries(summary.unknowns).map(
    ([name, { value, standardError, determined }]) => {
      const estimatedError = determined === false ? Infinity : standardError;
      return [name, typesetNumbers(estimateText({ value, estimatedError }))];
    },
  );
  return {
    unknowns: [head, ...unknowns.map(typesetRow)],
    targets: [["output", "target", "reached"], ...targets.map(typesetRow)],
    values: Object.fromEntries(values),
    caption: fitFacts(summary, options)
      .map(([label, text]) => `${label}: ${text}`)
      .join(" · "),
    points: pointsOf(result, options),
    count: result.fitted.length,
  };
}
