import { boundingBox, longestSide } from "../box.ts";
import { pick } from "../fields/batches.ts";
import { coneVolumes, endOf, type Mesh } from "./mesh.ts";
import { pairEdges } from "./orient.ts";

/** Four corners that span less than this share of the cube of their size lie in a plane. */
const FLAT = 1e-6;
const TETRAHEDRON = Uint32Array.of(0, 1, 2, 0, 3, 1, 1, 3, 2, 2, 3, 0);

/**
 * A flat quadrilateral and its copy may be cut along different diagonals, and then share no triangle.
 * This cuts the copy as the first is. It returns nothing if there is no such pair.
 */
export function withDiagonalsAlike(mesh: Mesh): Mesh | undefined {
  const { twins } = pairEdges(mesh);
  const triangles = mesh.triangles.slice();
  const firstEdgeOf = (edge: number): number => edge - (edge % 3);
  const isOnlyPlainEdge = (edge: number): boolean =>
    [1, 2].every((step) => twins[firstEdgeOf(edge) + ((edge + step) % 3)] < 0);
  const seen = new Set<string>();
  let isChanged = false;
  for (let edge = 0; edge < twins.length; edge++) {
    const twin = twins[edge];
    if (twin < edge || !isOnlyPlainEdge(edge) || !isOnlyPlainEdge(twin)) continue;
    const [from, to] = [triangles[edge], endOf(triangles, edge)];
    const [left, right] = [edge, twin].map((own) => triangles[firstEdgeOf(own) + ((own + 2) % 3)]);
    const corners = [from, to, left, right];
    const key = corners.toSorted((a, b) => a - b).join();
    if (seen.has(key) && isFlat(pick(mesh.vertices, corners))) {
      triangles.set([left, from, right], firstEdgeOf(edge));
      triangles.set([right, to, left], firstEdgeOf(twin));
      isChanged = true;
    }
    seen.add(key);
  }
  return isChanged ? { vertices: mesh.vertices, triangles } : undefined;
}

function isFlat(vertices: Float64Array): boolean {
  const volume = coneVolumes({ vertices, triangles: TETRAHEDRON }).reduce((a, b) => a + b);
  return Math.abs(volume) <= FLAT * longestSide(boundingBox(vertices)) ** 3;
}
