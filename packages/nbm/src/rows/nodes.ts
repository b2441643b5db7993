import {
  type Box,
  InputError,
  pointAt,
  spacingOf,
  stridesOf,
  type Vec3,
} from "@jumpcut/geometry/internal";
import { type Block, coordinate, growBlock, type Lattice } from "./lattice.ts";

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
export function separateNodes(box: Box, points: Float64Array, sizes: Vec3 | Float64Array): Nodes {
  checkNames((EACH * points.length) / 3);
  const isShared = sizes.length === 3;
  if (!(isShared || sizes.length === points.length) || !sizes.every((size) => size > 0)) {
    throw new RangeError("cells need three positive sizes in all, or three for each");
  }
  const lengths = Float64Array.from(sizes);
  const shared = pointAt(lengths, 0);
  const locate: Nodes["locate"] = (node, isCorner, out, at) => {
    const cell = (node / EACH) | 0;
    for (let axis = 0; axis < 3; axis++) {
      const steps = OFFSETS[3 * (node - EACH * cell) + axis] - (isCorner ? 0.5 : 0);
      out[at + axis] = points[3 * cell + axis] + steps * lengths[isShared ? axis : 3 * cell + axis];
    }
  };
  const position = new Float64Array(3);
  const isPast = (axis: number): boolean =>
    position[axis] <= box.min[axis] || position[axis] >= box.max[axis];
  return {
    centres: new Int32Array(points.length / 3).map((_, cell) => EACH * cell + (EACH - 1) / 2),
    strides: [1, SIDE, SIDE ** 2],
    spacing: (node) => (isShared ? shared : pointAt(lengths, (node / EACH) | 0)),
    locate,
    exists: () => true,
    onWall(node) {
      locate(node, false, position, 0);
      return isPast(0) || isPast(1) || isPast(2);
    },
    isMirrored: () => false,
  };
}

export interface LatticeNodes extends Nodes {
  /** A node's index in the whole lattice. */
  index(node: number): number;
}

/** The cells at `indices` of a block. Names are local to it, so the lattice may have any size. */
export function latticeNodes(lattice: Lattice, block: Block, indices: Int32Array): LatticeNodes {
  const { start, shape } = growBlock(block, REACH);
  checkNames(shape[0] * shape[1] * shape[2]);
  const strides = stridesOf({ box: lattice.box, shape });
  const spacing = spacingOf(lattice);
  const [atNodes, atCorners] = [0, -0.5].map((shift) =>
    shape.map((length, axis) =>
      new Float64Array(length).map((_, i) => coordinate(lattice, axis, start[axis] + i + shift)),
    ),
  );
  const [nx, ny, nz] = lattice.shape;
  const [rowLength, rowCount] = [shape[0] | 0, shape[1] | 0];
  // The place in the grown block of the node that was last split.
  let [i, j, k] = [0, 0, 0];
  const split = (node: number): void => {
    const row = (node / rowLength) | 0;
    k = (row / rowCount) | 0;
    j = row - k * rowCount;
    i = node - row * rowLength;
  };
  const depth = (node: number): number => {
    split(node);
    const low = Math.min(start[0] + i, start[1] + j, start[2] + k);
    return Math.min(low + 1, nx - start[0] - i, ny - start[1] - j, nz - start[2] - k) - 1;
  };
  const [width, height] = block.shape;
  const centres = indices.map((index) => {
    const row = (index / width) | 0;
    const plane = (row / height) | 0;
    return (
      (index % width) + REACH + ((row % height) + REACH) * strides[1] + (plane + REACH) * strides[2]
    );
  });
  return {
    centres,
    strides,
    spacing: () => spacing,
    locate(node, isCorner, out, at) {
      const coordinates = isCorner ? atCorners : atNodes;
      split(node);
      out[at] = coordinates[0][i];
      out[at + 1] = coordinates[1][j];
      out[at + 2] = coordinates[2][k];
    },
    exists: (node) => depth(node) >= 0,
    onWall: (node) => depth(node) === 0,
    isMirrored(node) {
      split(node);
      return ((start[0] + i + start[1] + j + start[2] + k) & 1) === 1;
    },
    index(node) {
      split(node);
      return start[0] + i + nx * (start[1] + j + ny * (start[2] + k));
    },
  };
}

/** The step from a node to its neighbour across a face, in the order −x, +x, −y, +y, −z, +z. */
export function faceSteps([x, y, z]: Vec3): Int32Array {
  return Int32Array.of(-x, x, -y, y, -z, z);
}

/** The step from a cell's lowest corner to each corner, in the order that `cutCell` takes. */
export function cornerSteps([x, y, z]: Vec3): Int32Array {
  return Int32Array.of(0, x, y, x + y, z, x + z, y + z, x + y + z);
}
