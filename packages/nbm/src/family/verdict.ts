import { isMaterial, type Model } from "../problem/model.ts";
import type { RunRecord } from "../result.ts";
import { type Findings, NO_OUTPUTS, roughness, summaryOf } from "../summary.ts";
import { type Check, errorOf, worstOf } from "./check.ts";
import { type FamilyData, type FieldData, sizeOf } from "./data.ts";
import type { FamilyPlan } from "./plan.ts";
import { memberValues, valuesAt, valuesText } from "./ranges.ts";

/** A fit, and how it did at members that it was not trained on. */
export interface Round {
  readonly data: FamilyData;
  readonly checks: readonly Check[];
}

export interface Training extends Round {
  readonly solves: number;
  readonly fitSeconds: number;
  readonly history: Float64Array;
  readonly warnings: readonly string[];
  readonly isStopped: boolean;
}

/** The field at one member, or one output at its worst. */
interface Goal {
  readonly where: string;
  readonly miss: number;
  readonly gridError: number;
}

/** Some member that was not checked is worse than all that were, so training goes on this far. */
const MARGIN = 1.5;
/** A material by itself is read mostly where the solution is hardest, and may be this much worse. */
const LOCAL = 10;

function goalsOf({ data, checks }: Round): Goal[] {
  const fields = checks.map(({ place, difference, grid }) => ({
    where: `in the field with ${valuesText(valuesAt(data.ranges, place))}`,
    miss: difference.relativeL2,
    gridError: grid.relativeL2,
  }));
  // An output that is zero for all one knows has no relative error.
  const outputs = data.outputs
    .filter(({ converges, gridError }) => converges && gridError < 1)
    .map(({ name, miss, gridError }) => ({ where: `in the output ${name}`, miss, gridError }));
  return [...fields, ...outputs];
}

/** Over 1 while more members would help. They cannot make up for the grids' own errors. */
export function excessOf(round: Round, tolerance: number): number {
  const excesses = goalsOf(round).map(
    ({ miss, gridError }) => (MARGIN * miss) / Math.max(tolerance - gridError, gridError),
  );
  const local = round.checks.map(({ material }) => material.error / (LOCAL * tolerance));
  return Math.max(...excesses, ...local);
}

/** The summary and the warnings that all members share. */
export function recordOf(plan: FamilyPlan, training: Training, seconds: number): RunRecord {
  const { ranges, tolerance, blends, problem } = plan;
  const { data, checks, history, solves, isStopped } = training;
  const [rmse, max, relativeL2] = (["rmse", "max", "relativeL2"] as const).map((norm) =>
    Math.max(...checks.map((check) => errorOf(check, norm))),
  );
  const worst = worstOf(goalsOf(training), ({ miss, gridError }) => miss + gridError);
  const worstError = worst.miss + worst.gridError;
  const findings: Findings = {
    method: blends ? "grid" : "neural",
    reason: blends
      ? "no shape moves, so each member is a weighted sum of grid solutions"
      : "a network for each material, fitted to grid solves, takes the parameters as inputs",
    steps: history.length,
    seconds: { steps: training.fitSeconds, earlier: 0 },
    parameters: sizeOf(data.fields),
    estimatedError: { rmse, max, relativeL2 },
    toleranceMet: worstError <= tolerance,
    ...{ ...NO_OUTPUTS, history, warnings: [] },
    ...(isStopped && { stop: "signal" as const }),
    family: {
      over: Object.fromEntries(ranges.map(({ name, ...range }) => [name, range])),
      member: memberValues(ranges, problem.parameters ?? {}),
      ...{ solves, trained: data.places.length, checked: checks.length, worstError },
      worstAt: valuesAt(ranges, worstOf(checks, errorOf).place),
    },
  };
  const warnings = [
    ...roughness(findings.estimatedError),
    ...(findings.toleranceMet ? [] : [shortfall(worst, tolerance, isStopped)]),
    ...poorMaterial(training, tolerance),
    ...unsampled(plan.posed.model, data.fields),
    ...plan.warnings,
    ...training.warnings,
  ];
  return { summary: summaryOf(findings, undefined, seconds), history, warnings };
}

function shortfall(
  { where, miss, gridError }: Goal,
  tolerance: number,
  isStopped: boolean,
): string {
  let advice = "Narrow the ranges, vary fewer parameters, or solve the members that matter singly.";
  if (gridError > miss) advice = "Most of that is the error of the grid solves themselves.";
  if (isStopped) advice = "The run was stopped.";
  const reached = `its worst relative error is ${(miss + gridError).toExponential(1)}, ${where}`;
  return `The family does not meet the tolerance ${tolerance.toExponential()}: ${reached}. ${advice}`;
}

function poorMaterial({ data, checks }: Round, tolerance: number): string[] {
  const { place, material } = worstOf(checks, (check) => check.material.error);
  if (material.error <= LOCAL * tolerance) return [];
  const member = valuesText(valuesAt(data.ranges, place));
  return [
    `In "${material.name}" alone, the family differs from the grid by a relative ${material.error.toExponential(1)}, with ${member}.`,
  ];
}

/** A material in which no point fell has no network, and no check could tell. */
export function unsampled({ regions }: Model, fields: FieldData): string[] {
  if ("blend" in fields) return [];
  return regions
    .filter((own, i) => isMaterial(own) && !fields.networks.some(({ region }) => region === i))
    .map(
      ({ name }) =>
        `No sampled point fell in "${name}", so the family gives u = 0 in any part of it that there is.`,
    );
}
