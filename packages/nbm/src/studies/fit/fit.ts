import { foundOnGrid } from "../../methods.ts";
import { checkOptionNames, parseOptions, unusedOptions } from "../../options/parse.ts";
import { resolveSettings, type Settings, threadsOf } from "../../options/settings.ts";
import { attachFiles, detachFiles } from "../../problem/files.ts";
import { withParameters } from "../../problem/parameters.ts";
import { pose } from "../../problem/pose.ts";
import type { Problem } from "../../problem/problem.ts";
import { parseProblem } from "../../problem/schema.ts";
import { createResult, detailsOf, resultOf } from "../../result.ts";
import { dataOf, startOf } from "./data.ts";
import { findingsOf } from "./findings.ts";
import { Forward } from "./forward.ts";
import { Misfit } from "./misfit.ts";
import { Search, type Stop, TOLERANCE } from "./search.ts";
import type { FitOptions, FitResult } from "./types.ts";
import { norm } from "./vectors.ts";

const OPTIONS = [
  ...["unknowns", "observations", "targets", "set"],
  ...["tolerance", "memory", "threads", "signal", "onProgress"],
];

/**
 * Finds the values of some parameters at which the solution best matches observations of u, or
 * targets for outputs. Bad input rejects with an `InputError`, before any solving.
 */
export async function fit(given: Problem, options: FitOptions): Promise<FitResult> {
  const started = performance.now();
  const { settings, unused } = settingsOf(given, options);
  const { unknowns, set, signal, onProgress } = options;
  const problem = withParameters(given, set);
  const start = startOf(parseProblem(problem), unknowns);
  const data = dataOf(pose(problem).model, options);

  const forward = new Forward(attachFiles(detachFiles(problem)), unknowns, data, {
    ...{ ...settings.elements, signal },
    threads: threadsOf(settings),
  });
  const loosest = Math.max(TOLERANCE.first, settings.tolerance ?? 0);
  const first = await forward.solve(start, loosest, data);
  const misfit = new Misfit(data, first);
  const search: Search = new Search(forward, misfit, first, () => {
    const { best, steps } = search;
    onProgress?.({
      step: steps,
      values: Object.fromEntries(unknowns.map((name, k) => [name, best.values[k]])),
      misfit: norm(misfit.residuals(best)) / misfit.size,
      tolerance: best.tolerance,
    });
  });
  const stop = await search.run(settings.tolerance).catch((error: unknown): Stop => {
    if (signal?.aborted && error === signal.reason) return "signal";
    throw error;
  });

  const { posed, answer, predictions } = search.best;
  const { representation, findings } = foundOnGrid(answer, settings);
  const run = resultOf(posed, settings, representation, findings, started);
  const { warnings, ...found } = findingsOf(unknowns, search, misfit, stop);
  const record = {
    summary: { ...found, ...run.summary },
    history: run.history,
    warnings: [...warnings, ...unused, ...run.warnings],
    unknowns: found.unknowns,
    correlations: found.correlations,
    fitted: predictions.slice(0, misfit.observations),
  };
  return createResult(detailsOf(run), record);
}

/** A fit always refines cut elements, so most of a `solver` section means nothing to it. */
function settingsOf(
  problem: Problem,
  options: FitOptions,
): { settings: Settings; unused: string[] } {
  checkOptionNames("fit", options, OPTIONS);
  const own = { tolerance: options.tolerance, memory: options.memory, threads: options.threads };
  const { tolerance, memory, threads, method, ...rest } = parseOptions(problem?.solver, own);
  const others = method === "grid" ? rest : { method, ...rest };
  return {
    settings: resolveSettings(parseOptions({ method: "grid", tolerance, memory, threads })),
    unused: unusedOptions(others, "a fit refines its own grid"),
  };
}
