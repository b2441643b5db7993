// The files of a run folder, and how one run takes the place of another.
//
// A run is several files, and no system call replaces several at once. So a new run is first written
// to a folder within the old one, with run.json last. From that moment readers look there, until
// its files also stand in their places and the inner folder is gone.

import { InputError } from "@jumpcut/geometry";
import { explainWriteFailure, makeFolder, node, remove, writeAtomically } from "./files.node.ts";

/** Every file that a run folder may hold. Nothing else in it is ever touched. */
export const RUN_FILES = {
  manifest: "run.json",
  geometry: "geometry.safetensors",
  checkpoint: "checkpoint.safetensors",
  solution: "solution.safetensors",
  summary: "summary.json",
  history: "history.csv",
  report: "report.html",
} as const;

type RunFile = keyof typeof RUN_FILES;

const NAMES: readonly string[] = Object.values(RUN_FILES);

/** The path of one of a run's files. */
export function runFile(folder: string, file: RunFile): string {
  return node("path").join(folder, RUN_FILES[file]);
}

export function holds(folder: string, file: RunFile): boolean {
  return node("fs").existsSync(runFile(folder, file));
}

function incomingOf(folder: string): string {
  return node("path").join(folder, ".jumpcut-incoming");
}

/** Where a run's files are to be read: in its folder, unless it was killed while moving in. */
export function homeOf(folder: string): string {
  return holds(incomingOf(folder), "manifest") ? incomingOf(folder) : folder;
}

/** Whether a folder holds a run, finished or not. */
export function isRun(folder: string): boolean {
  return holds(homeOf(folder), "manifest");
}

/** Puts the run that `write` makes in the place of any other. It must write run.json last. */
export async function replaceRun(
  folder: string,
  write: (place: string) => Promise<void>,
): Promise<void> {
  makeFolder(incomingOf(folder));
  try {
    await write(incomingOf(folder));
  } finally {
    await tidyRun(folder);
  }
}

/** Finishes moving a whole run in, and clears away all that was left half written. */
export async function tidyRun(folder: string): Promise<void> {
  const { join } = node("path");
  const incoming = incomingOf(folder);
  if (homeOf(folder) === incoming) {
    await removeRun(folder);
    for (const name of entriesOf(incoming).filter((name) => NAMES.includes(name))) {
      await copy(join(incoming, name), join(folder, name));
    }
    await remove(runFile(incoming, "manifest"));
  }
  await remove(incoming, { recursive: true });
  for (const name of entriesOf(folder).filter(isPartial)) await remove(join(folder, name));
}

/** Removes a run's own files. run.json goes last, since it shows that the others are ours. */
export async function removeRun(folder: string): Promise<void> {
  for (const name of NAMES.toReversed()) await remove(node("path").join(folder, name));
}

/** A second name for the same data costs nothing, but not every file system has them. */
async function copy(from: string, to: string): Promise<void> {
  const fs = node("fs");
  await fs.promises.link(from, to).catch(() => writeAtomically(to, fs.readFileSync(from)));
}

function isPartial(name: string): boolean {
  return NAMES.includes(/^(.*)\.\d+\.partial$/.exec(name)?.[1] ?? "");
}

function entriesOf(folder: string): string[] {
  try {
    return node("fs").readdirSync(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return [];
    throw explainWriteFailure(error, folder);
  }
}

/** Any of three files proves a folder ours, so that a damaged run can still be replaced. */
function isOurs(folder: string): boolean {
  const fs = node("fs");
  return (["manifest", "checkpoint", "solution"] as const).some((part) => {
    const file = runFile(folder, part);
    const isFile = fs.statSync(file, { throwIfNoEntry: false })?.isFile();
    return isFile && fs.readFileSync(file).includes('"jumpcutRun"');
  });
}

/**
 * Refuses a folder in which a new run would replace an old one without `force`, or would replace
 * anyone else's file at all. Returns whether there is an old run.
 */
export function checkRunFolder(folder: string, force: boolean, canResume = true): boolean {
  const home = homeOf(folder);
  const taken = entriesOf(home).find((name) => NAMES.includes(name));
  if (!taken) return false;
  if (!isOurs(home)) {
    const cause = `${folder} holds a ${taken} that is not part of a jumpcut run`;
    throw new InputError(`${cause}, and not even --force replaces it. Choose another --out.`);
  }
  if (force) return true;
  const replace = canResume ? "Continue it with --resume, replace" : "Replace";
  const choices = `${replace} it with --force, or choose another --out.`;
  throw new InputError(`${folder} already holds a run. ${choices}`);
}

/** Refuses to let other output replace one of a run's own files. */
export function refuseRunFile(path: string): void {
  const { basename, dirname } = node("path");
  if (!NAMES.includes(basename(path)) || !isRun(dirname(path))) return;
  throw new InputError(`${path} is one of a run's own files. Choose another name.`);
}
