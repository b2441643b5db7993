import { existsSync, realpathSync } from "node:fs";
import { type Box, InputError } from "@jumpcut/geometry";
import type { Solution } from "@jumpcut/nbm";
import { firstOutside, openRun, refuseRunFile, writeAtomically } from "@jumpcut/nbm/internal";
import type { Command } from "commander";
import { jsonFlag, toPath } from "../flags.ts";
import { type PointList, readPointList } from "../input/point-list.ts";
import { displayName } from "../input/text-file.ts";
import { csvTriple, writeAll } from "../output.ts";

interface Flags {
  points: string;
  gradient?: boolean;
  out?: string;
  json?: boolean;
}

const ROWS_AT_ONCE = 16384;

/** Adds `jumpcut eval`. */
export function addEval(program: Command): void {
  program
    .command("eval")
    .description("evaluate a run's solution at your own points")
    .argument("<run>", "a run folder")
    .requiredOption("--points <file>", "a table with columns x, y and z, or - for standard input")
    .option("--gradient", "add the columns ux, uy and uz")
    .option("-o, --out <file>", "write to this file rather than standard output", toPath)
    .addOption(jsonFlag())
    .action(evaluate);
}

async function evaluate(folder: string, flags: Flags): Promise<void> {
  const out = flags.out === "-" ? undefined : flags.out;
  if (out) refuseInput(out, flags.points);
  const solution = openRun(folder);
  const list = readPointList(flags.points, ["x", "y", "z"]);
  refuseOutside(solution.box, list, flags.points);
  const names = ["x", "y", "z", "u", ...(flags.gradient ? ["ux", "uy", "uz"] : [])];
  const batches = rowsAt(solution, list.values, flags.gradient);
  const text = flags.json ? asJson(names, batches) : asCsv(names, batches);
  await (out ? writeAtomically(out, text) : writeAll(text));
}

/** The output has only its own columns, so it must not take the place of the list or of a run. */
function refuseInput(out: string, points: string): void {
  refuseRunFile(out);
  if (![out, points].every(existsSync) || realpathSync(out) !== realpathSync(points)) return;
  throw new InputError(`${out} is the list of points, which would be lost. Choose another --out.`);
}

function refuseOutside(box: Box, { values, lines }: PointList, file: string): void {
  const first = firstOutside(box, values);
  if (first < 0) return;
  const point = (row: number): Float64Array => values.subarray(3 * row, 3 * row + 3);
  const count = lines.filter((_, row) => firstOutside(box, point(row)) === 0).length;
  const domain = `(${box.min.join(", ")}) to (${box.max.join(", ")})`;
  const others = count > 1 ? ` In all, ${count} of the ${lines.length} points are.` : "";
  const message = `the point (${point(first).join(", ")}) is outside the domain, ${domain}.${others}`;
  throw new InputError(message, { file: displayName(file), line: lines[first] });
}

/** Batches of rows, each row as its numbers with commas between. They read back exactly. */
function* rowsAt(solution: Solution, points: Float64Array, gradient = false): Generator<string[]> {
  for (let start = 0; start < points.length; start += 3 * ROWS_AT_ONCE) {
    const batch = points.subarray(start, start + 3 * ROWS_AT_ONCE);
    const gradients = gradient ? solution.gradients(batch) : undefined;
    yield Array.from(
      solution.values(batch),
      (u, row) =>
        `${csvTriple(batch, row)},${u}${gradients ? `,${csvTriple(gradients, row)}` : ""}`,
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
