import { InputError } from "@jumpcut/geometry";
import type { SolveResult } from "../result.ts";
import { type Summary, worstError } from "../summary.ts";
import type { Checkpoint } from "../training/checkpoint.ts";
import { digest, FORMAT, pack } from "./archive.node.ts";
import { firstDifference, type RunDescription } from "./description.ts";
import { node, writeAtomically } from "./files.node.ts";
import { holds, removeRun, replaceRun, runFile, tidyRun } from "./folder.node.ts";
import { type Manifest, type Parts, readPart } from "./reader.node.ts";
import { restoreSummary, storeSolution } from "./solution.ts";

/**
 * Writes a run folder. Killed at any moment, it leaves there either the old run, whole, or this one
 * as far as it was saved.
 */
export class RunWriter {
  private readonly manifest: Manifest;
  private begun?: Promise<void>;

  /** With `previous`, it continues that run, and refuses if the problem is another. */
  constructor(
    readonly folder: string,
    readonly description: RunDescription,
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

  /** Writes what this run solves, in the place of any old run. The first save does so too. */
  begin(): Promise<void> {
    return this.save({});
  }

  saveCheckpoint(checkpoint: Checkpoint): Promise<void> {
    return this.save({ checkpoint });
  }

  /** Saves the solution, and its summary and history once more for people and spreadsheets. */
  async saveSolution(solution: SolveResult): Promise<void> {
    await this.save({ solution: storeSolution(solution) });
    const summary = { format: FORMAT, ...solution.summary, warnings: solution.warnings };
    await writeAtomically(runFile(this.folder, "summary"), `${JSON.stringify(summary, null, 2)}\n`);
    const rows = Array.from(solution.history, (loss, index) => `${index + 1},${loss}\n`);
    await writeAtomically(runFile(this.folder, "history"), `step,loss\n${rows.join("")}`);
  }

  /** Whether this goes on with a finished run, whose answer is at least as good as that one. */
  holdsBetterThan({ summary }: SolveResult): boolean {
    const kept = this.previous && readPart(this.folder, this.previous, "solution");
    const errorOf = (of: Summary): number => worstError(of.estimatedError, of.outputs).error;
    return !!kept && errorOf(restoreSummary(kept)) <= errorOf(summary);
  }

  /** Takes back a run that failed before it saved anything, so that the next try needs no --force. */
  async discardIfEmpty(): Promise<void> {
    const { folder, begun, previous } = this;
    const saved = holds(folder, "checkpoint") || holds(folder, "solution");
    if (begun && !previous && !saved) await removeRun(folder);
  }

  private async save(parts: Partial<Parts>): Promise<void> {
    if (this.begun) return this.begun.then(() => this.writeParts(this.folder, parts));
    this.begun = this.writeFirst(parts);
    return this.begun;
  }

  private async writeFirst(parts: Partial<Parts>): Promise<void> {
    const { folder, manifest, description } = this;
    const write = async (place: string): Promise<void> => {
      await this.writeParts(place, { geometry: description.geometry, ...parts });
      const text = JSON.stringify({ ...manifest, checksum: digest(manifest) }, null, 2);
      await writeAtomically(runFile(place, "manifest"), `${text}\n`);
    };
    await tidyRun(folder);
    await (this.previous ? write(folder) : replaceRun(folder, write));
  }

  private async writeParts(place: string, parts: Partial<Parts>): Promise<void> {
    for (const part of ["geometry", "checkpoint", "solution"] as const) {
      if (!parts[part]) continue;
      const bytes = pack({ run: this.manifest.id, [part]: parts[part] });
      await writeAtomically(runFile(place, part), bytes);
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
