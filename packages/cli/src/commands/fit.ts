import { type FitOptions, type FitResult, fit, InputError } from "@jumpcut/nbm";
import {
  checkRunFolder,
  detailsOf,
  dimensionOf,
  optionsSchema,
  parseProblem,
  RunWriter,
  selfContained,
  withParameters,
} from "@jumpcut/nbm/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import { describeFit, describeStep } from "../fitted.ts";
import { type Assignments, jsonFlag, setFlag, toNumber, toPairs, toPath } from "../flags.ts";
import { readObservations } from "../input/observations.ts";
import { loadProblem, type ProblemFile } from "../input/problem-file.ts";
import { Interrupted, Interrupts } from "../interrupt.ts";
import { say, shellWord } from "../output.ts";
import { fitData } from "../report/fit.ts";
import { defaultFolder, finishRun, forceFlag, outFlag, printRun } from "../run-folder.ts";
import { addSolverFlags, readSolverFlags } from "../solver-flags.ts";

interface Flags {
  unknowns: string[];
  observations?: string;
  target?: Assignments;
  set?: Assignments;
  out?: string;
  force?: boolean;
  json?: boolean;
}

/** The solver's flags that a fit takes, and what they mean for it. */
const SOLVER_FLAGS: Record<string, string> = {
  tolerance:
    "the relative error of the last solves (default: 1e-3, or less where that narrows the standard errors)",
  memory: "the most that the grid may take, in GB or as 500MB (default: 4)",
  threads: "CPU threads (default: all cores)",
};

const toTargets = toPairs({
  pattern: /^\s*([^=]*[^=\s])\s*=([^=]*)$/,
  form: "OUTPUT=NUMBER, as in hottest=70",
  twice: "has two targets",
  read: toNumber,
});

/** Adds `jumpcut fit`. */
export function addFit(program: Command): void {
  const unknowns = new Option("--unknowns <names>", "the parameters to find, as in radius,depth");
  const command = program
    .command("fit")
    .description("find the parameters that match measurements or targets, and solve with them")
    .argument("<problem>", "a YAML or JSON file, or a sample's name")
    .addOption(unknowns.argParser(toNames).makeOptionMandatory())
    .option(
      "--observations <file>",
      "a table of measurements, or - for standard input: x, y, (in 3D) z, u, and optionally its standard deviation, sigma",
      toPath,
    )
    .option(
      "--target <output=value>",
      "the value that an output should have, as in hottest=70; it may be repeated",
      toTargets,
    )
    .addOption(setFlag())
    .addOption(outFlag("runs/NAME-fit"))
    .addOption(forceFlag())
    .addOption(jsonFlag())
    .action(fitProblem);
  addSolverFlags(
    command,
    Object.keys(optionsSchema.shape).filter((name) => !(name in SOLVER_FLAGS)),
  );
  for (const option of command.options)
    option.description = SOLVER_FLAGS[option.name()] ?? option.description;
}

function toNames(text: string, earlier: string[] = []): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.includes("")) throw new InvalidArgumentError("It must be names, as in radius,depth.");
  return [...earlier, ...names];
}

async function fitProblem(source: string, flags: Flags): Promise<void> {
  const { unknowns, observations: path, target: targets, set, ...rest } = flags;
  if (source === "-" && path === "-")
    throw new InputError("the problem and the observations cannot both come from standard input");
  const { tolerance, memory, threads } = readSolverFlags(rest);
  const file = loadProblem(source);
  const folder = flags.out ?? defaultFolder(`${file.name}-fit`);
  checkRunFolder(folder, Boolean(flags.force), false);
  const dimension = await file.locating(() => dimensionOf(parseProblem(file.problem)));
  const observations = path === undefined ? undefined : readObservations(path, dimension);

  const started = performance.now();
  const interrupts = new Interrupts("Stopped before the first solve, so there is nothing to keep.");
  const options: FitOptions = {
    ...{ unknowns, observations: observations?.rows, targets, set, tolerance, memory, threads },
    signal: interrupts.signal,
    onProgress: (progress) =>
      say(`${file.name}: ${describeStep(progress, (performance.now() - started) / 1000)}`),
  };
  const work = (): Promise<FitResult> => fit({ ...file.problem, solver: file.solver }, options);
  interrupts.listen(true);
  try {
    const result = await file.locating(() => observations?.locating(work) ?? work());
    const values = await save(folder, file, options, result);
    const { summary } = result;
    printRun(flags, result, folder, describeFit(summary, options, folder));
    if (summary.fit.stop === "signal") throw stopped(interrupts.signal.reason, values);
  } finally {
    interrupts.listen(false);
  }
}

/** Writes the run as `solve --set` would at the fitted values, and returns those. */
async function save(
  folder: string,
  { name, problem }: ProblemFile,
  options: FitOptions,
  result: FitResult,
): Promise<Assignments> {
  const found = Object.entries(result.unknowns).map(([key, { value }]) => [key, value]);
  const set = { ...options.set, ...Object.fromEntries(found) };
  const run = new RunWriter(folder, {
    title: name,
    study: "fit",
    ...selfContained(withParameters(problem, set), detailsOf(result).problem),
    options: { method: "grid", tolerance: result.summary.fit.tolerance },
    set,
  });
  await finishRun(run, result, { fit: fitData(result, options) });
  return set;
}

/** A fit that was cut short is kept whole, but a script must not take it for a finished one. */
function stopped({ signal }: Interrupted, values: Assignments): Interrupted {
  const set = Object.entries(values).map(([name, value]) => `${name}=${value}`);
  const advice = `Go on from them with: --set ${shellWord(set.join(","))} --force`;
  return new Interrupted(signal, `Stopped, and kept the best values so far. ${advice}`);
}
