import { type Box, extractSurface, type Mesh } from "@jumpcut/geometry";
import { boundingBox, boxSize, byAxis, longestSide, padBox } from "@jumpcut/geometry/internal";
import type { Fields } from "../../fields.ts";

/** The second search is for inclusions that fall between the nodes of the first. */
const SEARCH_RESOLUTIONS = [49, 160];
const VERTEX_BUDGET = 24_000;
const LARGEST_RESOLUTION = 100;

/** The interface as a mesh of a size that a page can carry, or nothing if there is none. */
export function findInterface({ box, levelSet }: Fields): Mesh | undefined {
  if (levelSet.constant !== undefined) return undefined;
  for (const resolution of SEARCH_RESOLUTIONS) {
    const rough = extractSurface(levelSet, box, resolution);
    if (rough.triangles.length === 0) continue;
    const spacing = longestSide(box) / (resolution - 1);
    const padded = padBox(boundingBox(rough.vertices), 2 * spacing);
    const near: Box = {
      min: byAxis((axis) => Math.max(box.min[axis], padded.min[axis])),
      max: byAxis((axis) => Math.min(box.max[axis], padded.max[axis])),
    };
    // The number of vertices grows as the inverse square of the spacing.
    const affordable = spacing * Math.sqrt(rough.vertices.length / 3 / VERTEX_BUDGET);
    const fine = Math.max(
      affordable,
      Math.cbrt(boxSize(near).reduce((a, b) => a * b)) / LARGEST_RESOLUTION,
    );
    const mesh = extractSurface(levelSet, near, 1 + Math.ceil(longestSide(near) / fine));
    return mesh.triangles.length > 0 ? mesh : rough;
  }
  return undefined;
}
