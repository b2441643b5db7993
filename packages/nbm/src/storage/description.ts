import type { Over } from "../family/ranges.ts";
import type { SolverOptions } from "../options/schema.ts";
import { attachFiles, type DetachedProblem, detachFiles } from "../problem/files.ts";
import { attachProblem, detachProblem, type PortableProblem } from "../problem/portable.ts";
import type { Problem } from "../problem/problem.ts";
import type { ReadyProblem } from "../result.ts";
import type { SolvationModel } from "../studies/molecules/settings.ts";

/** What a run solves, and how, as plain data that refers to no other file. */
export interface RunDescription {
  readonly title: string;
  /** With the values that its parameters were set to, and without what `geometry` holds. */
  readonly problem: Problem;
  /** Those given beside the problem's own `solver` section. */
  readonly options: SolverOptions;
  /** The parameters that were set beside the problem. */
  readonly set?: Readonly<Record<string, number>>;
  /** The ranges of a family. */
  readonly over?: Over;
  /** The command that wrote the run, unless that was `solve`. Such a run cannot be resumed. */
  readonly study?: "effective" | "fit" | "solvate";
  /** The name of the mesh or .sdf file that the level set came from, only for showing. */
  readonly shapeFile?: string;
  /** What the files of the shapes held, or the level set sampled from one; or a molecule. */
  readonly geometry?:
    | Pick<DetachedProblem, "files">
    | PortableProblem["geometry"]
    | { molecule: SolvationModel };
}

/**
 * A problem that needs no other file. The two-sided methods know a mesh only by its sampled level
 * set, which takes seconds to make, so for them that is kept in its place.
 */
export function selfContained(
  given: Problem,
  ready: ReadyProblem,
): Pick<RunDescription, "problem" | "geometry"> {
  if ("equation" in ready) return detachProblem(given, ready.equation);
  const { problem, files } = detachFiles(given);
  return Object.keys(files).length > 0 ? { problem, geometry: { files } } : { problem };
}

/** A run's problem, with the shapes that were stored beside it. */
export function problemOf({
  problem,
  geometry,
}: Pick<RunDescription, "problem" | "geometry">): Problem {
  if (!geometry || "molecule" in geometry) return problem;
  if ("files" in geometry) return attachFiles({ problem, ...geometry });
  return attachProblem({ problem, geometry });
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
