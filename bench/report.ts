// What the report and the export cost: npx tsx bench/report.ts [--publish]
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solve } from "@jumpcut/nbm";
import { detailsOf, latticeOf } from "@jumpcut/nbm/internal";
import { exportFields } from "../packages/cli/src/export/export.ts";
import { loadProblem } from "../packages/cli/src/input/problem-file.ts";
import { writeReport } from "../packages/cli/src/report/report.ts";
import { isolated, peakMegabytes } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";

interface Cost {
  seconds: number;
  megabytes: number;
  peak: number;
}

/** Writes one file for a sample's solution: the report, or an export at a resolution. */
async function measure([sample, method, name, resolution]: string[]): Promise<Cost> {
  const { problem } = loadProblem(sample);
  // The cost of evaluating a network does not depend on how long it has trained.
  const solution = await solve(problem, method === "grid" ? { method } : { steps: 1 });
  const folder = mkdtempSync(join(tmpdir(), "jumpcut-bench-"));
  const file = join(folder, name);
  try {
    const started = performance.now();
    await (resolution
      ? exportFields(file, detailsOf(solution).view, latticeOf(solution.box, Number(resolution)))
      : writeReport(file, { title: sample, problem, solution }));
    const seconds = (performance.now() - started) / 1000;
    return { seconds, megabytes: statSync(file).size / 1e6, peak: peakMegabytes() };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const run = (...args: string[]): Cost => isolated<Cost>(import.meta.url, ["--one", ...args]);

if (process.argv[2] === "--one") {
  console.log(JSON.stringify(await measure(process.argv.slice(3))));
} else {
  const reports = [
    ["bulk", "grid"],
    ["star", "grid"],
    ["star", "neural"],
  ].map(([sample, method]) => {
    const { seconds, megabytes } = run(sample, method, "report.html");
    return [sample, method, seconds.toFixed(2), megabytes.toFixed(2)];
  });
  publish("report-cost", table(["sample", "method", "seconds", "MB"], reports));

  const exports = [
    ["u.vti", "64"],
    ["u.vti", "192"],
    ["u.dx", "128"],
    ["u.csv", "96"],
  ].map(([name, resolution]) => {
    const { seconds, megabytes, peak } = run("star", "neural", name, resolution);
    return [name.slice(1), `${resolution}³`, seconds.toFixed(1), megabytes.toFixed(0), peak];
  });
  const header = ["format", "nodes", "seconds", "file, MB", "peak memory, MB"];
  publish("export-cost", table(header, exports));
}
