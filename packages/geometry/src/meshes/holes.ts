import type { Mesh } from "./mesh.ts";
import type { OrientedMesh } from "./orient.ts";

export function holeWarnings({ openEdges }: OrientedMesh): string[] {
  if (openEdges === 0) return [];
  return [`the mesh is not closed: ${openEdges} edges border holes, which were capped`];
}

/** Closes each hole of a welded, oriented mesh with a fan of triangles from the middle of its rim. */
export function capHoles(mesh: Mesh): Mesh {
  const [centres, fans]: number[][] = [[], []];
  for (const rim of rimsOf(mesh)) {
    const centre = (mesh.vertices.length + centres.length) / 3;
    for (let axis = 0; axis < 3; axis++) {
      centres.push(
        rim.reduce((sum, vertex) => sum + mesh.vertices[3 * vertex + axis], 0) / rim.length,
      );
    }
    for (const [i, vertex] of rim.entries()) fans.push(rim[(i + 1) % rim.length], vertex, centre);
  }
  const vertices = new Float64Array(mesh.vertices.length + centres.length);
  vertices.set(mesh.vertices);
  vertices.set(centres, mesh.vertices.length);
  const triangles = new Uint32Array(mesh.triangles.length + fans.length);
  triangles.set(mesh.triangles);
  triangles.set(fans, mesh.triangles.length);
  return { vertices, triangles };
}

/** For each vertex, the ends of those edges from it that no triangle runs back along. */
function unmatchedEdges({ vertices, triangles }: Mesh): number[][] {
  const ends = Array.from({ length: vertices.length / 3 }, (): number[] => []);
  triangles.forEach((from, corner) => {
    const to = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    const back = ends[to].indexOf(from);
    if (back < 0) ends[from].push(to);
    else ends[to].splice(back, 1);
  });
  return ends;
}

/** As many unmatched edges leave a vertex as reach it, so every walk along them closes. */
function rimsOf(mesh: Mesh): number[][] {
  const ends = unmatchedEdges(mesh);
  const rims: number[][] = [];
  const places = new Int32Array(ends.length).fill(-1);
  for (let start = 0; start < ends.length; start++) {
    const path: number[] = [];
    for (
      let vertex: number | undefined = start;
      vertex !== undefined;
      vertex = ends[vertex].pop()
    ) {
      if (places[vertex] >= 0) {
        const rim = path.splice(places[vertex]);
        for (const passed of rim) places[passed] = -1;
        rims.push(rim);
      }
      places[vertex] = path.push(vertex) - 1;
    }
    places[start] = -1;
  }
  return rims;
}
