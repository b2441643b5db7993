import { type Box, boxSize, byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import type { Model } from "../../problem/model.ts";

/** Coordinates of cells are 32-bit integers. */
export const DEEPEST_LEVEL = 30;

/** How the octree lies in space, as plain data. */
export interface Frame {
  /** What is meshed: the domain, and far beyond its open walls. */
  readonly box: Box;
  /** Of the root cell, which starts at `box.min` and may reach past `box.max`. */
  readonly size: Vec3;
  /** Cells of a lower level are not halved along that axis. A plane problem's z never is. */
  readonly starts: Vec3;
  readonly periodic: readonly boolean[];
}

/** The sizes of a frame's cells, three numbers for each level. */
export class Levels {
  readonly sizes = new Float64Array(3 * (DEEPEST_LEVEL + 1));
  /** 1 / size, and 0 along the z of a plane problem. */
  readonly inverses = this.sizes.slice();
  /** How many cells lie along each axis. */
  readonly counts = new Int32Array(this.sizes.length);
  /** How far a cell's upper child is from its lower one, in the list of children; 0 if not halved. */
  readonly strides = this.counts.slice();
  readonly children = new Int32Array(DEEPEST_LEVEL + 1);
  /** In a plane problem, areas. */
  readonly volumes = new Float64Array(DEEPEST_LEVEL + 1);
  readonly origin: Float64Array;
  readonly dimension: number;

  constructor(readonly frame: Frame) {
    const lengths = boxSize(frame.box);
    this.origin = Float64Array.from(frame.box.min);
    this.dimension = lengths[2] > 0 ? 3 : 2;
    for (let level = 0; level <= DEEPEST_LEVEL; level++) {
      let [stride, volume] = [1, 1];
      this.counts[3 * level + 2] = 1;
      for (let axis = 0, at = 3 * level; axis < this.dimension; axis++, at++) {
        const size = frame.size[axis] / 2 ** Math.max(0, level - frame.starts[axis]);
        this.sizes[at] = size;
        this.inverses[at] = 1 / size;
        this.counts[at] = Math.ceil((lengths[axis] / size) * (1 - 1e-12));
        volume *= size;
        if (level < frame.starts[axis]) continue;
        this.strides[at] = stride;
        stride *= 2;
      }
      this.children[level] = stride;
      this.volumes[level] = volume;
    }
  }

  longest(level: number): number {
    return Math.max(this.sizes[3 * level], this.sizes[3 * level + 1], this.sizes[3 * level + 2]);
  }
}

/** A frame, and the level at which its cells have the size that was asked for. */
export interface Lattice {
  readonly frame: Frame;
  readonly level: number;
}

/**
 * How many of the domain's lengths an open wall is moved away, as a power of 2. A dipole's echo
 * falls as the cube of that in space, and as the square in a plane. It is kept far below the tolerance.
 */
function remotenessOf(model: Model, tolerance: number): number {
  const power = openDimensions(model) === 3 ? 3 : 2;
  return Math.min(Math.max(Math.ceil(Math.log2(30 / tolerance) / power), 5), 12);
}

/** The frame in which some level divides the domain into `cells`. */
export function latticeOf(model: Model, cells: Vec3, tolerance: number): Lattice {
  const { box, walls, dimension } = model;
  const spacing = byAxis((axis) => boxSize(box)[axis] / cells[axis]);
  const isOpen = (wall: number): boolean => walls[wall]?.kind === "open";
  const far = 2 ** (remotenessOf(model, tolerance) + Math.ceil(Math.log2(Math.max(...cells))));
  // In cells, from the domain's lower corner.
  const high = byAxis((axis) => (isOpen(2 * axis + 1) ? far : cells[axis]));
  const low = byAxis((axis) => (isOpen(2 * axis) ? (high[axis] % far) - far : 0));
  const depths = byAxis((axis) => Math.ceil(Math.log2(high[axis] - low[axis])));
  const level = Math.max(...depths);
  const at = (axis: number, index: number): number =>
    index === cells[axis] ? box.max[axis] : box.min[axis] + index * spacing[axis];
  const frame = {
    box: {
      min: byAxis((axis) => at(axis, low[axis])),
      max: byAxis((axis) => at(axis, high[axis])),
    },
    size: byAxis((axis) => spacing[axis] * 2 ** depths[axis]),
    starts: byAxis((axis) => (axis < dimension ? level - depths[axis] : DEEPEST_LEVEL + 1)),
    periodic: byAxis((axis) => walls[2 * axis]?.kind === "periodic"),
  };
  return { frame, level };
}

/** In how many directions the material goes on for ever. An open radius counts twice. */
export function openDimensions({ walls, axisymmetric }: Model): number {
  const isOpen = (axis: number): boolean =>
    walls[2 * axis]?.kind === "open" || walls[2 * axis + 1]?.kind === "open";
  return [0, 1, 2].filter(isOpen).length + Number(axisymmetric && isOpen(0));
}

/** The normal out of the box, at each of some points of a wall. */
export function wallNormals(wall: number, points: Float64Array): Float64Array {
  return points.map((_, at) => (at % 3 === wall >> 1 ? 2 * (wall & 1) - 1 : 0));
}
