import { type Box, byAxis, padBox, type Vec3 } from "../box.ts";

/** What a cube of an octree holds. */
export interface Filling<Content> {
  readonly content: Content;
  /** How many points it answers before it is divided: 0 for at once, and infinity for never. */
  readonly visits: number;
}

/** Fills the cube with that centre and half side, from what the one round it holds. */
export type Refine<Content> = (outer: Content, centre: Vec3, half: number) => Filling<Content>;

/** Its corners are copied from its parent's, so that each point is in exactly one of eight. */
interface Cube<Content> extends Box {
  readonly centre: Vec3;
  readonly half: number;
  readonly content: Content;
  readonly parent: Cube<Content> | undefined;
  visits: number;
  children: (Cube<Content> | undefined)[] | undefined;
}

function holds({ min, max }: Box, x: number, y: number, z: number): boolean {
  return x > min[0] && x <= max[0] && y > min[1] && y <= max[1] && z > min[2] && z <= max[2];
}

/** An octree whose cubes are made when a point first falls in them. */
export class LazyOctree<Content> {
  /** The next point is likely near the last. */
  private last: Cube<Content>;

  /** The root's content must serve for any point, since those beyond it get it too. */
  constructor(
    centre: Vec3,
    half: number,
    { content, visits }: Filling<Content>,
    private readonly refine: Refine<Content>,
  ) {
    const { min, max } = padBox({ min: centre, max: centre }, half);
    this.last = { min, max, centre, half, content, parent: undefined, visits, children: undefined };
  }

  /** The content of the smallest cube so far that holds the point. */
  at(x: number, y: number, z: number): Content {
    let cube = this.last;
    while (!holds(cube, x, y, z)) {
      if (!cube.parent) return cube.content;
      cube = cube.parent;
    }
    while (cube.visits === 0) {
      const { centre } = cube;
      const octant = Number(x > centre[0]) + 2 * Number(y > centre[1]) + 4 * Number(z > centre[2]);
      cube.children ??= new Array(8).fill(undefined);
      cube.children[octant] ??= this.childOf(cube, octant);
      cube = cube.children[octant];
    }
    cube.visits--;
    this.last = cube;
    return cube.content;
  }

  private childOf(parent: Cube<Content>, octant: number): Cube<Content> {
    const isUpper = byAxis((axis) => (octant >> axis) & 1);
    const half = parent.half / 2;
    const min = byAxis((axis) => (isUpper[axis] ? parent.centre : parent.min)[axis]);
    const max = byAxis((axis) => (isUpper[axis] ? parent.max : parent.centre)[axis]);
    const centre = byAxis((axis) => parent.centre[axis] + (isUpper[axis] ? half : -half));
    const { content, visits } = this.refine(parent.content, centre, half);
    return { min, max, centre, half, content, parent, visits, children: undefined };
  }
}
