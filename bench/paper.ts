// Reruns the paper's tables, cheapest row first. A row with a result in bench/results is skipped.
//   npx tsx bench/paper.ts [NAME-PREFIX…] [--threads N] [--minutes 15] [--again] [--list] [--publish]
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { ROWS, type Row } from "./paper/rows.ts";
import type { Measured } from "./paper/run.ts";
import { isolated } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";
import { rounded } from "./training/steps.ts";

const { values: flags, positionals: prefixes } = parseArgs({
  allowPositionals: true,
  options: {
    threads: { type: "string", default: String(availableParallelism()) },
    minutes: { type: "string", default: "15" },
    again: { type: "boolean" },
    list: { type: "boolean" },
    publish: { type: "boolean" },
  },
});

const FOLDER = new URL("results/paper/", import.meta.url);
const fileOf = ({ name }: Row): URL => new URL(`${name}.json`, FOLDER);

function resultOf(row: Row | undefined): Measured | undefined {
  return row && existsSync(fileOf(row)) ? JSON.parse(readFileSync(fileOf(row), "utf8")) : undefined;
}

function chosenRows(): Row[] {
  // A whole name means that row alone, though it may also start others.
  const named = (prefix: string): Row[] => {
    const exact = ROWS.filter(({ name }) => name === prefix);
    const rows = exact.length > 0 ? exact : ROWS.filter(({ name }) => name.startsWith(prefix));
    if (rows.length === 0) throw new Error(`no row starts with "${prefix}"; --list shows them`);
    return rows;
  };
  return [...new Set(prefixes.length > 0 ? prefixes.flatMap(named) : ROWS)].sort(
    (a, b) => a.cost - b.cost,
  );
}

/** Ours, and in brackets the paper's. */
function beside(
  ours: number | undefined,
  theirs: number | undefined,
  show: (value: number) => string,
): string {
  return `${ours === undefined ? "–" : show(ours)}${theirs === undefined ? "" : ` (${show(theirs)})`}`;
}

function columnsOf(row: Row, coarser: Row | undefined): Record<string, string> {
  const [ours, theirs] = [resultOf(row), row.published];
  const error = (name: "rmse" | "max" | "relativeL2"): string =>
    beside(ours?.[name], theirs?.[name], (value) => value.toExponential(2));
  const order = (fine?: number, coarse?: number): number | undefined =>
    fine && coarse && Math.log2(coarse / fine);
  const orders = beside(
    order(ours?.rmse, resultOf(coarser)?.rmse),
    order(theirs?.rmse, coarser?.published?.rmse),
    (value) => value.toFixed(2),
  );
  const judged = theirs?.rmse === undefined ? "relativeL2" : "rmse";
  const missed = ours && ours[judged] > (theirs?.[judged] ?? Infinity);
  const ending = !ours
    ? ""
    : ours.epochs < ours.plannedEpochs
      ? ", converged"
      : ours.epochs < row.epochs
        ? ", cut short"
        : "";
  return {
    [row.table === "poisson-boltzmann" ? "model, optimizer, N_Γ" : "run"]:
      row.label + (missed ? " **miss**" : ""),
    RMSE: error("rmse"),
    "max error": error("max"),
    ...(row.label.endsWith("³") ? { order: orders } : { "relative L2": error("relativeL2") }),
    "ms an epoch": beside(ours?.secondsPerEpoch, theirs?.secondsPerEpoch, (seconds) =>
      rounded(1000 * seconds),
    ),
    GB: beside(ours && ours.megabytes / 1024, theirs?.gigabytes, (value) => value.toFixed(2)),
    parameters: ours?.parameters.toLocaleString("en") ?? "–",
    epochs: ours ? ours.epochs.toLocaleString("en") + ending : "not run",
    threads: String(ours?.threads ?? "–"),
  };
}

mkdirSync(FOLDER, { recursive: true });
for (const row of chosenRows()) {
  if (flags.list) {
    console.error(`${resultOf(row) ? "done" : "    "} ${row.name}`);
  } else if (flags.again || !resultOf(row)) {
    console.error(`Running ${row.name}`);
    const measured = isolated<Measured>(new URL("paper/run.ts", import.meta.url), [
      row.name,
      flags.threads,
      flags.minutes,
    ]);
    writeFileSync(fileOf(row), `${JSON.stringify(measured, null, 2)}\n`);
  }
}

for (const name of new Set(ROWS.map((row) => row.table))) {
  const rows = ROWS.filter((row) => row.table === name);
  const columns = rows.map((row, index) => columnsOf(row, rows[index - 1]));
  console.log(`${name}\n`);
  publish(`paper-${name}`, table(Object.keys(columns[0]), columns.map(Object.values)));
}
