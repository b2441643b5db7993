import type { Equation } from "../problem/equation.ts";
import { bySide } from "../problem/sides.ts";
import { measureError } from "../solution/measure.ts";
import type { MeasuredError } from "../solution/norms.ts";
import { type SideFunctions, twoSidedView } from "../solution/two-sided.ts";

/** The error of any two functions against two others. */
export function measureSides(
  equation: Pick<Equation, "box" | "levelSet">,
  found: SideFunctions,
  exact: SideFunctions,
  options?: { readonly resolution?: number },
): MeasuredError {
  const error = (points: Float64Array): Float64Array => new Float64Array(points.length / 3);
  const materials = bySide((side) => ({ u: found[side], exact: exact[side], error }));
  const measured = measureError(twoSidedView(equation, materials), options);
  if (!measured) throw new Error("nothing was measured");
  return measured;
}
