import { boundingBox } from "../box.ts";
import type { Field } from "../fields/field.ts";
import { ARC, creasesOf } from "./arcs.ts";
import { shortlistsOf } from "./shortlists.ts";
import { fieldOf, largestRadius, levelOfSpheres, type Sphere } from "./spheres.ts";

/** As a share of the probe: one that overlaps a sphere by less only touches it. */
const TOUCHING = 1e-9;

/**
 * What a ball of radius `probe` cannot reach without overlapping any sphere: the inside of Richards'
 * and Connolly's surface. It may stand in buried cavities too. The level set is `probe` less the
 * distance to the nearest place for its centre, which is on a sphere grown by `probe`, or on a crease of those.
 */
export function excludedBySpheres(list: readonly Sphere[], probe: number): Field {
  const ofSpheres = levelOfSpheres(list);
  const packed = creasesOf(list.map(({ centre, radius }) => ({ centre, radius: radius + probe })));
  if (packed.length === 0) return fieldOf(ofSpheres);
  const creases = shortlistsOf(
    { packed, width: ARC.width, distance: (...where) => Math.sqrt(squaredToArc(...where)) },
    boundingBox(list.flatMap(({ centre }) => centre)),
    largestRadius(list) + probe,
  );
  const unused = new Float64Array(3);
  return fieldOf((x, y, z, slope) => {
    const level = ofSpheres(x, y, z, slope);
    const way = probe - level;
    if (way <= 0) return level;
    const room = ofSpheres(x + way * slope[0], y + way * slope[1], z + way * slope[2], unused);
    if (room >= (1 - TOUCHING) * probe) return level;
    return probe - towardsNearest(creases.at(x, y, z), x, y, z, slope);
  });
}

/** The distance to the nearest of some arcs. Its direction is left in `direction`. */
function towardsNearest(
  arcs: Float64Array,
  x: number,
  y: number,
  z: number,
  direction: Float64Array,
): number {
  let best = 0;
  let least = Infinity;
  for (let at = 0; at < arcs.length; at += ARC.width) {
    const squared = squaredToArc(arcs, at, x, y, z);
    if (squared >= least) continue;
    best = at;
    least = squared;
  }
  const distance = Math.sqrt(squaredToArc(arcs, best, x, y, z));
  for (let axis = 0; axis < 3; axis++) {
    const radial =
      FOOT[0] * arcs[best + ARC.middle + axis] + FOOT[1] * arcs[best + ARC.across + axis];
    const own = axis === 0 ? x : axis === 1 ? y : z;
    direction[axis] =
      (arcs[best + axis] + arcs[best + ARC.radius] * radial - own) / (distance || 1);
  }
  return distance;
}

/** The cosine and sine of the angle, from an arc's middle, at which it was last found nearest. */
const FOOT = new Float64Array(2);

function squaredToArc(arcs: Float64Array, at: number, px: number, py: number, pz: number): number {
  const x = px - arcs[at];
  const y = py - arcs[at + 1];
  const z = pz - arcs[at + 2];
  const middle = at + ARC.middle;
  const across = at + ARC.across;
  const a = x * arcs[middle] + y * arcs[middle + 1] + z * arcs[middle + 2];
  const b = x * arcs[across] + y * arcs[across + 1] + z * arcs[across + 2];
  const length = Math.sqrt(a * a + b * b);
  const isBeside = a > length * arcs[at + ARC.cosine];
  FOOT[0] = isBeside ? a / length : arcs[at + ARC.cosine];
  FOOT[1] = isBeside ? b / length : b < 0 ? -arcs[at + ARC.sine] : arcs[at + ARC.sine];
  const radius = arcs[at + ARC.radius];
  const squared = x * x + y * y + z * z + radius * (radius - 2 * (a * FOOT[0] + b * FOOT[1]));
  return Math.max(squared, 0);
}
