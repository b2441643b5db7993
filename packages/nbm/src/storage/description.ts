import type { SolverOptions } from "../options/schema.ts";
import { attachProblem, type PortableProblem } from "../problem/portable.ts";
import type { Problem } from "../problem/problem.ts";
import type { SolvationModel } from "../studies/molecules/model.ts";

/** What a run solves, and how, as plain data that refers to no other file. */
export interface RunDescription {
  readonly title: string;
  /** With its domain, and without an interface that `geometry` holds. */
  readonly problem: Problem;
  /** Those given beside the problem's own `solver` section. */
  readonly options: SolverOptions;
  /** The name of the mesh or .sdf file that the level set came from, only for showing. */
  readonly shapeFile?: string;
  /** The level set, where it came from a mesh or another file; or the molecule of a solvation. */
  readonly geometry?: PortableProblem["geometry"] | { molecule: SolvationModel };
}

/** A run's problem, with the level set that was stored beside it. */
export function problemOf({
  problem,
  geometry,
}: Pick<RunDescription, "problem" | "geometry">): Problem {
  return geometry && "molecule" in geometry ? problem : attachProblem({ problem, geometry });
}

/** The first key at which two pieces of JSON differ, such as "inside.mu". */
export function firstDifference(a: unknown, b: unknown, path = ""): string | undefined {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b ? undefined : path;
  for (const key of Object.keys({ ...a, ...b })) {
    const found = firstDifference(
      Reflect.get(a, key),
      Reflect.get(b, key),
      `${path && `${path}.`}${key}`,
    );
    if (found !== undefined) return found;
  }
  return undefined;
}
