import type { Family, SolveResult } from "@jumpcut/nbm";
import { isFamily, openRun, valuesText } from "@jumpcut/nbm/internal";
import { estimateCells, OUTPUT_HEAD, outputRow } from "./estimates.ts";
import type { Assignments } from "./flags.ts";
import { columns, duration, scientific, warn } from "./output.ts";
import { folderRows } from "./run-folder.ts";

/** Opens a run. Whoever reads a member of a family hears again what was wrong with the family. */
export function openMember(folder: string, set?: Assignments): SolveResult {
  const result = openRun(folder, set);
  if (isFamily(result)) for (const warning of result.warnings) warn(warning);
  return result;
}

/** What `solve --over` prints: the family, and below it one member's outputs. */
export function describeFamily(summary: Family["summary"], folder: string): string {
  const { family, estimatedError, reason = "", seconds, toleranceMet } = summary;
  const ranges = Object.entries(family.over).map(
    ([name, { low, high, logarithmic }]) =>
      `${name} from ${low} to ${high}${logarithmic ? " (logarithmic)" : ""}`,
  );
  const run = columns([
    ["family", ranges.join(", ")],
    ["form", reason],
    ["grid solves", `${family.trained} to fit, and ${family.checked} unseen to check`],
    ["time", duration(seconds)],
    ["worst error", `relative ${scientific(family.worstError)}, of the field and the outputs`],
    [
      "worst field",
      `relative ${scientific(estimatedError.relativeL2)}, with ${valuesText(family.worstAt)}`,
    ],
    ["tolerance", toleranceMet ? "met" : "NOT met"],
    ...folderRows(folder),
  ]);
  if (Object.keys(summary.outputs).length === 0) return run;
  return `${run}\n\n${describeMember(summary)}`;
}

/** A member's outputs, each followed by its derivatives. */
export function describeMember({ family, outputs }: Family["summary"]): string {
  const rows = Object.entries(outputs).flatMap(([name, output]) => [
    outputRow(name, output),
    ...Object.entries(output.derivatives).map(([by, own]) => [
      `  by ${by}`,
      ...estimateCells(own),
      "",
    ]),
  ]);
  const table = columns([OUTPUT_HEAD, ...rows]);
  return `With ${valuesText(family.member)}:\n${table}`;
}
