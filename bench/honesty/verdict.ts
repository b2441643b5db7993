// Judges trials, and puts them into words.

import { table } from "../support/publish.ts";
import type { Check, Trial } from "./trial.ts";

const TARGET = 1e-3;
/** A true error may be this many times its estimate. */
const SLACK = 3;
/** The closed forms themselves are rounded, at worst by this much where layers are thin and far off. */
const ROUNDING = 1e-9;

export type Verdict = "right" | "coarse" | "warned" | "out of time" | "SILENTLY WRONG" | "FAILED";

/** The part of the error that is surely the solver's. */
const excess = ({ error, allowance }: Check): number => Math.max(error - allowance - ROUNDING, 0);
const ratio = (check: Check): number => (excess(check) === 0 ? 0 : excess(check) / check.estimate);
const short = (value: number): string => Number(value).toExponential(1);

/** That a periodic problem's mean was set to 0 is no warning about accuracy, and excuses no error. */
function isWarned({ warnings }: Trial): boolean {
  return warnings.some((warning) => !/nothing fixes the level/i.test(warning));
}

export function verdictOf(trial: Trial): Verdict {
  const { checks, failure } = trial;
  if (failure) return failure.startsWith("TimeoutError") ? "out of time" : "FAILED";
  if (isWarned(trial)) return "warned";
  if (!checks.every((check) => ratio(check) <= SLACK)) return "SILENTLY WRONG";
  return checks.every((check) => excess(check) <= TARGET) ? "right" : "coarse";
}

export function describe(trial: Trial): string {
  const { name, checks, unknowns, seconds, warnings, failure } = trial;
  const lines = checks.map((check) => {
    const errors = `error ${short(check.error).padEnd(7)}  estimate ${short(check.estimate).padEnd(7)}`;
    const allowed = check.allowance ? `  allowance ${short(check.allowance)}` : "";
    const under = ratio(check) <= SLACK ? "" : `  ${ratio(check).toPrecision(2)}× too low`;
    return `${check.name.padEnd(12)} ${errors}${allowed}${under}`;
  });
  const heading = `${name}: ${verdictOf(trial)}, ${unknowns} unknowns, ${seconds.toFixed(1)} s`;
  return [heading, ...lines, ...warnings, ...(failure ? [failure] : [])].join("\n    ");
}

function quantiles(values: readonly number[], digits: number): string {
  const sorted = values.toSorted((a, b) => a - b);
  return [0.5, 0.95, 1]
    .map((share) => sorted[Math.ceil(share * sorted.length) - 1]?.toFixed(digits) ?? "–")
    .join(", ");
}

/** A table with a column for each group of trials. */
export function totals(groups: ReadonlyMap<string, readonly Trial[]>): string {
  const count =
    (verdict: Verdict) =>
    (trials: readonly Trial[]): string => {
      const { length } = trials.filter((trial) => verdictOf(trial) === verdict);
      return length ? `${length} (${((100 * length) / trials.length).toFixed(1)}%)` : "0";
    };
  const unwarned = (trials: readonly Trial[]): Check[] =>
    trials.flatMap((trial) => (isWarned(trial) ? [] : trial.checks));
  const rows: Record<string, (trials: readonly Trial[]) => string | number> = {
    Problems: (trials) => trials.length,
    [`Within ${TARGET.toExponential()}, with no warning`]: count("right"),
    "Less accurate, as estimated, with no warning": count("coarse"),
    "With a warning": count("warned"),
    "Stopped at the time limit": count("out of time"),
    [`Error over ${SLACK}× its estimate, with no warning`]: count("SILENTLY WRONG"),
    "Refused or failed": count("FAILED"),
    "Error / estimate, with no warning: median, 95%, most": (trials) =>
      quantiles(unwarned(trials).map(ratio), 2),
    "CPU seconds: median, 95%, most": (trials) =>
      quantiles(
        trials.map(({ seconds }) => seconds),
        1,
      ),
  };
  return table(
    ["", ...groups.keys()],
    Object.entries(rows).map(([label, cell]) => [label, ...[...groups.values()].map(cell)]),
  );
}
