import { STACK_SIZE, type TriangleTree } from "./tree.ts";

/** A cluster this many of its radii away counts as one dipole. */
const FAR = 2;

// For each node: its centre of area, its summed area vector, its area, and (FAR · radius)².
const [CENTRE, MOMENT, AREA, RANGE, STRIDE] = [0, 3, 6, 7, 8];

export type WindingNumber = (x: number, y: number, z: number) => number;

/**
 * The generalized winding number (Jacobson, Kavan and Sorkine-Hornung, 2013): the solid angle of
 * the triangles over 4π. It is 1 in a closed surface and 0 around it, adds up where parts overlap,
 * and passes smoothly through ½ in a hole. Far clusters are dipoles, as in Barill et al., 2018.
 */
export function windingNumber(tree: TriangleTree): WindingNumber {
  const { corners, first, counts } = tree;
  const dipoles = dipolesOf(tree);
  const stack = new Int32Array(STACK_SIZE);
  return (x, y, z) => {
    let angle = 0;
    stack[0] = 0;
    for (let top = 1; top > 0; ) {
      const node = stack[--top];
      const at = STRIDE * node;
      const dx = dipoles[at + CENTRE] - x;
      const dy = dipoles[at + CENTRE + 1] - y;
      const dz = dipoles[at + CENTRE + 2] - z;
      const squared = dx * dx + dy * dy + dz * dz;
      if (squared > dipoles[at + RANGE]) {
        const flux =
          dx * dipoles[at + MOMENT] + dy * dipoles[at + MOMENT + 1] + dz * dipoles[at + MOMENT + 2];
        angle += flux / (squared * Math.sqrt(squared));
      } else if (counts[node] === 0) {
        stack[top++] = first[node];
        stack[top++] = first[node] + 1;
      } else {
        for (let triangle = first[node]; triangle < first[node] + counts[node]; triangle++) {
          angle += solidAngle(corners, 9 * triangle, x, y, z);
        }
      }
    }
    return angle / (4 * Math.PI);
  };
}

/** Van Oosterom and Strackee's formula. */
function solidAngle(corners: Float64Array, at: number, x: number, y: number, z: number): number {
  const ax = corners[at] - x;
  const ay = corners[at + 1] - y;
  const az = corners[at + 2] - z;
  const bx = corners[at + 3] - x;
  const by = corners[at + 4] - y;
  const bz = corners[at + 5] - z;
  const cx = corners[at + 6] - x;
  const cy = corners[at + 7] - y;
  const cz = corners[at + 8] - z;
  const a = Math.sqrt(ax * ax + ay * ay + az * az);
  const b = Math.sqrt(bx * bx + by * by + bz * bz);
  const c = Math.sqrt(cx * cx + cy * cy + cz * cz);
  const triple = ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
  const dots =
    c * (ax * bx + ay * by + az * bz) +
    a * (bx * cx + by * cy + bz * cz) +
    b * (cx * ax + cy * ay + cz * az);
  return 2 * Math.atan2(triple, a * b * c + dots);
}

function dipolesOf({ corners, boxes, first, counts }: TriangleTree): Float64Array {
  const dipoles = new Float64Array(STRIDE * first.length);
  const single = new Float64Array(STRIDE);
  for (let node = first.length - 1; node >= 0; node--) {
    const at = STRIDE * node;
    for (let part = first[node]; part < first[node] + (counts[node] || 2); part++) {
      if (counts[node]) merge(dipoles, at, triangleDipole(corners, 9 * part, single), 0);
      else merge(dipoles, at, dipoles, STRIDE * part);
    }
    for (let axis = 0; axis < 3; axis++) {
      const centre = dipoles[at + CENTRE + axis];
      const reach = Math.max(centre - boxes[6 * node + axis], boxes[6 * node + 3 + axis] - centre);
      dipoles[at + RANGE] += (FAR * reach) ** 2;
    }
  }
  return dipoles;
}

function triangleDipole(corners: Float64Array, at: number, dipole: Float64Array): Float64Array {
  let squared = 0;
  for (let axis = 0; axis < 3; axis++) {
    const u = at + ((axis + 1) % 3);
    const v = at + ((axis + 2) % 3);
    const cross =
      (corners[u + 3] - corners[u]) * (corners[v + 6] - corners[v]) -
      (corners[v + 3] - corners[v]) * (corners[u + 6] - corners[u]);
    const sum = corners[at + axis] + corners[at + 3 + axis] + corners[at + 6 + axis];
    dipole[CENTRE + axis] = sum / 3;
    dipole[MOMENT + axis] = cross / 2;
    squared += cross * cross;
  }
  dipole[AREA] = Math.sqrt(squared) / 2;
  return dipole;
}

function merge(target: Float64Array, at: number, source: Float64Array, from: number): void {
  target[at + AREA] += source[from + AREA];
  const share = target[at + AREA] > 0 ? source[from + AREA] / target[at + AREA] : 1;
  for (let axis = 0; axis < 3; axis++) {
    target[at + CENTRE + axis] +=
      share * (source[from + CENTRE + axis] - target[at + CENTRE + axis]);
    target[at + MOMENT + axis] += source[from + MOMENT + axis];
  }
}
