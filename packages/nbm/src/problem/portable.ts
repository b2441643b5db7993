import { detachProblem, type RunDescription } from "../storage/description.ts";
import type { Equation } from "./equation.ts";
import type { Problem } from "./problem.ts";
import { isField } from "./schema.ts";

/** A problem as plain data, from which another thread prepares the same equation. */
export type PortableProblem = Pick<RunDescription, "problem" | "geometry">;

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
  if (!geometry || !("grid" in geometry)) return { problem };
  const values = new Float64Array(new SharedArrayBuffer(geometry.grid.values.byteLength));
  values.set(geometry.grid.values);
  return { problem, geometry: { ...geometry, grid: { ...geometry.grid, values } } };
}

function holdsFunction(value: unknown): boolean {
  if (typeof value !== "object" || !value || ArrayBuffer.isView(value))
    return typeof value === "function";
  return isField(value) || Object.values(value).some(holdsFunction);
}
