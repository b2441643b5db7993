import { join } from "node:path";
import type { Summary } from "@jumpcut/nbm";
import {
  checkGridSize,
  makeFolder,
  parseOptions,
  readyFor,
  settingsFor,
  solvePrepared,
  withParameters,
} from "@jumpcut/nbm/internal";
import { type Command, InvalidArgumentError, Option } from "commander";
import { estimateCells } from "../estimates.ts";
import { type Assignments, jsonFlag, setFlag, toNumber, toPath } from "../flags.ts";
import { loadProblem } from "../input/problem-file.ts";
import { observedOrder } from "../order.ts";
import { columns, printResult, say, scientific, warn } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { writeConvergencePlot } from "../report/convergence.ts";
import { defaultFolder } from "../run-folder.ts";
import { addSolverFlags, readSolverFlags } from "../solver-flags.ts";

interface Flags {
  resolutions: number[];
  set?: Assignments;
  out?: string;
  json?: boolean;
}

type Row = Summary & { readonly resolution: number };

/** A column of errors. Without an exact solution, only the estimate for u is known. */
interface Measure {
  readonly key: string;
  readonly label: string;
  readonly of: (row: Row) => number;
}

const MEASURED: readonly Measure[] = [
  { key: "rmse", label: "u RMSE", of: ({ error }) => error?.rmse ?? Number.NaN },
  { key: "max", label: "u max", of: ({ error }) => error?.max ?? Number.NaN },
  { key: "gradientRmse", label: "∇u RMSE", of: ({ error }) => error?.gradient.rmse ?? Number.NaN },
  { key: "gradientMax", label: "∇u max", of: ({ error }) => error?.gradient.max ?? Number.NaN },
];

const ESTIMATED: readonly Measure[] = [
  { key: "rmse", label: "estimated u RMSE", of: ({ estimatedError }) => estimatedError.rmse },
  { key: "max", label: "estimated u max", of: ({ estimatedError }) => estimatedError.max },
];

/** Adds `jumpcut convergence`. */
export function addConvergence(program: Command): void {
  const command = program
    .command("convergence")
    .description("solve at several resolutions, and print and plot the errors and their orders")
    .argument("<problem>", "a YAML or JSON file, or a sample's name")
    .addOption(
      new Option(
        "--resolutions <list>",
        "the nodes along an axis for each solve, with commas between",
      )
        .argParser(toResolutions)
        .default([8, 16, 32], "8,16,32"),
    )
    .addOption(setFlag())
    .option("-o, --out <folder>", "where convergence.html goes (default: runs/NAME)", toPath)
    .addOption(jsonFlag())
    .action(convergence);
  addSolverFlags(command, ["resolution"]);
}

function toResolutions(text: string): number[] {
  const list = [...new Set(text.split(",").map(toNumber))].sort((a, b) => a - b);
  if (list.length < 2) throw new InvalidArgumentError("An order needs two or more, as in 8,16,32.");
  return list;
}

async function convergence(source: string, flags: Flags): Promise<void> {
  const file = loadProblem(source);
  const given = readSolverFlags(flags);
  const sizes = flags.resolutions.map((resolution) => readSolverFlags({ resolution }));
  const folder = flags.out ?? defaultFolder(file.name);
  const rows: Row[] = [];
  const warnings = new Set<string>();
  await file.locating(async () => {
    const problem = withParameters(file.problem, flags.set);
    const plans = sizes.map((size) => settingsFor(problem, parseOptions(file.solver, given, size)));
    for (const plan of plans) checkGridSize(problem, plan);
    const prepared = readyFor(problem, plans[0]);
    makeFolder(folder);
    for (const [index, resolution] of flags.resolutions.entries()) {
      const display = new ProgressDisplay(`${file.name} at ${resolution}`);
      const solution = await solvePrepared(prepared, plans[index], {
        onProgress: (progress) => display.update(progress),
      }).finally(() => display.clear());
      rows.push({ resolution, ...solution.summary });
      for (const warning of solution.warnings) warnings.add(warning);
    }
  });

  const measures = rows[0].error ? MEASURED : ESTIMATED;
  const plot = join(folder, "convergence.html");
  const names = Object.keys(rows[0].outputs);
  const results = rows.map((row, index) => ({
    ...row,
    order: {
      ...Object.fromEntries(
        measures.map(({ key, of }) => [key, orderOf(of, rows[index - 1], row)]),
      ),
      outputs: Object.fromEntries(names.map((name) => [name, outputOrder(name, rows, index)])),
    },
  }));
  const tables = [tableOf(rows, measures), ...(names.length > 0 ? [outputTable(rows, names)] : [])];
  printResult(flags, { method: rows[0].method, rows: results, plot }, tables.join("\n\n"));
  const plotted = [...measures, ...names.map(outputError)];
  const points = rows.map((row) => ({
    resolution: row.resolution,
    errors: Object.fromEntries(plotted.map(({ label, of }) => [label, of(row)])),
  }));
  await writeConvergencePlot(plot, {
    title: `${file.name}, ${rows[0].method} method`,
    rows: points,
  });
  for (const warning of warnings) warn(warning);
  say(`Plot: ${plot}`);
}

/** p in error ∝ hᵖ. The walls are nodes too, so h goes as 1 / (resolution − 1). */
function orderOf(error: Measure["of"], coarse: Row | undefined, fine: Row): number | null {
  if (!coarse) return null;
  const gain = error(coarse) / error(fine);
  const order = Math.log(gain) / Math.log((fine.resolution - 1) / (coarse.resolution - 1));
  return Number.isFinite(order) ? order : null;
}

function outputError(name: string): Measure {
  return { key: name, label: `± ${name}`, of: ({ outputs }) => outputs[name].estimatedError };
}

/** An output has no exact value, so its order comes from its values at three resolutions. */
function outputOrder(name: string, rows: readonly Row[], index: number): number | null {
  if (index < 2) return null;
  const three = rows.slice(index - 2, index + 1);
  return observedOrder(
    three.map(({ resolution }) => 1 / (resolution - 1)),
    three.map(({ outputs }) => outputs[name].value),
  );
}

function outputTable(rows: readonly Row[], names: readonly string[]): string {
  const body = names.flatMap((name) =>
    rows.map((row, index) => [
      index === 0 ? name : "",
      `${row.resolution}`,
      ...estimateCells(row.outputs[name]),
      outputOrder(name, rows, index)?.toFixed(2) ?? "-",
    ]),
  );
  return columns([["output", "resolution", "value", "error", "order"], ...body]);
}

function tableOf(rows: readonly Row[], measures: readonly Measure[]): string {
  const header = ["resolution", ...measures.flatMap(({ label }) => [label, "order"]), "seconds"];
  const body = rows.map((row, index) => [
    `${row.resolution}`,
    ...measures.flatMap(({ of }) => [
      scientific(of(row)),
      orderOf(of, rows[index - 1], row)?.toFixed(2) ?? "-",
    ]),
    row.seconds.toFixed(1),
  ]);
  return columns([header, ...body]);
}
