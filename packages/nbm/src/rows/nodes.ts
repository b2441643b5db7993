import { type Box, InputError, spacingOf, stridesOf, type Vec3 } from "@jumpcut/geometry/internal";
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
  /** The coordinate of a node, or with a `shift` of −½ that of its lowest corner. */
  coordinate(node: number, axis: number, shift: number): number;
  /** False past the walls of a lattice, where there are no values. */
  exists(node: number): boolean;
  onWall(node: number): boolean;
  /** True for every other cell, so that neighbours split their shared face alike. */
  isMirrored(node: number): boolean;
}

export function positionsOf(nodes: Nodes, names: Int32Array, shift = 0): Float64Array {
  const points = new Float64Array(3 * names.length);
  for (let i = 0; i < names.length; i++) {
    for (let axis = 0; axis < 3; axis++)
      points[3 * i + axis] = nodes.coordinate(names[i], axis, shift);
  }
  return points;
}

function checkNames(count: number): void {
  if (count >= 2 ** 31) throw new InputError("too many cells for one set of rows; split them up");
}

/** Cells that each stand alone. `sizes` holds three numbers for all cells, or for each. */
export function separateNodes(box: Box, points: Float64Array, sizes: Vec3 | Float64Array): Nodes {
  const side = 2 * REACH + 1;
  const strides: Vec3 = [1, side, side ** 2];
  const each = side ** 3;
  checkNames((each * points.length) / 3);
  const isShared = sizes.length === 3;
  if (!(isShared || sizes.length === points.length) || !sizes.every((size) => size > 0)) {
    throw new RangeError("cells need three positive sizes in all, or three for each");
  }
  const first = (node: number): number => 3 * ((node / each) | 0);
  const shared: Vec3 = [sizes[0], sizes[1], sizes[2]];
  const locate = (node: number, axis: number, shift: number): number => {
    const steps = (((node / strides[axis]) | 0) % side) - REACH + shift;
    return points[first(node) + axis] + steps * sizes[isShared ? axis : first(node) + axis];
  };
  const isOutermost = (node: number, axis: number): boolean =>
    locate(node, axis, 0) <= box.min[axis] || locate(node, axis, 0) >= box.max[axis];
  return {
    centres: new Int32Array(points.length / 3).map((_, cell) => each * cell + (each - 1) / 2),
    strides,
    spacing: (node) =>
      isShared ? shared : [sizes[first(node)], sizes[first(node) + 1], sizes[first(node) + 2]],
    coordinate: locate,
    exists: () => true,
    onWall: (node) => isOutermost(node, 0) || isOutermost(node, 1) || isOutermost(node, 2),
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
  const [nx, ny, nz] = lattice.shape;
  const along = (node: number, axis: number): number =>
    start[axis] + (((node / strides[axis]) | 0) % shape[axis]);
  const depth = (node: number): number => {
    const i = along(node, 0);
    const j = along(node, 1);
    const k = along(node, 2);
    return Math.min(i, j, k, nx - 1 - i, ny - 1 - j, nz - 1 - k);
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
    coordinate: (node, axis, shift) => coordinate(lattice, axis, along(node, axis) + shift),
    exists: (node) => depth(node) >= 0,
    onWall: (node) => depth(node) === 0,
    isMirrored: (node) => ((along(node, 0) + along(node, 1) + along(node, 2)) & 1) === 1,
    index: (node) => along(node, 0) + nx * (along(node, 1) + ny * along(node, 2)),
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
