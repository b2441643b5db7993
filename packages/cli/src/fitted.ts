/** What `fit` says of its steps and its answer. */
import type { FitOptions, FitResult } from "@jumpcut/nbm";
import { columns, duration, scientific } from "./output.ts";
import { outputCells } from "./outputs.ts";
import { describeSummary } from "./summary.ts";

type FitSummary = FitResult["summary"];
type FitProgress = Parameters<NonNullable<FitOptions["onProgress"]>>[0];

export const NOT_DETERMINED = "not determined";

const STOPS = {
  converged: "converged",
  stalled: "NOT converged: no step helped",
  steps: "NOT converged: out of steps",
  signal: "interrupted",
};

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

export function describeStep(
  { step, values, misfit, tolerance }: FitProgress,
  seconds: number,
): string {
  const unknowns = Object.entries(values).map(([name, value]) => `${name} ${rounded(value, 5)}`);
  const state = [`misfit ${scientific(misfit)}`, `tolerance ${tolerance.toExponential()}`];
  return [`step ${step}`, ...unknowns, ...state, duration(seconds)].join(", ");
}

/** How the fit ended, and how well it matches, as the lines of a table. */
export function fitFacts(
  { fit }: FitSummary,
  { observations = [] }: FitOptions,
): [label: string, text: string][] {
  const { stop, steps, rmsResidual, reducedChiSquare } = fit;
  const count = observations.length.toLocaleString("en");
  const rows = {
    fit: `${STOPS[stop]}, after ${steps} ${steps === 1 ? "step" : "steps"}`,
    observations:
      rmsResidual === undefined ? undefined : `${count}, RMS residual ${scientific(rmsResidual)}`,
    "reduced χ²": reducedChiSquare?.toPrecision(3),
  };
  return Object.entries(rows).flatMap(([label, text]) => (text ? [[label, text]] : []));
}

/** An unknown's correlation with each of the others that has one. */
export function correlationText({ correlations }: FitSummary, name: string): string {
  return Object.entries(Object.hasOwn(correlations, name) ? correlations[name] : {})
    .filter(([other]) => other !== name)
    .map(([other, value]) => `${value.toFixed(Math.abs(value) > 0.99 ? 4 : 2)} with ${other}`)
    .join(", ");
}

/** The run at the fitted values, and below it the fit and its unknowns. */
export function describeFit(summary: FitSummary, options: FitOptions, folder: string): string {
  const rows = Object.entries(summary.unknowns).map(([name, unknown]) => {
    const { value, standardError, determined } = unknown;
    if (determined === false) return [name, NOT_DETERMINED, "", ""];
    if (standardError === Infinity) return [name, `${rounded(value, 3)}`, "not known", ""];
    const cells = outputCells({ value, estimatedError: standardError });
    return [name, ...cells, correlationText(summary, name)];
  });
  const head = [
    "unknown",
    "value",
    "standard error",
    rows.some((row) => row[3]) ? "correlation" : "",
  ];
  const tables = [fitFacts(summary, options), [head, ...rows]].map(columns);
  return [describeSummary(summary, folder), ...tables].join("\n\n");
}
