import { type Box, boxSize, indicesWith, pick } from "@jumpcut/geometry/internal";
import { latticeOf, latticePoints, slabsOf } from "../problem/lattice.ts";
import { type MeasuredError, NormSum } from "./norms.ts";
import { errorKindOf, type View } from "./view.ts";

const FRESH_POINTS = 100_000;

/**
 * The error of u and ∇u against the exact solution of each material: on points that no method
 * trains on, or given a resolution on that lattice, which is streamed. There is none without an
 * exact solution, or if the materials are so small that no point falls in them.
 */
export function measureError(
  view: View,
  { resolution }: { readonly resolution?: number } = {},
): MeasuredError | undefined {
  if (errorKindOf(view) !== "true") return undefined;
  const [values, gradients] = [new NormSum(), new NormSum()];
  let count = 0;
  const add = (points: Float64Array): void => {
    const labels = view.regionsAt(points);
    view.regions.forEach(({ material }, label) => {
      const own = pick(points, indicesWith(labels, label));
      if (!material?.exact || own.length === 0) return;
      values.add(material.u.values(own), material.exact.values(own));
      gradients.add(material.u.gradients(own), material.exact.gradients(own), 3);
      count += own.length;
    });
  };
  if (resolution === undefined) {
    add(freshPoints(view.box, FRESH_POINTS));
  } else {
    const lattice = latticeOf(view.box, resolution);
    for (const slab of slabsOf(lattice)) add(latticePoints(lattice, slab));
  }
  return count > 0 ? { ...values.norms(), gradient: gradients.norms() } : undefined;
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
