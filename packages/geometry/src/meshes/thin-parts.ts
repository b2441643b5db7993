import { byAxis, type Vec3 } from "../box.ts";
import { closestOffset } from "./closest.ts";
import { areaVector } from "./mesh.ts";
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

/** Finds where a step of `thickness` into the solid comes out again through a facing wall. */
export function findThinParts(solid: Solid, thickness: number): ThinParts | undefined {
  const { vertices, triangles } = solid.mesh;
  const count = triangles.length / 3;
  const normal = new Float64Array(3);
  let [total, thin, largest] = [0, 0, 0];
  let example: Vec3 | undefined;
  for (let triangle = 0; triangle < count; triangle += Math.ceil(count / MAX_SAMPLES)) {
    areaVector(solid.mesh, triangle, normal);
    const area = Math.hypot(...normal);
    if (area === 0) continue;
    total += area;
    const [a, b, c] = triangles.subarray(3 * triangle, 3 * triangle + 3);
    const centre = byAxis(
      (at) => (vertices[3 * a + at] + vertices[3 * b + at] + vertices[3 * c + at]) / 3,
    );
    const probe = byAxis((axis) => centre[axis] - (thickness * normal[axis]) / area);
    const back = closestOffset(solid.tree, probe, 2 * thickness) ?? normal;
    const alignment = (back[0] * normal[0] + back[1] * normal[1] + back[2] * normal[2]) / area;
    if (alignment <= PARALLEL * Math.hypot(...back) || solid.winding(...probe) > 0.5) continue;
    thin += area;
    if (area > largest) [largest, example] = [area, centre];
  }
  return example && { share: thin / total, example };
}
