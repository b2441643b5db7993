import { InputError } from "@jumpcut/geometry";
import type { SolveResult } from "../result.ts";
import type { Checkpoint } from "../training/checkpoint.ts";
import { digest, FORMAT, pack } from "./archive.node.ts";
import { firstDifference, type RunDescription } from "./description.ts";
import { explainWriteFailure, makeFolder, node, writeAtomically } from "./files.node.ts";
import { isRun, type Manifest, RUN_FILES, runFile } from "./reader.node.ts";
import { storeSolution } from "./solution.ts";

const NAMES: readonly string[] = Object.values(RUN_FILES);

/** A file that a killed process left half written. */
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
  const taken = entriesOf(folder).find((name) => NAMES.includes(name));
  if (!taken) return false;
  if (!isOurs(folder)) {
    const cause = `${folder} holds a ${taken} that is not part of a jumpcut run`;
    throw new InputError(`${cause}, and not even --force replaces it. Choose another --out.`);
  }
  if (force) return true;
  const choices = `${canResume ? "Continue it with --resume, replace" : "Replace"} it with --force, or choose another --out.`;
  throw new InputError(`${folder} already holds a run. ${choices}`);
}

/** Refuses to let other output replace one of a run's own files. */
export function refuseRunFile(path: string): void {
  const { basename, dirname } = node("path");
  if (!NAMES.includes(basename(path)) || !isRun(dirname(path))) return;
  throw new InputError(`${path} is one of a run's own files. Choose another name.`);
}

/** Writes a run folder such that, killed at any moment, it leaves a run that can be resumed. */
export class RunWriter {
  private readonly manifest: Manifest;
  private begun?: Promise<void>;

  /** With `previous`, it continues that run, and refuses if the problem is another. */
  constructor(
    readonly folder: string,
    readonly description: RunDescription & Pick<Manifest, "study">,
    private readonly previous?: Manifest,
  ) {
    const { title, problem, options, set, over, shapeFile, study, geometry } = description;
    const id = previous?.id ?? node("crypto").randomUUID();
    const manifest = { kind: "jumpcutRun", format: FORMAT, id, title, problem, options, set };
    // The checksum must be that of what a reader will parse.
    this.manifest = JSON.parse(
      JSON.stringify({
        ...manifest,
        over,
        shapeFile,
        study,
        geometry: geometry && digest(geometry),
      }),
    );
    if (previous) this.refuseChange(previous);
  }

  /** Clears away an old run, and writes what this one solves. The first save calls it too. */
  begin(): Promise<void> {
    this.begun ??= this.writeDescription();
    return this.begun;
  }

  async saveCheckpoint(checkpoint: Checkpoint): Promise<void> {
    await this.begin();
    await this.write("checkpoint", checkpoint);
  }

  /** Saves the solution, and its summary and history once more for people and spreadsheets. */
  async saveSolution(solution: SolveResult): Promise<void> {
    await this.begin();
    await this.write("solution", storeSolution(solution));
    const summary = { format: FORMAT, ...solution.summary, warnings: solution.warnings };
    await writeAtomically(runFile(this.folder, "summary"), `${JSON.stringify(summary, null, 2)}\n`);
    const rows = Array.from(solution.history, (loss, index) => `${index + 1},${loss}\n`);
    await writeAtomically(runFile(this.folder, "history"), `step,loss\n${rows.join("")}`);
  }

  /** Takes back a run that failed before it saved anything, so that the next try needs no --force. */
  discardIfEmpty(): void {
    const entries = entriesOf(this.folder);
    const saved = entries.includes(RUN_FILES.checkpoint) || entries.includes(RUN_FILES.solution);
    if (this.begun && !this.previous && !saved) this.remove((name) => NAMES.includes(name));
  }

  private async writeDescription(): Promise<void> {
    const { folder, manifest, description } = this;
    makeFolder(folder);
    this.remove(isPartial);
    // The old manifest stays until the new one takes its place, so the folder is a run throughout.
    if (!this.previous) this.remove((name) => NAMES.includes(name) && name !== RUN_FILES.manifest);
    const text = JSON.stringify({ ...manifest, checksum: digest(manifest) }, null, 2);
    await writeAtomically(runFile(folder, "manifest"), `${text}\n`);
    if (description.geometry) await this.write("geometry", description.geometry);
  }

  private write(part: "geometry" | "checkpoint" | "solution", value: object): Promise<void> {
    const bytes = pack({ run: this.manifest.id, [part]: value });
    return writeAtomically(runFile(this.folder, part), bytes);
  }

  private remove(chosen: (name: string) => boolean): void {
    for (const name of entriesOf(this.folder).filter(chosen)) {
      node("fs").rmSync(node("path").join(this.folder, name), { force: true });
    }
  }

  private refuseChange(previous: Manifest): void {
    const [before, now] = [previous, this.manifest].map(({ problem, geometry, over }) => ({
      ...problem,
      over,
      ...(geometry && { [problem.regions ? "regions.shape" : "interface"]: geometry }),
      solver: undefined,
    }));
    const key = firstDifference(before, now)?.replace(/\.\d+$/, "");
    if (key === undefined) return;
    const cause = `cannot resume: the problem has changed since ${this.folder} began, in ${key}`;
    throw new InputError(`${cause}. Put it back, or start again with --force.`, { key });
  }
}
