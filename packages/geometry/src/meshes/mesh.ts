import { boundingBox, boxCentre, byAxis, type Vec3 } from "../box.ts";

/** Indexed triangles, as plain data. */
export interface Mesh {
  /** xyzxyz… */
  readonly vertices: Float64Array;
  /** Three vertex numbers for each triangle, counter-clockwise as seen from outside. */
  readonly triangles: Uint32Array;
  /** @internal The unit of its file, if the vertices were turned from that into millimetres. */
  readonly fileUnit?: string;
}

/** Whoever drew a part in inches or metres may scale it as if it still were. */
export function unitWarnings({ fileUnit }: Mesh): string[] {
  if (!fileUnit) return [];
  return [
    `the mesh was converted from its file's unit, ${fileUnit}, to millimetres; scale applies to those`,
  ];
}

/** The vertex at which an edge ends. Edge e runs from corner e to the next of its triangle. */
export function endOf(triangles: Mesh["triangles"], edge: number): number {
  return triangles[edge % 3 === 2 ? edge - 2 : edge + 1];
}

/** Writes (b − a) × (c − a), twice the area along the normal, for one triangle. */
export function areaVector(
  { vertices, triangles }: Mesh,
  triangle: number,
  out: Float64Array,
): void {
  const a = 3 * triangles[3 * triangle];
  const b = 3 * triangles[3 * triangle + 1];
  const c = 3 * triangles[3 * triangle + 2];
  for (let axis = 0; axis < 3; axis++) {
    const u = (axis + 1) % 3;
    const v = (axis + 2) % 3;
    out[axis] =
      (vertices[b + u] - vertices[a + u]) * (vertices[c + v] - vertices[a + v]) -
      (vertices[b + v] - vertices[a + v]) * (vertices[c + u] - vertices[a + u]);
  }
}

export function centreOf({ vertices, triangles }: Mesh, triangle: number): Vec3 {
  const [a, b, c] = triangles.subarray(3 * triangle, 3 * triangle + 3);
  return byAxis((at) => (vertices[3 * a + at] + vertices[3 * b + at] + vertices[3 * c + at]) / 3);
}

/** The area of each triangle. */
export function triangleAreas(mesh: Mesh): Float64Array {
  const normal = new Float64Array(3);
  return Float64Array.from({ length: mesh.triangles.length / 3 }, (_, triangle) => {
    areaVector(mesh, triangle, normal);
    return Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) / 2;
  });
}

/** The signed volume of the cone from the mesh's centre to each triangle. */
export function coneVolumes(mesh: Mesh): Float64Array {
  const centre = boxCentre(boundingBox(mesh.vertices));
  const normal = new Float64Array(3);
  return Float64Array.from({ length: mesh.triangles.length / 3 }, (_, triangle) => {
    areaVector(mesh, triangle, normal);
    const corner = 3 * mesh.triangles[3 * triangle];
    let volume = 0;
    for (let axis = 0; axis < 3; axis++) {
      volume += (normal[axis] * (mesh.vertices[corner + axis] - centre[axis])) / 6;
    }
    return volume;
  });
}
