import { byAxis, type Vec3 } from "../box.ts";
import { closestOffset } from "./closest.ts";
import { areaVector, centreOf } from "./mesh.ts";
import type { Solid } from "./solid.ts";

const MAX_SAMPLES = 20_000;
/** The cosine of the widest wedge that counts as a wall, and not as an ordinary sharp edge. */
const PARALLEL = 0.9;

export interface ThinParts {
  /** Of the mesh's area. */
  readonly share: number;
  /** A point on the largest thin triangle. */
  readonly example: Vec3;
}

/** Faces that are nearer than this share of the step touch. */
const TOUCHING = 1e-3;

/** Finds where a step of `thickness` into the solid, or out of it for a gap, passes through a facing wall. */
export function findThinParts(
  solid: Solid,
  thickness: number,
  isGap = false,
): ThinParts | undefined {
  const count = solid.mesh.triangles.length / 3;
  const normal = new Float64Array(3);
  const way = isGap ? 1 : -1;
  let [total, thin, largest] = [0, 0, 0];
  let example: Vec3 | undefined;
  for (let triangle = 0; triangle < count; triangle += Math.ceil(count / MAX_SAMPLES)) {
    areaVector(solid.mesh, triangle, normal);
    const area = Math.hypot(...normal);
    if (area === 0) continue;
    total += area;
    const centre = centreOf(solid.mesh, triangle);
    const after = (step: number): Vec3 =>
      byAxis((axis) => centre[axis] + (way * step * normal[axis]) / area);
    const isInside = (step: number): boolean => solid.winding(...after(step)) > 0.5;
    const back = closestOffset(solid.tree, after(thickness), 2 * thickness);
    if (!back) continue;
    const alignment =
      (-way * (back[0] * normal[0] + back[1] * normal[1] + back[2] * normal[2])) / area;
    if (alignment <= PARALLEL * Math.hypot(...back) || isInside(thickness) !== isGap) continue;
    if (isGap && isInside(TOUCHING * thickness)) continue;
    thin += area;
    if (area > largest) [largest, example] = [area, centre];
  }
  return example && { share: thin / total, example };
}
