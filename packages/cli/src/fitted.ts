/** What `fit` says of its steps and its answer. */
import type { FitOptions, FitResult } from "@jumpcut/nbm";
import { estimateCells } from "./estimates.ts";
import { columns, counted, duration, rounded, rowsOf, scientific } from "./output.ts";
import { describeSummary } from "./summary.ts";

type FitSummary = FitResult["summary"];
type FitProgress = Parameters<NonNullable<FitOptions["onProgress"]>>[0];

const STOPS = {
  converged: "converged",
  stalled: "NOT converged: no step helped",
  steps: "NOT converged: out of steps",
  signal: "interrupted",
};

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
  return rowsOf({
    fit: `${STOPS[stop]}, after ${counted(steps, "step")}`,
    observations:
      rmsResidual === undefined ? undefined : `${count}, RMS residual ${scientific(rmsResidual)}`,
    "reduced χ²": reducedChiSquare?.toPrecision(3),
  });
}

/** An unknown's correlation with each of the others that has one. */
function correlationText({ correlations }: FitSummary, name: string): string {
  return Object.entries(Object.hasOwn(correlations, name) ? correlations[name] : {})
    .filter(([other]) => other !== name)
    .map(([other, value]) => `${value.toFixed(Math.abs(value) > 0.99 ? 4 : 2)} with ${other}`)
    .join(", ");
}

/** A head, and then for each unknown its name, value, standard error and correlations. */
export function unknownTable(summary: FitSummary): string[][] {
  const rows = Object.entries(summary.unknowns).map(([name, unknown]) => {
    const { value, standardError, determined } = unknown;
    if (determined === false) return [name, "not determined", "", ""];
    const cells = estimateCells({ value, estimatedError: standardError });
    return [name, ...cells, standardError === Infinity ? "" : correlationText(summary, name)];
  });
  const correlation = rows.some((row) => row[3]) ? "correlation" : "";
  return [["unknown", "value", "standard error", correlation], ...rows];
}

/** The run at the fitted values, and below it the fit and its unknowns. */
export function describeFit(summary: FitSummary, options: FitOptions, folder: string): string {
  const tables = [fitFacts(summary, options), unknownTable(summary)].map(columns);
  return [describeSummary(summary, folder), ...tables].join("\n\n");
}
