import { type Box, extractSurface, type Mesh } from "@jumpcut/geometry";
import { boundingBox, byAxis, spacingOf } from "@jumpcut/geometry/internal";
import { latticeOf } from "@jumpcut/nbm/internal";
import type { Fields } from "../../fields.ts";

/** The second search is for inclusions that fall between the nodes of the first. */
const SEARCH_RESOLUTIONS = [49, 160];
const VERTEX_BUDGET = 24_000;
const CELL_BUDGET = 1e6;

/** The interface as a mesh of a size that a page can carry, or nothing if there is none. */
export function findInterface({ box, levelSet }: Fields): Mesh | undefined {
  if (levelSet.constant !== undefined) return undefined;
  for (const resolution of SEARCH_RESOLUTIONS) {
    const lattice = latticeOf(box, resolution);
    const rough = extractSurface(levelSet, box, lattice.shape);
    if (rough.triangles.length === 0) continue;
    const spacing = spacingOf(lattice);
    const { min, max } = boundingBox(rough.vertices);
    const near: Box = {
      min: byAxis((axis) => Math.max(box.min[axis], min[axis] - 2 * spacing[axis])),
      max: byAxis((axis) => Math.min(box.max[axis], max[axis] + 2 * spacing[axis])),
    };
    const cells = byAxis((axis) => (near.max[axis] - near.min[axis]) / spacing[axis]);
    // Vertices grow as the square of the refinement, and cells as its cube.
    const refinement = Math.min(
      Math.sqrt(VERTEX_BUDGET / (rough.vertices.length / 3)),
      Math.cbrt(CELL_BUDGET / (cells[0] * cells[1] * cells[2])),
    );
    const shape = byAxis((axis) => 1 + Math.ceil(refinement * cells[axis]));
    const mesh = extractSurface(levelSet, near, shape);
    return mesh.triangles.length > 0 ? mesh : rough;
  }
  return undefined;
}
