import { type Box, boxCentre, longestSide, type Vec3 } from "../box.ts";
import { pick } from "../fields/batches.ts";
import { type Filling, LazyOctree } from "./octree.ts";

/** Things in space, packed into one array with `width` numbers for each. */
export interface Things {
  readonly packed: Float64Array;
  readonly width: number;
  /** To the one that starts at `at`. It may be signed, and changes no faster than the point moves. */
  distance(packed: Float64Array, at: number, x: number, y: number, z: number): number;
}

const FEW = 6;
/** A cube is divided once it has been asked so often, by when that has become worth its cost. */
const VISITS = 40;

/**
 * For any point, the few of many things that can be nearest to it, packed as they were given and the
 * likeliest first. `bounds` is where they lie, and `size` about how large one is.
 */
export function shortlistsOf(things: Things, bounds: Box, size: number): LazyOctree<Float64Array> {
  const { packed, width } = things;
  return new LazyOctree(
    boxCentre(bounds),
    longestSide(bounds) + 8 * size,
    { content: packed, visits: packed.length / width > FEW ? VISITS : Infinity },
    (offered, centre, half) => shortlistIn(things, offered, centre, half, size),
  );
}

function shortlistIn(
  { width, distance }: Things,
  offered: Float64Array,
  centre: Vec3,
  half: number,
  size: number,
): Filling<Float64Array> {
  const distances: number[] = [];
  let best = 0;
  for (let i = 0; i < offered.length / width; i++) {
    distances.push(distance(offered, width * i, centre[0], centre[1], centre[2]));
    if (distances[i] < distances[best]) best = i;
  }
  // Within the cube, each distance differs from that at the centre by half a diagonal at most.
  const limit = distances[best] + 2 * Math.sqrt(3) * half;
  const kept = [best];
  for (let i = 0; i < distances.length; i++) if (i !== best && distances[i] <= limit) kept.push(i);
  const isLeaf = kept.length <= FEW || half <= Math.max(size, distances[best]) / 8;
  return { content: pick(offered, kept, width), visits: isLeaf ? Infinity : VISITS };
}
