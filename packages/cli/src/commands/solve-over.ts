import type { Family } from "@jumpcut/nbm";
import {
  type FamilyPlan,
  type Over,
  planFamily,
  type RunDescription,
  RunWriter,
  type SolverOptions,
  selfContained,
  solveFamily,
} from "@jumpcut/nbm/internal";
import { describeFamily } from "../family.ts";
import type { Assignments } from "../flags.ts";
import type { ProblemFile } from "../input/problem-file.ts";
import { Interrupted, Interrupts } from "../interrupt.ts";
import { say } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { finishRun, printRun, spareFinished, startIn } from "../run-folder.ts";

interface Flags {
  over: Over;
  set?: Assignments;
  force?: boolean;
  resume?: boolean;
  json?: boolean;
}

/** `jumpcut solve --over`. A family has no checkpoints: resumed, it starts again. */
export async function solveOver(
  file: ProblemFile & { readonly stored?: RunDescription },
  folder: string,
  given: SolverOptions,
  flags: Flags,
): Promise<void> {
  const { previous, options, set, replaces } = startIn(folder, given, flags);
  const problem = { ...file.problem, solver: file.solver };
  const plan = planFamily(problem, flags.over, set, options);

  const stored = file.stored ?? selfContained(problem, plan.posed);
  const { parameters } = plan.problem;
  const description = { ...stored, problem: { ...stored.problem, parameters }, options, set };
  const run = new RunWriter(
    folder,
    { title: file.name, ...description, over: flags.over },
    previous,
  );
  if (!replaces) await run.begin();
  if (flags.resume) say(`${folder} has no checkpoint, so the run starts from the beginning.`);

  const interrupts = new Interrupts(
    "Stopped before the first check, so there is no family to keep.",
  );
  const family = await carryOut(plan, run, interrupts);
  spareFinished(run, family, interrupts.signal);
  await finishRun(run, family);
  printRun(flags, family, folder, describeFamily(family.summary, folder));
  const { reason } = interrupts.signal;
  if (reason instanceof Interrupted)
    throw new Interrupted(reason.signal, "Stopped, and kept the best fit that had been checked.");
}

async function carryOut(plan: FamilyPlan, run: RunWriter, interrupts: Interrupts): Promise<Family> {
  const display = new ProgressDisplay(run.description.title);
  interrupts.listen(true);
  try {
    return await solveFamily(plan, {
      signal: interrupts.signal,
      onNews: (news) => display.tell(news),
      onProgress: (progress) => display.update(progress),
    });
  } catch (error) {
    await run.discardIfEmpty();
    throw error;
  } finally {
    interrupts.listen(false);
    display.clear();
  }
}
