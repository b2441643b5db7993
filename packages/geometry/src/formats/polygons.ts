import earcut from "earcut";
import { areaVector, type Mesh } from "../meshes/mesh.ts";
import { checkMesh, checkTriangleCount } from "../meshes/solid.ts";

/** Faces with any number of corners, as files hold them. */
export interface Polygons {
  readonly vertices: number[];
  /** The vertex numbers of all faces, one face after another. */
  readonly corners: number[];
  /** How many corners each face has. */
  readonly sizes: number[];
}

/** Cuts faces into triangles. Faces of fewer than three corners have none. */
export function triangulate({ vertices, corners, sizes }: Polygons): Mesh {
  const count = sizes.reduce((sum, size) => sum + Math.max(0, size - 2), 0);
  checkTriangleCount(count);
  const mesh = { vertices: new Float64Array(vertices), triangles: new Uint32Array(3 * count) };
  let [start, end] = [0, 0];
  const starts = new Map<number, number>();
  for (const size of sizes) {
    if (size > 3) startAsBefore(vertices, corners, start, size, starts);
    for (let corner = start + 2; corner < start + size; corner++) {
      mesh.triangles[end++] = corners[start];
      mesh.triangles[end++] = corners[corner - 1];
      mesh.triangles[end++] = corners[corner];
    }
    if (size > 3) {
      const fan = { ...mesh, triangles: mesh.triangles.subarray(end - 3 * (size - 2), end) };
      recutIfConcave(fan, corners.slice(start, start + size));
    }
    start += size;
  }
  checkMesh(mesh);
  return mesh;
}

/** A face that is listed twice must be cut alike, or its copy is not found. So it is turned to start where it first did. */
function startAsBefore(
  vertices: readonly number[],
  corners: number[],
  start: number,
  size: number,
  starts: Map<number, number>,
): void {
  const outline = corners.slice(start, start + size);
  const marks = outline.map(
    (own) =>
      vertices[3 * own] + Math.E * vertices[3 * own + 1] + Math.PI ** 2 * vertices[3 * own + 2],
  );
  const key = marks.toSorted((a, b) => a - b).reduce((sum, mark) => Math.SQRT1_2 * sum + mark);
  if (!starts.has(key)) starts.set(key, marks[0]);
  const shift = Math.max(marks.indexOf(starts.get(key) as number), 0);
  for (let i = 0; shift > 0 && i < size; i++) corners[start + i] = outline[(i + shift) % size];
}

/** A fan over a concave face has triangles that stick out of it, facing backwards. */
function recutIfConcave(fan: Mesh, outline: readonly number[]): void {
  const normalOf = (triangle: number): Float64Array => {
    const normal = new Float64Array(3);
    areaVector(fan, triangle, normal);
    return normal;
  };
  const normals = outline.slice(2).map((_, triangle) => normalOf(triangle));
  const total = [0, 1, 2].map((axis) => normals.reduce((sum, normal) => sum + normal[axis], 0));
  const axis = total.map(Math.abs).indexOf(Math.max(...total.map(Math.abs)));
  if (!normals.some((normal) => normal[axis] * total[axis] < 0)) return;

  const flat = outline.flatMap((vertex) =>
    [1, 2].map((by) => fan.vertices[3 * vertex + ((axis + by) % 3)]),
  );
  // Ear clipping may need fewer triangles. The rest are left collapsed, and welding drops them.
  fan.triangles.fill(outline[0]).set(earcut(flat).map((corner) => outline[corner]));
  if (normalOf(0)[axis] * total[axis] < 0) fan.triangles.reverse();
}
