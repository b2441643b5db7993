import { InputError } from "@jumpcut/geometry";
import { optionError, parseOptions, unusedOptions } from "../options/parse.ts";
import type { SolverOptions } from "../options/schema.ts";
import { resolveSettings, type Settings } from "../options/settings.ts";
import { attachFiles, detachFiles } from "../problem/files.ts";
import type { PosedProblem } from "../problem/model.ts";
import { withParameters } from "../problem/parameters.ts";
import { pose } from "../problem/pose.ts";
import type { Problem } from "../problem/problem.ts";
import { standStill } from "./landmarks.ts";
import {
  type Assignment,
  cornersOf,
  memberValues,
  type Over,
  type Range,
  rangesOf,
  valuesAt,
  valuesText,
} from "./ranges.ts";

/** A family that has passed every check that needs no solve. */
export interface FamilyPlan {
  /** With its files read, and its parameters at the member that the run returns. */
  readonly problem: Problem;
  readonly ranges: readonly Range[];
  readonly tolerance: number;
  /** Those of each grid solve. */
  readonly settings: Settings;
  /** Whether grid solutions are blended, in place of networks. */
  readonly blends: boolean;
  /** The member that the run returns. */
  readonly posed: PosedProblem;
  readonly warnings: readonly string[];
}

const DEFAULT_TOLERANCE = 1e-3;
/** The grids' share of the tolerance. Their errors are noise to the fit, and in a plane less is cheap. */
const GRID_SHARE = { 2: 0.1, 3: 0.5 };
const TAKEN = ["method", "tolerance", "resolution", "seed", "threads", "memory", "derivatives"];
const WHY_NOT = "a family is fitted to grid solves, and sizes its own networks";

/** Checks the ranges, the options, and the problem at each corner of the ranges. */
export function planFamily(
  given: Problem,
  over: Over,
  set: Assignment | undefined,
  options: SolverOptions,
): FamilyPlan {
  const ranges = rangesOf(given, over);
  const chosen = withParameters(given, set);
  const usual = memberValues(ranges, chosen.parameters ?? {}, set);
  refuseOptions(parseOptions(options));
  const all = parseOptions(given.solver, options);
  const { method, resolution, seed, threads, memory, tolerance = DEFAULT_TOLERANCE } = all;
  const others = Object.entries(all).filter(([name, value]) => !isTaken(name, value));
  const warnings = unusedOptions(Object.fromEntries(others), WHY_NOT);

  const problem = attachFiles(detachFiles(withParameters(chosen, usual)));
  const posed = pose(problem);
  const share = GRID_SHARE[posed.model.dimension];
  const onGrid = { resolution, seed, threads, memory, tolerance: share * tolerance };
  const settings = resolveSettings(parseOptions(onGrid, { method: "grid" }));
  // The last place is there for a shape that moves, and is back where it began at the other end.
  const places = [...cornersOf(ranges.length), ranges.map(() => Math.SQRT1_2 - 1)];
  const models = places.map((place) => poseAt(problem, valuesAt(ranges, place)).model);
  const blends = method !== "neural" && standStill(models);
  return { problem, ranges, tolerance, settings, blends, posed, warnings };
}

function isTaken(name: string, value: unknown): boolean {
  return TAKEN.includes(name) && value !== "pinn";
}

function refuseOptions(options: SolverOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (isTaken(name, value)) continue;
    const choice = name === "method" ? `method ${value}` : name;
    throw optionError(name, `over cannot take ${choice}: ${WHY_NOT}`);
  }
}

export function poseAt(problem: Problem, values: Assignment): PosedProblem {
  try {
    return pose(withParameters(problem, values));
  } catch (error) {
    throw naming(values, error);
  }
}

/** Adds to a fault of the problem the member that has it. */
export function naming(values: Assignment, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(`${error.message} (with ${valuesText(values)})`, { key: error.key });
}
