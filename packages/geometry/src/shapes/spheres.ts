import { boundingBox, boxCentre, byAxis, longestSide, type Vec3 } from "../box.ts";
import { rowCount } from "../fields/batches.ts";
import type { Field } from "../fields/field.ts";

export interface Sphere {
  readonly centre: Vec3;
  readonly radius: number;
}

const FEW = 6;

/** A cube of an octree, with the spheres that can be nearest somewhere in it. */
interface Cube {
  readonly centre: Vec3;
  readonly half: number;
  /** x, y, z and the radius of each. */
  readonly spheres: Float64Array;
  /** Made when first visited. A leaf has none. */
  readonly children: (Cube | undefined)[] | undefined;
}

/** The level set min(|x − centre| − radius) of many spheres: their distance, on the outside. */
export function unionOfSpheres(list: readonly Sphere[]): Field {
  const all = Float64Array.from(list.flatMap(({ centre, radius }) => [...centre, radius]));
  const bounds = boundingBox(list.flatMap(({ centre }) => centre));
  const largest = list.reduce((most, { radius }) => Math.max(most, radius), 0);
  const root = cubeOf(boxCentre(bounds), longestSide(bounds) + 8 * largest, all, largest / 4);

  const candidates = (x: number, y: number, z: number): Float64Array => {
    let cube = root;
    const { centre, half } = root;
    const reach = Math.max(
      Math.abs(x - centre[0]),
      Math.abs(y - centre[1]),
      Math.abs(z - centre[2]),
    );
    if (!(reach <= half)) return all;
    while (cube.children) {
      const middle = cube.centre;
      const octant = Number(x > middle[0]) + 2 * Number(y > middle[1]) + 4 * Number(z > middle[2]);
      cube.children[octant] ??= childOf(cube, octant, largest / 4);
      cube = cube.children[octant];
    }
    return cube.spheres;
  };

  return {
    values(points) {
      const values = new Float64Array(rowCount(points));
      for (let i = 0; i < values.length; i++) {
        const x = points[3 * i];
        const y = points[3 * i + 1];
        const z = points[3 * i + 2];
        const spheres = candidates(x, y, z);
        values[i] = distance(spheres, nearest(spheres, x, y, z), x, y, z);
      }
      return values;
    },
    gradients(points) {
      const gradients = new Float64Array(3 * rowCount(points));
      for (let at = 0; at < points.length; at += 3) {
        const x = points[at];
        const y = points[at + 1];
        const z = points[at + 2];
        const spheres = candidates(x, y, z);
        const sphere = nearest(spheres, x, y, z);
        const length = distance(spheres, sphere, x, y, z) + spheres[sphere + 3] || 1;
        for (let axis = 0; axis < 3; axis++) {
          gradients[at + axis] = (points[at + axis] - spheres[sphere + axis]) / length;
        }
      }
      return gradients;
    },
  };
}

function childOf({ centre, half, spheres }: Cube, octant: number, finest: number): Cube {
  const middle = byAxis((axis) => centre[axis] + (((octant >> axis) & 1) - 0.5) * half);
  return cubeOf(middle, half / 2, spheres, finest);
}

function cubeOf(centre: Vec3, half: number, offered: Float64Array, finest: number): Cube {
  const [x, y, z] = centre;
  const best = nearest(offered, x, y, z);
  const least = distance(offered, best, x, y, z);
  // Within the cube, each distance differs from that at the centre by half a diagonal at most.
  const limit = least + 2 * Math.sqrt(3) * half;
  // The likeliest goes first, so that few others get past the comparison in `nearest`.
  const kept = [offered[best], offered[best + 1], offered[best + 2], offered[best + 3]];
  for (let at = 0; at < offered.length; at += 4) {
    if (at === best || distance(offered, at, x, y, z) > limit) continue;
    kept.push(offered[at], offered[at + 1], offered[at + 2], offered[at + 3]);
  }
  const isLeaf = kept.length <= 4 * FEW || half <= Math.max(finest, least / 8);
  const children = isLeaf ? undefined : new Array(8).fill(undefined);
  return { centre, half, spheres: new Float64Array(kept), children };
}

/** Where the nearest sphere starts in the list. Squares are compared, to spare most of the roots. */
function nearest(spheres: Float64Array, x: number, y: number, z: number): number {
  let best = 0;
  let least = distance(spheres, 0, x, y, z);
  for (let at = 4; at < spheres.length; at += 4) {
    const dx = x - spheres[at];
    const dy = y - spheres[at + 1];
    const dz = z - spheres[at + 2];
    const reach = least + spheres[at + 3];
    if (dx * dx + dy * dy + dz * dz >= reach * Math.abs(reach)) continue;
    best = at;
    least = distance(spheres, at, x, y, z);
  }
  return best;
}

function distance(spheres: Float64Array, at: number, x: number, y: number, z: number): number {
  const dx = x - spheres[at];
  const dy = y - spheres[at + 1];
  const dz = z - spheres[at + 2];
  return Math.sqrt(dx * dx + dy * dy + dz * dz) - spheres[at + 3];
}
