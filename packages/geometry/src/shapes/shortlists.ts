import { type Box, boxCentre, byAxis, longestSide, type Vec3 } from "../box.ts";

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

/** A cube of an octree, with the things that can be nearest somewhere in it. */
interface Cube {
  readonly centre: Vec3;
  readonly half: number;
  readonly packed: Float64Array;
  readonly parent: Cube | undefined;
  /** Visits until it is divided. */
  patience: number;
  /** Each is made when first visited. */
  children: (Cube | undefined)[] | undefined;
}

function holds({ centre, half }: Cube, x: number, y: number, z: number): boolean {
  return (
    Math.abs(x - centre[0]) <= half &&
    Math.abs(y - centre[1]) <= half &&
    Math.abs(z - centre[2]) <= half
  );
}

/** For any point, the few of many things that can be nearest to it. */
export class Shortlists {
  private readonly root: Cube;
  /** The next point is likely near the last. */
  private last: Cube;

  /** `bounds` is where they lie, and `size` about how large one is. */
  constructor(
    private readonly things: Things,
    bounds: Box,
    private readonly size: number,
  ) {
    this.root = this.cubeOf(boxCentre(bounds), longestSide(bounds) + 8 * size, things.packed);
    this.last = this.root;
  }

  /** Packed as they were given, and the likeliest first. */
  at(x: number, y: number, z: number): Float64Array {
    if (!holds(this.root, x, y, z)) return this.things.packed;
    let cube = this.last;
    while (cube.parent && !holds(cube, x, y, z)) cube = cube.parent;
    while (cube.children) {
      const middle = cube.centre;
      const octant = Number(x > middle[0]) + 2 * Number(y > middle[1]) + 4 * Number(z > middle[2]);
      cube.children[octant] ??= this.childOf(cube, octant);
      cube = cube.children[octant];
    }
    if (--cube.patience < 0) cube.children = new Array(8).fill(undefined);
    this.last = cube;
    return cube.packed;
  }

  private childOf(parent: Cube, octant: number): Cube {
    const { centre, half, packed } = parent;
    const middle = byAxis((axis) => centre[axis] + (((octant >> axis) & 1) - 0.5) * half);
    return this.cubeOf(middle, half / 2, packed, parent);
  }

  private cubeOf(centre: Vec3, half: number, offered: Float64Array, parent?: Cube): Cube {
    const { width, distance } = this.things;
    const distances: number[] = [];
    let best = 0;
    for (let i = 0; i < offered.length / width; i++) {
      distances.push(distance(offered, width * i, centre[0], centre[1], centre[2]));
      if (distances[i] < distances[best]) best = i;
    }
    // Within the cube, each distance differs from that at the centre by half a diagonal at most.
    const limit = distances[best] + 2 * Math.sqrt(3) * half;
    const kept = [best];
    for (let i = 0; i < distances.length; i++)
      if (i !== best && distances[i] <= limit) kept.push(i);
    const packed = new Float64Array(width * kept.length);
    for (let i = 0, next = 0; i < kept.length; i++)
      for (let at = width * kept[i]; at < width * (kept[i] + 1); at++) packed[next++] = offered[at];
    const isLeaf = kept.length <= FEW || half <= Math.max(this.size / 8, distances[best] / 8);
    const patience = isLeaf ? Infinity : VISITS;
    return { centre, half, packed, parent, patience, children: undefined };
  }
}
