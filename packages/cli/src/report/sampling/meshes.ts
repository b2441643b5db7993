/** Triangles for a surface, in numbers that a page can carry. */
import { type Box, extractSurface, type Field, type Mesh } from "@jumpcut/geometry";
import { boundingBox, byAxis, longestSide, spacingOf } from "@jumpcut/geometry/internal";
import { latticeOf } from "@jumpcut/nbm/internal";

/** The second search is for inclusions that fall between the nodes of the first. */
const SEARCH_RESOLUTIONS = [49, 160];
const VERTEX_BUDGET = 24_000;
const CELL_BUDGET = 1e6;
/** The finest lattice on which a mesh's vertices are merged, in cells along its longest side. */
const FINEST_CLUSTERS = 400;

/** The zero of a level set, if it is in the box. `share` is its part of the budgets. */
export function meshOfLevelSet(levelSet: Field, box: Box, share: number): Mesh | undefined {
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
      Math.sqrt((share * VERTEX_BUDGET) / (rough.vertices.length / 3)),
      Math.cbrt((share * CELL_BUDGET) / (cells[0] * cells[1] * cells[2])),
    );
    const shape = byAxis((axis) => 1 + Math.ceil(refinement * cells[axis]));
    const mesh = extractSurface(levelSet, near, shape);
    return mesh.triangles.length > 0 ? mesh : rough;
  }
  return undefined;
}

/** The mesh itself if it is small enough, and else with the vertices that lie close merged. */
export function withinBudget(mesh: Mesh, share: number): Mesh {
  const budget = 3 * share * VERTEX_BUDGET;
  let lighter = mesh;
  for (let cells = FINEST_CLUSTERS; lighter.vertices.length > budget; ) {
    lighter = clustered(lighter, cells);
    cells = Math.floor(0.95 * cells * Math.sqrt(budget / lighter.vertices.length));
  }
  return lighter;
}

/** Rossignac and Borrel's simplification: the vertices in each cell become their mean. */
function clustered({ vertices, triangles }: Mesh, cells: number): Mesh {
  const bounds = boundingBox(vertices);
  const perLength = cells / longestSide(bounds);
  const clusterOfCell = new Map<number, number>();
  const clusters = new Uint32Array(vertices.length / 3);
  const [sums, counts] = [new Float64Array(vertices.length), new Float64Array(clusters.length)];
  for (let vertex = 0; vertex < clusters.length; vertex++) {
    let cell = 0;
    for (let axis = 0; axis < 3; axis++) {
      cell =
        cell * (cells + 1) +
        Math.floor((vertices[3 * vertex + axis] - bounds.min[axis]) * perLength);
    }
    const cluster = clusterOfCell.get(cell) ?? clusterOfCell.size;
    clusterOfCell.set(cell, cluster);
    clusters[vertex] = cluster;
    counts[cluster]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * cluster + axis] += vertices[3 * vertex + axis];
  }
  const kept: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const a = clusters[triangles[at]];
    const b = clusters[triangles[at + 1]];
    const c = clusters[triangles[at + 2]];
    if (a !== b && b !== c && c !== a) kept.push(a, b, c);
  }
  return {
    vertices: sums
      .slice(0, 3 * clusterOfCell.size)
      .map((sum, at) => sum / counts[Math.floor(at / 3)]),
    triangles: Uint32Array.from(kept),
  };
}
