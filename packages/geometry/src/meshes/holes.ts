import { endOf, type Mesh } from "./mesh.ts";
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
function unmatchedEdges({ vertices, triangles }: Mesh): Map<number, number[]> {
  // The edges that are still unmatched are listed under their start.
  const heads = new Int32Array(vertices.length / 3).fill(-1);
  const next = new Int32Array(triangles.length);
  for (let edge = 0; edge < triangles.length; edge++) {
    const from = triangles[edge];
    const to = endOf(triangles, edge);
    let before = -1;
    let back = heads[to];
    for (; back >= 0 && endOf(triangles, back) !== from; back = next[back]) before = back;
    if (back < 0) {
      next[edge] = heads[from];
      heads[from] = edge;
    } else if (before < 0) heads[to] = next[back];
    else next[before] = next[back];
  }
  const ends = new Map<number, number[]>();
  for (let vertex = 0; vertex < heads.length; vertex++) {
    for (let edge = heads[vertex]; edge >= 0; edge = next[edge])
      ends.set(vertex, [endOf(triangles, edge), ...(ends.get(vertex) ?? [])]);
  }
  return ends;
}

/** As many unmatched edges leave a vertex as reach it, so every walk along them closes. */
function rimsOf(mesh: Mesh): number[][] {
  const ends = unmatchedEdges(mesh);
  const rims: number[][] = [];
  const places = new Int32Array(mesh.vertices.length / 3).fill(-1);
  for (const start of ends.keys()) {
    const path: number[] = [];
    for (
      let vertex: number | undefined = start;
      vertex !== undefined;
      vertex = ends.get(vertex)?.pop()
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
