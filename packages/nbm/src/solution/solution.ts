import { type Box, type Field, InputError, type Vec3 } from "@jumpcut/geometry/internal";
import { firstOutside } from "../problem/domain.ts";
import type { Equation } from "../problem/equation.ts";
import { type BySide, piecewise } from "../problem/sides.ts";

/** Each side's u and ∇u at any points, also a little across the interface. */
export type SideFunctions = BySide<Field>;

/** A solution anywhere in its box. Lists of points are flat: x, y, z, x, y, z, … */
export interface Solution {
  readonly box: Box;
  /** u at one point. On the interface itself it is the outside value. */
  value(x: number, y: number, z: number): number;
  /** ∇u at one point. */
  gradient(x: number, y: number, z: number): Vec3;
  /** u at many points, which is far faster than one at a time. */
  values(points: ArrayLike<number>): Float64Array;
  /** ∇u at many points, three numbers for each. */
  gradients(points: ArrayLike<number>): Float64Array;
}

/** Joins the two sides into one function, which picks the side by the level set. */
export function createSolution(
  { box, levelSet }: Pick<Equation, "box" | "levelSet">,
  sides: SideFunctions,
): Solution {
  const field = piecewise(levelSet, sides);
  const values = (points: ArrayLike<number>): Float64Array => field.values(within(box, points));
  const gradients = (points: ArrayLike<number>): Float64Array =>
    field.gradients(within(box, points));
  return {
    box,
    values,
    gradients,
    value: (x, y, z) => values([x, y, z])[0],
    gradient(x, y, z) {
      const [ux, uy, uz] = gradients([x, y, z]);
      return [ux, uy, uz];
    },
  };
}

function within(box: Box, list: ArrayLike<number>): Float64Array {
  const points = list instanceof Float64Array ? list : Float64Array.from(list);
  if (points.length % 3 !== 0 || (points.length > 0 && typeof list[0] !== "number")) {
    throw new InputError("points must be a flat list of numbers, x, y and z for each point");
  }
  const stray = firstOutside(box, points);
  if (stray >= 0) {
    const point = points.subarray(3 * stray, 3 * stray + 3).join(", ");
    throw new InputError(
      `the point (${point}) is outside the domain, (${box.min.join(", ")}) to (${box.max.join(", ")})`,
    );
  }
  return points;
}
