import { basename } from "node:path";
import { joinMpi, type MpiJob } from "@jumpcut/autodiff";
import { InputError, type Problem, type SolveResult, type Summary } from "@jumpcut/nbm";
import {
  type Checkpoint,
  checkGridSize,
  checkResumable,
  checkRunFolder,
  describeRun,
  detachProblem,
  fixedSettings,
  isRun,
  type Manifest,
  type PreparedProblem,
  parseOptions,
  prepare,
  problemOf,
  RunWriter,
  readManifest,
  readPart,
  resolveSettings,
  runFile,
  type Settings,
  type SolverOptions,
  solvePrepared,
} from "@jumpcut/nbm/internal";
import { type Command, Option } from "commander";
import { jsonFlag } from "../flags.ts";
import { loadProblem, type ProblemFile } from "../input/problem-file.ts";
import { Interrupts } from "../interrupt.ts";
import { columns, duration, printResult, say, scientific, shellWord } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { startTogether } from "../ranks.ts";
import { defaultFolder, finishRun, outFlag } from "../run-folder.ts";
import { addSolverFlags, readSolverFlags } from "../solver-flags.ts";

interface Flags {
  out?: string;
  force?: boolean;
  resume?: boolean;
  json?: boolean;
}

/** A run that has passed every check, and is ready to train. */
interface Plan {
  /** Only one process writes: under MPI, rank 0. */
  readonly run?: RunWriter;
  readonly job?: MpiJob;
  readonly prepared: PreparedProblem;
  readonly settings: Settings;
  readonly resume?: Checkpoint;
}

/** Adds `jumpcut solve`. */
export function addSolve(program: Command): void {
  const resume = new Option("--resume", "go on from the run folder's checkpoint, with its options");
  const command = program
    .command("solve")
    .description("solve a problem, and write a run folder with the solution and a report")
    .argument("<problem>", "a sample, a YAML or JSON file, or with --resume a run folder")
    .addOption(outFlag())
    .addOption(resume.conflicts("force"))
    .option("--force", "replace the run that is in the folder")
    .addOption(jsonFlag())
    .action(solve);
  addSolverFlags(command);
}

async function solve(source: string, flags: Flags): Promise<void> {
  const given = readSolverFlags(flags);
  const fromRun = flags.resume && isRun(source);
  if (fromRun && flags.out) throw new InputError(`${source} resumes in place: leave out --out`);
  const file = fromRun ? problemInRun(source) : loadProblem(source);
  const folder = fromRun ? source : (flags.out ?? defaultFolder(file.name));
  const job = await joinMpi();
  const { run, solution } = await file.locating(async () => {
    const plan = await planRun(file, folder, given, flags, job);
    return { run: plan.run, solution: await train(plan, file.name, folder) };
  });
  job?.leave(0);
  if (!run) return;
  await finishRun(run, solution);
  const { summary, warnings } = solution;
  const report = runFile(folder, "report");
  printResult(flags, { ...summary, warnings, folder, report }, describe(summary, folder));
}

function problemInRun(folder: string): ProblemFile {
  const description = describeRun(folder);
  if (description.geometry && "molecule" in description.geometry) {
    throw new InputError(`${folder} holds a solvation, which cannot be resumed: run solvate again`);
  }
  const { solver = {}, ...problem } = problemOf(description);
  return { name: description.title, problem, solver, locating: async (work) => work() };
}

async function planRun(
  file: ProblemFile,
  folder: string,
  given: SolverOptions,
  flags: Flags,
  job?: MpiJob,
): Promise<Plan> {
  const occupied = checkRunFolder(folder, Boolean(flags.force || flags.resume));
  const previous = occupied && flags.resume ? readManifest(folder) : undefined;
  const options = parseOptions(previous?.options, given);
  const chosen = resolveSettings(parseOptions(file.solver, options));
  if (previous) refuseOtherSettings(previous, chosen);
  const resume = previous && readPart(folder, previous, "checkpoint");

  checkGridSize(file.problem, chosen);
  const prepared = prepare(file.problem);
  const settings = job ? startTogether(job, chosen, resume) : chosen;
  if (job && job.rank > 0) return { job, prepared, settings, resume };
  const stored = detachProblem({ ...file.problem, solver: file.solver }, prepared.equation);
  const shapeFile = shapeFileOf(file.problem) ?? previous?.shapeFile;
  const run = new RunWriter(folder, { title: file.name, shapeFile, ...stored, options }, previous);
  // An old run stays until the new one has something to save, in case the new one fails first.
  if (!occupied || previous) await run.begin();
  if (resume) say(`Resuming ${folder} from step ${resume.history.length}.`);
  else if (flags.resume) say(`${folder} has no checkpoint, so the run starts from the beginning.`);
  return { run, job, prepared, settings, resume };
}

/** Without its folder, which means nothing once the run has moved. */
function shapeFileOf(problem: Problem): string | undefined {
  const { mesh, sdf } = Object(problem.interface);
  const path: unknown = mesh ?? sdf;
  return typeof path === "string" ? basename(path) : undefined;
}

function refuseOtherSettings({ problem, options }: Manifest, settings: Settings): void {
  const before = resolveSettings(parseOptions(problem.solver, options));
  checkResumable({ version: 1, settings: fixedSettings(before) }, settings);
}

async function train(
  { run, job, prepared, settings, resume }: Plan,
  title: string,
  folder: string,
): Promise<SolveResult> {
  const display = new ProgressDisplay(title);
  const command = `jumpcut solve ${shellWord(folder)} --resume`;
  const interrupts = new Interrupts(`Stopped and saved. Go on with: ${command}`);
  try {
    return await solvePrepared(prepared, settings, {
      resume,
      group: job,
      // The other ranks sit out a signal, until rank 0 has saved and ends the job.
      signal: run && interrupts.signal,
      onCheckpoint: run && ((checkpoint) => run.saveCheckpoint(checkpoint)),
      onProgress(progress) {
        interrupts.listen(progress.stage === "solving" && settings.method !== "grid");
        display.update(progress);
      },
    });
  } catch (error) {
    run?.discardIfEmpty();
    throw error;
  } finally {
    interrupts.listen(false);
    display.clear();
  }
}

function describe(summary: Summary, folder: string): string {
  const { method, steps, parameters, loss, estimatedError, error, toleranceMet, adapter } = summary;
  const norms = ({ rmse, max, relativeL2 }: Summary["estimatedError"]): string =>
    `RMS ${scientific(rmse)}, max ${scientific(max)}, relative ${scientific(relativeL2)}`;
  const [unknowns, step, measure] =
    method === "grid" ? ["unknowns", "iterations", "residual"] : ["parameters", "steps", "loss"];
  const rows = {
    method: `${method}, ${parameters.toLocaleString("en")} ${unknowns}`,
    adapter,
    [step]: steps.toLocaleString("en"),
    time: duration(summary.seconds),
    [measure]: scientific(loss),
    "estimated error": norms(estimatedError),
    "true error": error && norms(error),
    tolerance: toleranceMet === undefined ? undefined : toleranceMet ? "met" : "NOT met",
    "run folder": folder,
    report: runFile(folder, "report"),
  };
  return columns(Object.entries(rows).flatMap(([name, text]) => (text ? [[name, text]] : [])));
}
