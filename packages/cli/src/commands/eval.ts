import { existsSync, realpathSync } from "node:fs";
import { InputError } from "@jumpcut/geometry";
import type { SolveResult } from "@jumpcut/nbm";
import {
  detailsOf,
  isFamily,
  isRun,
  readManifest,
  refuseRunFile,
  Sample,
  sampleAt,
  type View,
  writeAtomically,
} from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { describeMember, openMember } from "../family.ts";
import { type Assignments, jsonFlag, memberFlag, toPath } from "../flags.ts";
import { type PointList, readPointList } from "../input/point-list.ts";
import { displayName } from "../input/text-file.ts";
import { csvVector, printResult, writeAll } from "../output.ts";

interface Flags {
  points?: string;
  set?: Assignments;
  gradient?: boolean;
  out?: string;
  json?: boolean;
}

const ROWS_AT_ONCE = 16384;

/** Adds `jumpcut eval`. */
export function addEval(program: Command): void {
  program
    .command("eval")
    .description(
      "evaluate a run's solution at your own points; after solve --over, also its outputs at other parameters",
    )
    .argument("<run>", "a run folder")
    .option("--points <file>", "a table with columns x, y and (in 3D) z, or - for standard input")
    .option("--gradient", "add the columns ux, uy and (in 3D) uz")
    .option("-o, --out <file>", "write to this file rather than standard output", toPath)
    .addOption(memberFlag())
    .addOption(jsonFlag())
    .action(evaluate);
}

async function evaluate(folder: string, flags: Flags, command: Command): Promise<void> {
  if (flags.points === undefined) {
    const asksForField =
      flags.gradient || flags.out || !(isRun(folder) && readManifest(folder).over);
    if (asksForField) command.error("error: required option '--points <file>' not specified");
    return printMember(openMember(folder, flags.set), flags);
  }
  const out = flags.out === "-" ? undefined : flags.out;
  if (out) refuseInput(out, flags.points);
  const { view } = detailsOf(openMember(folder, flags.set));
  const axes = [..."xyz"].slice(0, view.dimension);
  const sample = locate(view, readPointList(flags.points, axes), flags.points);
  const names = [...axes, "u", ...(flags.gradient ? axes.map((axis) => `u${axis}`) : [])];
  const batches = rowsAt(view, sample, flags.gradient);
  const text = flags.json ? asJson(names, batches) : asCsv(names, batches);
  await (out ? writeAtomically(out, text) : writeAll(text));
}

function printMember(member: SolveResult, flags: Flags): void {
  if (!isFamily(member)) return;
  const { summary, warnings } = member;
  const result = { set: summary.family.member, outputs: summary.outputs, warnings };
  printResult(flags, result, describeMember(summary));
}

/** The output has only its own columns, so it must not take the place of the list or of a run. */
function refuseInput(out: string, points: string): void {
  refuseRunFile(out);
  if (![out, points].every(existsSync) || realpathSync(out) !== realpathSync(points)) return;
  throw new InputError(`${out} is the list of points, which would be lost. Choose another --out.`);
}

/** Finds each point's material, and refuses the whole list if one has none. */
function locate(view: View, { values, lines }: PointList, file: string): Sample {
  const found = sampleAt(view, values);
  if (found instanceof Sample) return found;
  const { first, count, message } = found;
  const others = count > 1 ? ` In all, ${count} of the ${lines.length} points are.` : "";
  throw new InputError(`${message}.${others}`, { file: displayName(file), line: lines[first] });
}

/** Batches of rows, each row as its numbers with commas between. They read back exactly. */
function* rowsAt(view: View, { points, regions }: Sample, gradient = false): Generator<string[]> {
  const cells = (list: Float64Array, row: number): string => csvVector(list, row, view.dimension);
  for (let start = 0; start < regions.length; start += ROWS_AT_ONCE) {
    const end = start + ROWS_AT_ONCE;
    const batch = new Sample(
      view,
      points.subarray(3 * start, 3 * end),
      regions.subarray(start, end),
    );
    const gradients = gradient ? batch.gradients() : undefined;
    yield Array.from(
      batch.values(),
      (u, row) => `${cells(batch.points, row)},${u}${gradients ? `,${cells(gradients, row)}` : ""}`,
    );
  }
}

function* asCsv(names: readonly string[], batches: Iterable<string[]>): Generator<string> {
  yield `${names.join(",")}\n`;
  for (const rows of batches) yield `${rows.join("\n")}\n`;
}

function* asJson(names: readonly string[], batches: Iterable<string[]>): Generator<string> {
  let lead = `{"columns":${JSON.stringify(names)},"rows":[\n`;
  for (const rows of batches) {
    yield `${lead}[${rows.join("],\n[")}]`;
    lead = ",\n";
  }
  yield "\n]}\n";
}
