import { type Box, byAxis } from "@jumpcut/geometry/internal";
import { List } from "../lists.ts";
import { type Frame, Levels } from "./frame.ts";

/** What fills a cell, where that is not one medium: several may, or it lies past the frame's box. */
export const MIXED = -1;
export const BEYOND = -2;

/** Says what fills the cells of a tree. */
export interface Filler {
  /** A medium, or `MIXED`. It is asked about the root, and about the children of mixed cells. */
  fill(tree: Octree, cell: number): number;
  isVoid(medium: number): boolean;
}

/** Every cell that any mesh has used. It only grows, so what is known of a cell stays true. */
export class Octree {
  readonly levels: Levels;
  readonly level = new List(Uint8Array);
  /** Three for each cell: its place among the cells of its level. */
  readonly index = new List(Int32Array);
  readonly parent = new List(Int32Array);
  /** The first child, whom the others follow; 0 until they are made. */
  readonly child = new List(Int32Array);
  readonly medium = new List(Int32Array);

  constructor(
    frame: Frame,
    private readonly filler: Filler,
  ) {
    this.levels = new Levels(frame);
    this.add(1);
    this.parent.data[0] = -1;
    this.medium.data[0] = filler.fill(this, 0);
  }

  get count(): number {
    return this.level.length;
  }

  /** Whether there is nothing to solve for in a cell. */
  isEmpty(cell: number): boolean {
    const medium = this.medium.data[cell];
    return medium === BEYOND || (medium >= 0 && this.filler.isVoid(medium));
  }

  /** The length of a cell's longest side. */
  sizeOf(cell: number): number {
    return this.levels.longest(this.level.data[cell]);
  }

  /** A coordinate within a cell, from 0 at its lower face to 1 at its upper one. */
  coordinate(cell: number, axis: number, local: number): number {
    const { origin, sizes } = this.levels;
    const size = sizes[3 * this.level.data[cell] + axis];
    return origin[axis] + (this.index.data[3 * cell + axis] + local) * size;
  }

  /** A coordinate t within one cell is `shift` + `ratio` · t within another. */
  ratio(from: number, to: number, axis: number): number {
    const { sizes } = this.levels;
    return sizes[3 * this.level.data[from] + axis] / sizes[3 * this.level.data[to] + axis];
  }

  shift(from: number, to: number, axis: number): number {
    const index = this.index.data;
    return index[3 * from + axis] * this.ratio(from, to, axis) - index[3 * to + axis];
  }

  /** A cell's box, with each face moved out by a share of its size. */
  boxOf(cell: number, margin = 0): Box {
    return {
      min: byAxis((axis) => this.coordinate(cell, axis, -margin)),
      max: byAxis((axis) => this.coordinate(cell, axis, 1 + margin)),
    };
  }

  /** The first child of a cell. The children are made if need be. */
  childrenOf(cell: number): number {
    if (this.child.data[cell] > 0) return this.child.data[cell];
    const { strides, counts, children } = this.levels;
    const level = this.level.data[cell];
    const first = this.add(children[level]);
    const index = this.index.data;
    const inherited = this.medium.data[cell];
    for (let offset = 0; offset < children[level]; offset++) {
      const child = first + offset;
      let isBeyond = false;
      for (let axis = 0; axis < 3; axis++) {
        const stride = strides[3 * level + axis];
        const at = stride ? 2 * index[3 * cell + axis] + (offset & stride ? 1 : 0) : 0;
        index[3 * child + axis] = at;
        isBeyond ||= at >= counts[3 * level + 3 + axis];
      }
      this.level.data[child] = level + 1;
      this.parent.data[child] = cell;
      const isKnown = isBeyond || inherited !== MIXED;
      this.medium.data[child] = isBeyond ? BEYOND : inherited;
      if (!isKnown) this.medium.data[child] = this.filler.fill(this, child);
    }
    this.child.data[cell] = first;
    return first;
  }

  /** The child of a cell on the way down to cell (i, j, k) of a level. */
  childTowards(cell: number, level: number, i: number, j: number, k: number): number {
    const own = this.level.data[cell];
    const { strides } = this.levels;
    const shift = level - own - 1;
    return (
      this.child.data[cell] +
      ((i >> shift) & 1) * strides[3 * own] +
      ((j >> shift) & 1) * strides[3 * own + 1] +
      ((k >> shift) & 1) * strides[3 * own + 2]
    );
  }

  private add(count: number): number {
    this.index.extend(3 * count);
    this.parent.extend(count);
    this.child.extend(count);
    this.medium.extend(count);
    return this.level.extend(count);
  }
}
