import { type Box, boxSize, type Field } from "@jumpcut/geometry/internal";
import type { Equation } from "../problem/equation.ts";
import { latticeOf, latticePoints, slabsOf } from "../problem/lattice.ts";
import { type BySide, indicesOf, pick, SIDES, sidesOf } from "../problem/sides.ts";
import { type MeasuredError, NormSum } from "./norms.ts";
import type { SideFunctions } from "./solution.ts";

const FRESH_POINTS = 100_000;

/**
 * The error of u and ∇u against an exact solution: on points that no method trains on, or given a
 * resolution on that lattice, which is streamed.
 */
export function measureError(
  { box, levelSet }: Pick<Equation, "box" | "levelSet">,
  sides: SideFunctions,
  exact: BySide<Field>,
  { resolution }: { readonly resolution?: number } = {},
): MeasuredError {
  const [values, gradients] = [new NormSum(), new NormSum()];
  const add = (points: Float64Array): void => {
    const labels = sidesOf(levelSet, points);
    SIDES.forEach((side, label) => {
      const own = pick(points, indicesOf(labels, label));
      if (own.length === 0) return;
      values.add(sides[side].values(own), exact[side].values(own));
      gradients.add(sides[side].gradients(own), exact[side].gradients(own), 3);
    });
  };
  if (resolution === undefined) {
    add(freshPoints(box, FRESH_POINTS));
  } else {
    const lattice = latticeOf(box, resolution);
    for (const slab of slabsOf(lattice)) add(latticePoints(lattice, slab));
  }
  return { ...values.norms(), gradient: gradients.norms() };
}

/** Multiples of these fill a cube evenly, and share no pattern with a lattice or a sampler. */
const IRRATIONALS = [Math.SQRT2, Math.sqrt(3), Math.sqrt(7)];

function freshPoints(box: Box, count: number): Float64Array {
  const size = boxSize(box);
  return new Float64Array(3 * count).map((_, at) => {
    const axis = at % 3;
    return box.min[axis] + size[axis] * (((1 + Math.floor(at / 3)) * IRRATIONALS[axis]) % 1);
  });
}
