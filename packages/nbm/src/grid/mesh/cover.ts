import { List } from "../lists.ts";
import type { Octree } from "./octree.ts";

/**
 * Cells of an octree that cover its box once: the leaves under those that are split. Cells that
 * touch, even at a corner, differ by at most one level, so no node hangs on a hanging one.
 */
export class Cover {
  private flags = new Uint8Array(64);
  /** The cells that are split, parents first. */
  private readonly splits = new List(Int32Array);

  constructor(readonly tree: Octree) {}

  isSplit(cell: number): boolean {
    return cell < this.flags.length && this.flags[cell] === 1;
  }

  /** Splits a cell, and whichever others keep the balance. Empty cells are never split. */
  split(cell: number): void {
    const { tree } = this;
    if (this.isSplit(cell) || tree.isEmpty(cell)) return;
    const parent = tree.parent.data[cell];
    if (parent >= 0) {
      this.split(parent);
      const level = tree.level.data[parent];
      const [x, y, z] = [0, 1, 2].map((axis) => this.besideParent(cell, axis));
      for (const k of z) for (const j of y) for (const i of x) this.splitDownTo(level, i, j, k);
    }
    this.mark(cell);
  }

  /** The cells that are not empty, in the order of a Z curve. */
  leaves(): Int32Array {
    const leaves = new List(Int32Array, 8 * this.splits.length + 1);
    this.collect(0, leaves);
    return leaves.view();
  }

  /** Cell (i, j, k) of a level, or the leaf that holds it. */
  find(level: number, i: number, j: number, k: number): number {
    let cell = 0;
    for (let at = 0; at < level && this.isSplit(cell); at++) {
      cell = this.tree.childTowards(cell, level, i, j, k);
    }
    return cell;
  }

  /** The cover with every leaf split. */
  refined(): Cover {
    const finer = new Cover(this.tree);
    for (const cells of [this.splits.view(), this.leaves()]) {
      for (let i = 0; i < cells.length; i++) finer.mark(cells[i]);
    }
    return finer;
  }

  /** The cover with its leaves merged wherever the balance allows, if it has more than the root. */
  coarsened(): Cover | undefined {
    if (this.splits.length === 0) return undefined;
    const coarser = new Cover(this.tree);
    for (let i = 1; i < this.splits.length; i++) {
      coarser.split(this.tree.parent.data[this.splits.data[i]]);
    }
    return coarser;
  }

  private mark(cell: number): void {
    this.tree.childrenOf(cell);
    if (cell >= this.flags.length) {
      const longer = new Uint8Array(2 * cell);
      longer.set(this.flags);
      this.flags = longer;
    }
    this.flags[cell] = 1;
    this.splits.push(cell);
  }

  /** Along one axis, the index of a cell's parent, and of the parent's neighbour that it touches. */
  private besideParent(cell: number, axis: number): number[] {
    const { levels, index, level } = this.tree;
    const own = index.data[3 * cell + axis];
    const count = levels.counts[3 * (level.data[cell] - 1) + axis];
    const beside = (own >> 1) + (own & 1 ? 1 : -1);
    if (beside >= 0 && beside < count) return [own >> 1, beside];
    return levels.frame.periodic[axis] ? [own >> 1, (beside + count) % count] : [own >> 1];
  }

  private splitDownTo(level: number, i: number, j: number, k: number): void {
    for (let cell = this.find(level, i, j, k); !this.isSplit(cell); ) {
      if (this.tree.isEmpty(cell)) return;
      this.split(cell);
      cell = this.find(level, i, j, k);
    }
  }

  private collect(cell: number, leaves: List<Int32Array>): void {
    const { tree } = this;
    if (this.isSplit(cell)) {
      const first = tree.child.data[cell];
      const count = tree.levels.children[tree.level.data[cell]];
      for (let offset = 0; offset < count; offset++) this.collect(first + offset, leaves);
    } else if (!tree.isEmpty(cell)) {
      leaves.push(cell);
    }
  }
}
