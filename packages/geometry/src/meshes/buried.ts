import { byAxis, formatPoint, longestSide, type Vec3 } from "../box.ts";
import { areaVector, centreOf } from "./mesh.ts";
import { isInSolid, type Solid } from "./solid.ts";

const SAMPLES = 200;
/** As a share of the mesh's size: more than faces that coincide are apart. */
const CLEAR = 1e-5;

/** A point on each closed shell that faces outwards, but lies wholly within the solid. */
export function findBuriedShells(solid: Solid): Vec3[] {
  const { mesh, shells = [], bounds } = solid;
  const normal = new Float64Array(3);
  const isCovered = (triangle: number): boolean => {
    areaVector(mesh, triangle, normal);
    const step = (CLEAR * longestSide(bounds)) / Math.hypot(...normal);
    if (!Number.isFinite(step)) return true;
    const centre = centreOf(mesh, triangle);
    const beyond = byAxis((axis) => centre[axis] + step * normal[axis]);
    return isInSolid(solid, beyond);
  };
  const buried = shells.filter((members) => {
    const stride = Math.ceil(members.length / SAMPLES);
    return members.every((triangle, i) => i % stride !== 0 || isCovered(triangle));
  });
  return buried.map(([first]) => centreOf(mesh, first));
}

/** Such a shell was likely meant as a cavity, or as another part. */
export function buriedWarnings(buried: readonly Vec3[]): string[] {
  if (buried.length === 0) return [];
  const which = buried.length > 1 ? `${buried.length} shells, such as that` : "the shell";
  const where = `${which} through ${formatPoint(buried[0])}`;
  return [
    `the mesh has a buried shell, which is ignored and filled: ${where}. For a cavity, turn its faces inwards; for another material, give it a region of its own`,
  ];
}
