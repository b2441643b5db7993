import { type Field, type GridField, interpolate } from "@jumpcut/geometry/internal";
import type { SolverOptions } from "../options/schema.ts";
import type { Equation } from "../problem/equation.ts";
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
  readonly geometry?: Pick<GridField, "grid" | "interpolation"> | { molecule: SolvationModel };
}

/** A problem file's problem, with the shape that it names replaced by its level set. */
export function detachProblem(
  problem: Problem,
  { box, levelSet }: Equation,
): Pick<RunDescription, "problem" | "geometry"> {
  const domain = { min: [...box.min], max: [...box.max] };
  if (!isGridField(levelSet)) return { problem: { ...problem, domain } };
  const { interface: _, ...rest } = problem;
  const { grid, interpolation } = levelSet;
  return { problem: { ...rest, domain }, geometry: { grid, interpolation } };
}

/** The inverse of `detachProblem`. */
export function problemOf({
  problem,
  geometry,
}: Pick<RunDescription, "problem" | "geometry">): Problem {
  if (!geometry || "molecule" in geometry) return problem;
  return { ...problem, interface: interpolate(geometry.grid, geometry.interpolation) };
}

function isGridField(field: Field): field is GridField {
  return "grid" in field;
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
