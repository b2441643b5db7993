// Solves one known problem, and sets its true errors beside the estimates.

import { longestSide } from "@jumpcut/geometry/internal";
import { type SolveOptions, type SolveResult, solve } from "@jumpcut/nbm";
import type { KnownProblem } from "../../packages/nbm/src/testing/known/known.ts";
import { rootMeanSquare, samplesOf } from "../../packages/nbm/src/testing/known/samples.ts";
import { cpuSecondsSince } from "../support/measure.ts";

/** u is infinite at a point source, so samples keep this share of the box away from one. */
const SOURCE_CLEARANCE = 0.01;

/** The field or one output. Its errors are relative to its true size. */
export interface Check {
  readonly name: string;
  readonly error: number;
  readonly estimate: number;
  /** How much of the error may be the right value's own. */
  readonly allowance: number;
}

export interface Trial {
  readonly name: string;
  readonly checks: readonly Check[];
  readonly unknowns: number;
  readonly seconds: number;
  readonly warnings: readonly string[];
  /** What it threw, in place of an answer. */
  readonly failure?: string;
}

export async function tryProblem(known: KnownProblem, options: SolveOptions): Promise<Trial> {
  const { name, problem } = known;
  const start = process.cpuUsage();
  const elapsed = (): number => cpuSecondsSince(start);
  try {
    const result = await solve(problem, options);
    const seconds = elapsed();
    const checks = [...checkField(known, result), ...checkOutputs(known, result)];
    return {
      name,
      checks,
      unknowns: result.summary.parameters,
      seconds,
      warnings: result.warnings,
    };
  } catch (error) {
    return { name, checks: [], unknowns: 0, seconds: elapsed(), warnings: [], failure: `${error}` };
  }
}

/** The relative L2 error over the materials' volume. */
function checkField(
  { problem, truth, extent, detail }: KnownProblem,
  result: SolveResult,
): Check[] {
  if (!truth || !extent) return [];
  const clearance = SOURCE_CLEARANCE * longestSide(result.box);
  const sources = (problem.sources ?? []).map(({ at }) => at.map(Number));
  const isClear = (point: readonly number[]): boolean =>
    sources.every((at) => Math.hypot(...at.map((part, axis) => part - point[axis])) > clearance);
  const samples = samplesOf(extent, detail ?? extent, detail ? 5000 : 20000)
    .filter(({ point }) => isClear(point) && Number.isFinite(truth(...point)))
    .map(({ point, weight }) => ({
      point,
      weight: problem.domain?.axisymmetric ? weight * point[0] : weight,
    }));
  const right = samples.map(({ point }) => truth(...point));
  const misses = result
    .values(samples.flatMap(({ point }) => point.slice(0, result.dimension)))
    .map((u, i) => u - right[i]);
  const error = rootMeanSquare(samples, misses) / rootMeanSquare(samples, right);
  return [
    { name: "field", error, estimate: result.summary.estimatedError.relativeL2, allowance: 0 },
  ];
}

function checkOutputs({ outputs }: KnownProblem, { summary }: SolveResult): Check[] {
  return Object.entries(outputs).map(([name, { value, allowance = 0 }]) => {
    const found = summary.outputs?.[name];
    if (!found) throw new Error(`the summary has no output "${name}"`);
    const size = Math.abs(value);
    return {
      name,
      error: Math.abs(found.value - value) / size,
      estimate: found.estimatedError / size,
      allowance: allowance / size,
    };
  });
}
