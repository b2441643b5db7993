import {
  type Box,
  byAxis,
  coordinatesOf,
  InputError,
  nodeCount,
  pointAt,
  spacingOf,
  stridesOf,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { type Block, growBlock, type Lattice } from "../../problem/lattice.ts";

/** How many nodes a row reaches from its centre: to a neighbour, and on to that one's fit. */
const REACH = 2;

/**
 * The nodes that some cells can reach, named by integers such that a step along an axis adds its
 * stride. Cells of a lattice share their nodes; a cell that stands alone has a 5×5×5 of its own.
 * A node's name also names the lowest corner of its cell.
 */
export interface Nodes {
  /** The node at the centre of each cell. */
  readonly centres: Int32Array;
  readonly strides: Vec3;
  /** The size of a node's cell. */
  spacing(node: number): Vec3;
  /** Writes the position of a node, or of its lowest corner, into `out` from `at`. */
  locate(node: number, isCorner: boolean, out: Float64Array, at: number): void;
  /** False past the walls of a lattice, where there are no values. */
  exists(node: number): boolean;
  onWall(node: number): boolean;
  /** True for every other cell, so that neighbours split their shared face alike. */
  isMirrored(node: number): boolean;
}

export function positionsOf(nodes: Nodes, names: Int32Array, ofCorners = false): Float64Array {
  const points = new Float64Array(3 * names.length);
  for (let i = 0; i < names.length; i++) nodes.locate(names[i], ofCorners, points, 3 * i);
  return points;
}

function checkNames(count: number): void {
  if (count >= 2 ** 31) throw new InputError("too many cells for one set of rows; split them up");
}

const SIDE = 2 * REACH + 1;
const EACH = SIDE ** 3;
/** The steps from the centre to each of the nodes of a cell that stands alone. */
const OFFSETS = new Int8Array(3 * EACH).map(
  (_, at) => (Math.floor(Math.floor(at / 3) / SIDE ** (at % 3)) % SIDE) - REACH,
);

/** Cells that each stand alone. `sizes` holds three numbers for all cells, or for each. */
export class SeparateNodes implements Nodes {
  readonly centres: Int32Array;
  readonly strides: Vec3 = [1, SIDE, SIDE ** 2];
  private readonly sizes: Float64Array;
  private readonly sharedSize?: Vec3;

  constructor(
    private readonly box: Box,
    private readonly points: Float64Array,
    sizes: Vec3 | Float64Array,
  ) {
    checkNames((EACH * points.length) / 3);
    const isShared = sizes.length === 3;
    if (!(isShared || sizes.length === points.length) || !sizes.every((size) => size > 0)) {
      throw new RangeError("cells need three positive sizes in all, or three for each");
    }
    this.sizes = Float64Array.from(sizes);
    this.sharedSize = isShared ? pointAt(this.sizes, 0) : undefined;
    this.centres = new Int32Array(points.length / 3);
    for (let cell = 0; cell < this.centres.length; cell++)
      this.centres[cell] = EACH * cell + (EACH - 1) / 2;
  }

  spacing(node: number): Vec3 {
    return this.sharedSize ?? pointAt(this.sizes, (node / EACH) | 0);
  }

  locate(node: number, isCorner: boolean, out: Float64Array, at: number): void {
    for (let axis = 0; axis < 3; axis++) out[at + axis] = this.coordinate(node, axis, isCorner);
  }

  exists(): boolean {
    return true;
  }

  onWall(node: number): boolean {
    for (let axis = 0; axis < 3; axis++) {
      const position = this.coordinate(node, axis, false);
      if (position <= this.box.min[axis] || position >= this.box.max[axis]) return true;
    }
    return false;
  }

  isMirrored(): boolean {
    return false;
  }

  private coordinate(node: number, axis: number, isCorner: boolean): number {
    const cell = (node / EACH) | 0;
    const steps = OFFSETS[3 * (node - EACH * cell) + axis] - (isCorner ? 0.5 : 0);
    const size = this.sizes[this.sharedSize ? axis : 3 * cell + axis];
    return this.points[3 * cell + axis] + steps * size;
  }
}

/** The cells at `indices` of a block. Names are local to it, so the lattice may have any size. */
export class LatticeNodes implements Nodes {
  readonly centres: Int32Array;
  readonly strides: Vec3;
  private readonly size: Vec3;
  /** The coordinates along each axis of the block's nodes and their reach, and of their corners. */
  private readonly atNodes: Float64Array[];
  private readonly atCorners: Float64Array[];
  /** The lattice's shape, and the place in it of the first node that has a name. */
  private readonly shape: Int32Array;
  private readonly start: Int32Array;
  /** The place, counted from there, of the node that was last split. */
  private i = 0;
  private j = 0;
  private k = 0;

  constructor(lattice: Lattice, block: Block, indices: Int32Array) {
    const around = growBlock(block, REACH);
    checkNames(nodeCount(around));
    this.strides = stridesOf(around);
    this.size = spacingOf(lattice);
    this.atNodes = coordinatesOf(lattice, around);
    this.atCorners = coordinatesOf(lattice, {
      ...around,
      start: byAxis((axis) => around.start[axis] - 0.5),
    });
    this.shape = Int32Array.from(lattice.shape);
    this.start = Int32Array.from(around.start);
    this.centres = new Int32Array(indices.length);
    const [width, depth] = block.shape;
    const [, row, plane] = this.strides;
    for (let cell = 0; cell < indices.length; cell++) {
      const line = (indices[cell] / width) | 0;
      const [i, j, k] = [indices[cell] % width, line % depth, (line / depth) | 0];
      this.centres[cell] = i + REACH + (j + REACH) * row + (k + REACH) * plane;
    }
  }

  spacing(): Vec3 {
    return this.size;
  }

  locate(node: number, isCorner: boolean, out: Float64Array, at: number): void {
    const coordinates = isCorner ? this.atCorners : this.atNodes;
    this.split(node);
    out[at] = coordinates[0][this.i];
    out[at + 1] = coordinates[1][this.j];
    out[at + 2] = coordinates[2][this.k];
  }

  exists(node: number): boolean {
    return this.stepsToWall(node) >= 0;
  }

  onWall(node: number): boolean {
    return this.stepsToWall(node) === 0;
  }

  isMirrored(node: number): boolean {
    this.split(node);
    const { start, i, j, k } = this;
    return ((start[0] + i + start[1] + j + start[2] + k) & 1) === 1;
  }

  /** The nodes' indices in the whole lattice. */
  indicesOf(names: Int32Array): Int32Array {
    return names.map((node) => {
      this.split(node);
      const { shape, start, i, j, k } = this;
      return start[0] + i + shape[0] * (start[1] + j + shape[1] * (start[2] + k));
    });
  }

  private stepsToWall(node: number): number {
    this.split(node);
    const { shape, start } = this;
    const x = start[0] + this.i;
    const y = start[1] + this.j;
    const z = start[2] + this.k;
    return Math.min(x, y, z, shape[0] - 1 - x, shape[1] - 1 - y, shape[2] - 1 - z);
  }

  private split(node: number): void {
    const width = this.atNodes[0].length;
    const depth = this.atNodes[1].length;
    const line = (node / width) | 0;
    this.k = (line / depth) | 0;
    this.j = line - this.k * depth;
    this.i = node - line * width;
  }
}

/** The step from a node to its neighbour across a face, in the order −x, +x, −y, +y, −z, +z. */
export function faceSteps([x, y, z]: Vec3): Int32Array {
  return Int32Array.of(-x, x, -y, y, -z, z);
}
