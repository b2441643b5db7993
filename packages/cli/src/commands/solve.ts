import { basename } from "node:path";
import { joinMpi, type MpiJob } from "@jumpcut/autodiff";
import { InputError, type Problem, type SolveResult } from "@jumpcut/nbm";
import {
  type Checkpoint,
  checkResumable,
  describeRun,
  fixedSettings,
  isRun,
  type Manifest,
  type Over,
  parseOptions,
  problemOf,
  type ReadyProblem,
  type RunDescription,
  RunWriter,
  readManifest,
  readPart,
  readyFor,
  resumableRun,
  type Settings,
  type SolverOptions,
  selfContained,
  settingsFor,
  solvePrepared,
  withParameters,
} from "@jumpcut/nbm/internal";
import { type Command, Option } from "commander";
import { type Assignments, jsonFlag, overFlag, setFlag } from "../flags.ts";
import { loadProblem, type ProblemFile } from "../input/problem-file.ts";
import { Interrupted, Interrupts } from "../interrupt.ts";
import { say, shellWord } from "../output.ts";
import { ProgressDisplay, reached } from "../progress.ts";
import { startTogether } from "../ranks.ts";
import {
  defaultFolder,
  finishRun,
  forceFlag,
  outFlag,
  printRun,
  spareFinished,
  startIn,
} from "../run-folder.ts";
import { addSolverFlags, readSolverFlags } from "../solver-flags.ts";
import { describeSummary } from "../summary.ts";
import { solveOver } from "./solve-over.ts";

interface Flags {
  set?: Assignments;
  over?: Over;
  out?: string;
  force?: boolean;
  resume?: boolean;
  json?: boolean;
}

/** A problem from a file, or from the run that is to be resumed, which has it in stored form. */
type Source = ProblemFile & { readonly stored?: RunDescription };

/** A run that has passed every check, and is ready to solve. */
interface Plan {
  /** Only one process writes: under MPI, rank 0. */
  readonly run?: RunWriter;
  readonly job?: MpiJob;
  readonly prepared: ReadyProblem;
  readonly settings: Settings;
  readonly resume?: Checkpoint;
}

/** Adds `jumpcut solve`. */
export function addSolve(program: Command): void {
  const resume = new Option(
    "--resume",
    "go on with the run that is in the folder, from its checkpoint if it has one",
  );
  const command = program
    .command("solve")
    .description("solve a problem, and write a run folder with the solution and a report")
    .argument("<problem>", "a YAML or JSON file, a sample's name, or with --resume a run folder")
    .addOption(setFlag())
    .addOption(overFlag())
    .addOption(outFlag())
    .addOption(resume.conflicts("force"))
    .addOption(forceFlag())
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
  const over =
    flags.over ?? (flags.resume && isRun(folder) ? readManifest(folder).over : undefined);
  if (over && job) throw new InputError("--over runs in one process: start it without MPI");
  if (over) return file.locating(() => solveOver(file, folder, given, { ...flags, over }));
  const plan = await file.locating(() => planRun(file, folder, given, flags, job));
  const interrupts = new Interrupts(
    plan.settings.elements
      ? "Stopped before the first grid was solved, so there is no answer to keep."
      : `Stopped and saved. Go on with: jumpcut solve ${shellWord(folder)} --resume`,
  );
  try {
    const solution = await file.locating(() => carryOut(plan, file.name, interrupts));
    job?.leave(0);
    if (plan.run) {
      spareFinished(plan.run, solution, interrupts.signal);
      await finishRun(plan.run, solution);
      printRun(flags, solution, folder, describeSummary(solution.summary, folder));
    }
    refuseSuccess(solution, interrupts);
  } finally {
    interrupts.listen(false);
  }
}

/** A run that was cut short is kept whole, but a script must not take it for what it asked for. */
function refuseSuccess({ summary }: SolveResult, { signal }: Interrupts): void {
  const last = summary.refinements.at(-1);
  if (summary.stop !== "signal" || !last || !(signal.reason instanceof Interrupted)) return;
  const message = `Stopped, and kept the last grid that was finished: ${reached(last)}.`;
  throw new Interrupted(signal.reason.signal, message);
}

function problemInRun(folder: string): Source {
  const description = describeRun(folder, resumableRun(folder));
  const { solver = {}, ...problem } = problemOf(description);
  return {
    name: description.title,
    problem,
    solver,
    stored: description,
    locating: async (work) => work(),
  };
}

async function planRun(
  file: Source,
  folder: string,
  given: SolverOptions,
  flags: Flags,
  job?: MpiJob,
): Promise<Plan> {
  const { previous, options, set, replaces } = startIn(folder, given, flags);
  const problem = withParameters(file.problem, set);
  const chosen = settingsFor(problem, parseOptions(file.solver, options), job);
  if (previous) refuseOtherSettings(previous, problem, chosen);
  const resume = previous && readPart(folder, previous, "checkpoint");

  const prepared = readyFor(problem, chosen);
  const settings = job ? startTogether(job, chosen, resume) : chosen;
  if (job && job.rank > 0) return { job, prepared, settings, resume };
  const stored = file.stored
    ? { ...file.stored, problem: withParameters(file.stored.problem, set) }
    : selfContained({ ...problem, solver: file.solver }, prepared);
  const shapeFile = shapeFileOf(file.problem) ?? previous?.shapeFile;
  const description = { title: file.name, shapeFile, ...stored, options, set };
  const run = new RunWriter(folder, description, previous);

  if (!replaces) await run.begin();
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

function refuseOtherSettings(previous: Manifest, problem: Problem, settings: Settings): void {
  const before = settingsFor(problem, parseOptions(previous.problem.solver, previous.options));
  checkResumable({ version: 1, settings: fixedSettings(before) }, settings);
}

async function carryOut(
  { run, job, prepared, settings, resume }: Plan,
  title: string,
  interrupts: Interrupts,
): Promise<SolveResult> {
  const display = new ProgressDisplay(title);
  try {
    return await solvePrepared(prepared, settings, {
      resume,
      group: job,
      // The other ranks sit out a signal, until rank 0 has saved and ends the job.
      signal: run && interrupts.signal,
      onCheckpoint: run && ((checkpoint) => run.saveCheckpoint(checkpoint)),
      onProgress(progress) {
        // Cut elements pause throughout, training between its steps, and the nodal rows never.
        const trains = progress.stage === "solving" && settings.method !== "grid";
        interrupts.listen(trains || settings.elements !== undefined);
        display.update(progress);
      },
      onRefinement: (refinement, index) => display.refined(refinement, index),
    });
  } catch (error) {
    await run?.discardIfEmpty();
    throw error;
  } finally {
    display.clear();
  }
}
