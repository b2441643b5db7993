import { join } from "node:path";
import type { SolveResult } from "@jumpcut/nbm";
import { type RunWriter, runFile } from "@jumpcut/nbm/internal";
import { Option } from "commander";
import { toPath } from "./flags.ts";
import { Interrupted } from "./interrupt.ts";
import { warn } from "./output.ts";
import { type ReportStyle, writeReport } from "./report/report.ts";

/** The `--out` flag of a command that writes a run folder. */
export function outFlag(): Option {
  return new Option("-o, --out <folder>", "the run folder to write (default: runs/NAME)").argParser(
    toPath,
  );
}

/** Where a run goes when there is no `--out`. */
export function defaultFolder(name: string): string {
  return join("runs", name);
}

/** A finished run that was resumed, and then stopped, keeps its answer unless it has a better one. */
export function spareFinished(run: RunWriter, solution: SolveResult, stop: AbortSignal): void {
  if (!(stop.reason instanceof Interrupted) || !run.holdsBetterThan(solution)) return;
  throw new Interrupted(stop.reason.signal, `Stopped, and kept the answer that ${run.folder} had.`);
}

/** Saves the solution, then its report unless the style is false, and repeats the solver's warnings. */
export async function finishRun(
  run: RunWriter,
  solution: SolveResult,
  style?: ReportStyle | false,
): Promise<void> {
  await run.saveSolution(solution);
  if (style !== false) await report(run, solution, style);
  for (const warning of solution.warnings) warn(warning);
}

async function report(run: RunWriter, solution: SolveResult, style?: ReportStyle): Promise<void> {
  const { description, folder } = run;
  const { title, shapeFile } = description;
  // A mesh that was stored as its level set has only its name left to show.
  const problem = { ...(shapeFile && { interface: shapeFile }), ...description.problem };
  const input = { title, problem, solution, style };
  // The answer is safe by now, and a picture that fails must not hide it.
  await writeReport(runFile(folder, "report"), input).catch((error: Error) =>
    warn(`the solution is saved, but its report is not: ${error.message}`),
  );
}
