import { join } from "node:path";
import type { Summary } from "@jumpcut/nbm";
import {
  checkGridSize,
  makeFolder,
  parseOptions,
  prepare,
  resolveSettings,
  solvePrepared,
} from "@jumpcut/nbm/internal";
import { type Command, InvalidArgumentError } from "commander";
import { jsonFlag, toNumber, toPath } from "../flags.ts";
import { loadProblem } from "../input/problem-file.ts";
import { columns, printResult, say, scientific, warn } from "../output.ts";
import { ProgressDisplay } from "../progress.ts";
import { writeConvergencePlot } from "../report/convergence.ts";
import { defaultFolder } from "../run-folder.ts";
import { addSolverFlags, readSolverFlags } from "../solver-flags.ts";

interface Flags {
  resolutions: number[];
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
    .argument("<problem>", "a sample, or a YAML or JSON file")
    .option(
      "--resolutions <list>",
      "nodes an axis, with commas between",
      toResolutions,
      [8, 16, 32],
    )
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
    const plans = sizes.map((size) => resolveSettings(parseOptions(file.solver, given, size)));
    for (const plan of plans) checkGridSize(file.problem, plan);
    const prepared = prepare(file.problem);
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
  const results = rows.map((row, index) => ({
    ...row,
    order: Object.fromEntries(
      measures.map(({ key, of }) => [key, orderOf(of, rows[index - 1], row)]),
    ),
  }));
  printResult(flags, { method: rows[0].method, rows: results, plot }, tableOf(rows, measures));
  const points = rows.map((row) => ({
    resolution: row.resolution,
    errors: Object.fromEntries(measures.map(({ label, of }) => [label, of(row)])),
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
