import type { Vec3 } from "../box.ts";
import { extractSurface } from "../grids/surface.ts";
import type { Mesh } from "../meshes/mesh.ts";

/** The faces of a cube with corner c at (c & 1, (c >> 1) & 1, c >> 2), seen from outside. */
export const QUADS = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

export function cuboid(min: Vec3, max: Vec3): Mesh {
  const vertices = new Float64Array(24).map((_, at) => {
    const [corner, axis] = [Math.floor(at / 3), at % 3];
    return (corner >> axis) & 1 ? max[axis] : min[axis];
  });
  const triangles = Uint32Array.from(QUADS.flatMap(([a, b, c, d]) => [a, b, c, a, c, d]));
  return { vertices, triangles };
}

/** The unit sphere. */
export function ball(resolution = 14): Mesh {
  const box = { min: [-1.2, -1.2, -1.2], max: [1.2, 1.2, 1.2] } as const;
  return extractSurface((x, y, z) => Math.hypot(x, y, z) - 1, box, resolution);
}

export function joined(first: Mesh, second: Mesh): Mesh {
  const shifted = second.triangles.map((vertex) => vertex + first.vertices.length / 3);
  return {
    vertices: Float64Array.of(...first.vertices, ...second.vertices),
    triangles: Uint32Array.of(...first.triangles, ...shifted),
  };
}

export function rowsOf(flat: Float64Array | Uint32Array): number[][] {
  return Array.from({ length: flat.length / 3 }, (_, i) => [...flat.subarray(3 * i, 3 * i + 3)]);
}

export function withFaces(mesh: Mesh, change: (faces: number[][]) => number[][]): Mesh {
  return { ...mesh, triangles: Uint32Array.from(change(rowsOf(mesh.triangles)).flat()) };
}

export function insideOut(mesh: Mesh): Mesh {
  return { ...mesh, triangles: mesh.triangles.toReversed() };
}

/** Every triangle with three vertices of its own, as in an STL file. */
export function soup({ vertices, triangles }: Mesh): Mesh {
  const points = rowsOf(vertices);
  return {
    vertices: Float64Array.from([...triangles].flatMap((vertex) => points[vertex])),
    triangles: triangles.map((_, corner) => corner),
  };
}
