import { dot, sumOf } from "../../grid/lists.ts";
import { firstOutside } from "../../problem/domain.ts";
import { isMaterial } from "../../problem/model.ts";
import { regionsAt } from "../../problem/regions.ts";
import type { Data } from "./data.ts";
import type { Trial } from "./forward.ts";
import type { Misfit } from "./misfit.ts";
import { type Search, SHORTEST, type Stop } from "./search.ts";
import { rateOf } from "./slopes.ts";
import type { Tangent } from "./tangent.ts";
import type { FitSummary, FittedUnknown } from "./types.ts";
import { type Uncertainty, uncertaintyOf } from "./uncertainty.ts";
import { distance, norm } from "./vectors.ts";

interface FitFindings extends Pick<FitSummary, "unknowns" | "correlations" | "fit"> {
  readonly warnings: readonly string[];
}

/** A fit is poor if it leaves more than this share of the observations' own variation. */
const POOR = 0.5;

const short = (value: number, digits = 2): number => Number(value.toPrecision(digits));

/** What can be said of the best values that a search has found. */
export function findingsOf(
  names: readonly string[],
  { best, tangent, steps }: Search,
  misfit: Misfit,
  ending: Stop,
): FitFindings {
  const { data, observations } = misfit;
  const uncertainty = tangent && uncertaintyOf(best, misfit, tangent);
  const unknowns = names.map((_, k): FittedUnknown => {
    const value = best.values[k];
    if (!tangent || !uncertainty) return { value, standardError: Infinity };
    if (!tangent.isDetermined(k)) return { value, standardError: Infinity, determined: false };
    const { scatter, solver, missed, left } = uncertainty.spreads[k];
    const units = Math.hypot(scatter, solver, Math.max(missed, left, SHORTEST));
    return { value, standardError: units * Math.abs(rateOf(value, tangent.slopes[k].scale)) };
  });

  const missed = missedTargets(best, data);
  const isOutOfReach = missed.length > 0 && data.values.length === names.length;
  const stop = ending === "converged" && isOutOfReach ? "stalled" : ending;
  const residual = distance(
    best.predictions.subarray(0, observations),
    data.values.subarray(0, observations),
  );
  const meanSquare = data.deviations && uncertainty?.meanSquare;
  const judged =
    stop === "signal" || !tangent || !uncertainty
      ? []
      : [
          ...missed,
          ...undetermined(names, tangent, unknowns),
          ...scatterWarnings(best, misfit, uncertainty),
        ];
  return {
    unknowns: Object.fromEntries(names.map((name, k) => [name, unknowns[k]])),
    correlations: tangent ? correlationsOf(names, best, tangent) : {},
    fit: {
      ...{ stop, steps, tolerance: best.tolerance },
      ...(observations > 0 && { rmsResidual: residual / Math.sqrt(observations) }),
      ...(meanSquare !== undefined && { reducedChiSquare: meanSquare }),
    },
    warnings: [...ENDINGS[stop], ...judged, ...strayed(best, data)],
  };
}

const ENDINGS: Record<Stop, string[]> = {
  converged: [],
  stalled: [
    "the fit did not converge: no step improves it. An unknown may be at the end of its range, or need a better start",
  ],
  steps: ["the fit did not converge before its last step. Start again from these values to go on"],
  signal: ["the fit was stopped, so these are only the best values so far"],
};

function correlationsOf(
  names: readonly string[],
  { values }: Trial,
  tangent: Tangent,
): FitSummary["correlations"] {
  const gains = tangent.gains();
  const known = [...names.keys()].filter((k) => tangent.isDetermined(k));
  const byName = <Value>(of: (k: number) => Value): Record<string, Value> =>
    Object.fromEntries(known.map((k) => [names[k], of(k)]));
  const sign = (k: number): number => Math.sign(rateOf(values[k], tangent.slopes[k].scale));
  return byName((j) =>
    byName((k) =>
      j === k ? 1 : (sign(j) * sign(k) * dot(gains[j], gains[k])) / norm(gains[j]) / norm(gains[k]),
    ),
  );
}

function undetermined(
  names: readonly string[],
  { idle, groups, slopes }: Tangent,
  unknowns: readonly FittedUnknown[],
): string[] {
  const list = (group: readonly number[]): string =>
    new Intl.ListFormat("en").format(group.toSorted((a, b) => a - b).map((k) => names[k]));
  const loose = [...names.keys()].filter((k) => {
    const { value, standardError } = unknowns[k];
    return (
      slopes[k].scale.isLogarithmic && standardError > Math.abs(value) && standardError < Infinity
    );
  });
  return [
    ...idle.map((k) => `nothing that was measured depends on ${names[k]}, so it is not determined`),
    ...groups.map(
      (group) =>
        `the data cannot tell ${list(group)} apart: other values of them fit as well. Fix one, or measure something else`,
    ),
    ...loose.map(
      (k) => `the data barely fix ${names[k]}: its standard error is larger than its value`,
    ),
  ];
}

function missedTargets({ posed, predictions, errors, tolerance }: Trial, data: Data): string[] {
  return data.targets.flatMap((output, i) => {
    const at = data.regions.length + i;
    const [found, wanted] = [predictions[at], data.values[at]];
    if (Math.abs(found - wanted) <= Math.max(errors[at], tolerance * Math.abs(wanted))) return [];
    const { name } = posed.model.outputs[output];
    return `the target ${name} = ${wanted} is not met: it is ${short(found, 6)}`;
  });
}

function scatterWarnings(
  best: Trial,
  misfit: Misfit,
  { meanSquare, isUnderstated, isNoisy }: Uncertainty,
): string[] {
  const { data, observations } = misfit;
  if (isUnderstated && meanSquare) {
    const factor = short(Math.sqrt(meanSquare));
    return [
      `the residuals are ${factor} times the standard deviations, so the standard errors were widened by as much. The problem may not describe the measurements`,
    ];
  }
  if (data.deviations || observations === 0) return [];
  if (meanSquare === undefined) {
    return [
      "no observation is left over to show the scatter, so the standard errors take the data as exact. Give their standard deviations",
    ];
  }
  const measured = data.values.subarray(0, observations);
  const mean = sumOf(measured) / observations;
  const variation = norm(measured.map((value) => value - mean));
  const residual = distance(best.predictions.subarray(0, observations), measured);
  if (!isNoisy || variation === 0 || residual < POOR * variation) return [];
  return [
    "the fit explains little of how the observations vary. They may be very noisy, or need another start or another problem",
  ];
}

/** Shapes that have moved may have left some observations behind. */
function strayed({ posed: { model } }: Trial, { points }: Data): string[] {
  const count = regionsAt(model, points).filter(
    (region, i) =>
      !isMaterial(model.regions[region]) ||
      firstOutside(model.box, points.subarray(3 * i, 3 * i + 3)) === 0,
  ).length;
  if (count === 0) return [];
  return [
    `at the fitted values no material holds ${count} of the observations, so u was extended to them`,
  ];
}
