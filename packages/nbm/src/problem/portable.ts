import { type Field, type GridField, interpolate } from "@jumpcut/geometry/internal";
import type { Equation } from "./equation.ts";
import { isField, type Problem } from "./problem.ts";

/** A problem as plain data, from which another thread prepares the same equation. */
export interface PortableProblem {
  /** With its domain, and without an interface that `geometry` holds. */
  readonly problem: Problem;
  /** The level set, where it came from a mesh or another file. */
  readonly geometry?: Pick<GridField, "grid" | "interpolation">;
}

/** Kept beside the equations and not in them, since a problem holds its exact solution. */
const problems = new WeakMap<Equation, Problem>();

export function rememberProblem(equation: Equation, { solver: _, ...problem }: Problem): void {
  if (!holdsFunction(problem)) problems.set(equation, problem);
}

export function isPortable(equation: Equation): boolean {
  return problems.has(equation);
}

/** A mesh is replaced by its level set, in memory that threads share. */
export function portableProblem(equation: Equation): PortableProblem {
  const source = problems.get(equation);
  if (!source) throw new Error("an equation with JavaScript functions cannot leave its thread");
  const { problem, geometry } = detachProblem(source, equation);
  if (!geometry) return { problem };
  const values = new Float64Array(new SharedArrayBuffer(geometry.grid.values.byteLength));
  values.set(geometry.grid.values);
  return { problem, geometry: { ...geometry, grid: { ...geometry.grid, values } } };
}

function holdsFunction(value: unknown): boolean {
  if (typeof value !== "object" || !value || ArrayBuffer.isView(value))
    return typeof value === "function";
  return isField(value) || Object.values(value).some(holdsFunction);
}

/** A problem file's problem, with the shape that it names replaced by its level set. */
export function detachProblem(problem: Problem, { box, levelSet }: Equation): PortableProblem {
  const domain = { min: [...box.min], max: [...box.max] };
  if (!isGridField(levelSet)) return { problem: { ...problem, domain } };
  const { interface: _, ...rest } = problem;
  const { grid, interpolation } = levelSet;
  return { problem: { ...rest, domain }, geometry: { grid, interpolation } };
}

/** The inverse of `detachProblem`. */
export function attachProblem({ problem, geometry }: PortableProblem): Problem {
  if (!geometry) return problem;
  return { ...problem, interface: interpolate(geometry.grid, geometry.interpolation) };
}

function isGridField(field: Field): field is GridField {
  return "grid" in field;
}
