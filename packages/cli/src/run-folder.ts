import { join } from "node:path";
import type { SolveResult } from "@jumpcut/nbm";
import {
  checkRunFolder,
  type Manifest,
  parseOptions,
  type RunWriter,
  resumableRun,
  runFile,
  type SolverOptions,
} from "@jumpcut/nbm/internal";
import { Option } from "commander";
import { type Assignments, toPath } from "./flags.ts";
import { Interrupted } from "./interrupt.ts";
import { printResult, warn } from "./output.ts";
import { type ReportStyle, writeReport } from "./report/report.ts";

/** The `--out` flag of a command that writes a run folder. */
export function outFlag(usual = "runs/NAME"): Option {
  const help = `the run folder to write (default: ${usual})`;
  return new Option("-o, --out <folder>", help).argParser(toPath);
}

/** Its `--force` flag. */
export function forceFlag(): Option {
  return new Option("--force", "replace the run that is in the folder");
}

/** Where a run goes when there is no `--out`. */
export function defaultFolder(name: string): string {
  return join("runs", name);
}

/** Where a run's results are, as the last rows of its table. */
export function folderRows(folder: string): string[][] {
  return [
    ["run folder", folder],
    ["report", runFile(folder, "report")],
  ];
}

/** Prints the text, or with `--json` the summary and where the run is. */
export function printRun(
  flags: { json?: boolean },
  { summary, warnings }: SolveResult,
  folder: string,
  text: string,
): void {
  printResult(flags, { ...summary, warnings, folder, report: runFile(folder, "report") }, text);
}

/** What `solve` starts from. When a run is resumed, the flags go over its own options and values. */
interface Start {
  readonly previous?: Manifest;
  readonly options: SolverOptions;
  readonly set?: Assignments;
  /** An old run stays until the new one has something to save, in case the new one fails first. */
  readonly replaces: boolean;
}

export function startIn(
  folder: string,
  given: SolverOptions,
  flags: { set?: Assignments; force?: boolean; resume?: boolean },
): Start {
  const occupied = checkRunFolder(folder, Boolean(flags.force || flags.resume));
  const previous = occupied && flags.resume ? resumableRun(folder) : undefined;
  return {
    previous,
    options: parseOptions(previous?.options, given),
    set: (previous?.set ?? flags.set) && { ...previous?.set, ...flags.set },
    replaces: occupied && !previous,
  };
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
