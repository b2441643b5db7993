import type { Summary } from "@jumpcut/nbm";
import { estimateCells, NO_DERIVATIVE, OUTPUT_HEAD, outputRow } from "./estimates.ts";
import { columns, duration, rowsOf, scientific } from "./output.ts";
import { folderRows } from "./run-folder.ts";

const STOPS: Partial<Record<NonNullable<Summary["stop"]>, string>> = {
  signal: "interrupted",
  memory: "at the memory limit",
  stalled: "refining no longer helped",
};

/** What `solve` prints: the run, and below it the outputs. */
export function describeSummary(summary: Summary, folder: string): string {
  const { method, steps, parameters, loss, estimatedError, error, toleranceMet, adapter } = summary;
  const { refinements, stop } = summary;
  const norms = ({ rmse, max, relativeL2 }: Summary["estimatedError"]): string =>
    `RMS ${scientific(rmse)}, max ${scientific(max)}, relative ${scientific(relativeL2)}`;
  const [unknowns, step, measure] =
    method === "grid" ? ["unknowns", "iterations", "residual"] : ["parameters", "steps", "loss"];
  const grids = refinements.length > 1 ? ` on ${refinements.length} grids` : "";
  const rows = {
    method: `${method}, ${parameters.toLocaleString("en")} ${unknowns}`,
    why: summary.reason,
    adapter,
    [step]: `${steps.toLocaleString("en")}${grids}`,
    time: duration(summary.seconds),
    [measure]: scientific(loss),
    "estimated error": norms(estimatedError),
    "true error": error && norms(error),
    tolerance: toleranceMet === undefined ? undefined : toleranceMet ? "met" : "NOT met",
    stopped: stop && STOPS[stop],
  };
  const run = columns([...rowsOf(rows), ...folderRows(folder)]);
  const outputs = Object.entries(summary.outputs).map(([name, output]) => outputRow(name, output));
  if (outputs.length === 0) return run;
  const derivatives = derivativeRows(summary);
  return [
    run,
    columns([OUTPUT_HEAD, ...outputs]),
    ...(derivatives.length > 0
      ? [columns([["output", "by", "derivative", "error"], ...derivatives])]
      : []),
  ].join("\n\n");
}

function derivativeRows({ outputs }: Summary): string[][] {
  return Object.entries(outputs).flatMap(([name, { derivatives = {} }]) =>
    Object.entries(derivatives).map(([parameter, derivative]) => [
      name,
      parameter,
      ...(derivative.exists === false ? [NO_DERIVATIVE, ""] : estimateCells(derivative)),
    ]),
  );
}
