import type { Octree } from "../mesh/octree.ts";

/** A cell is flat if it is longer than this many times its width. */
const FLAT = 3;
/** A place along an axis is rounded to one of so many, so that two fit in one number. */
const PLACES = 2 ** 26;

/** Numbers the lines that run across flat cells, by where they lie on the long axes. */
export class Lines {
  /** Whether the cells of any level are flat. */
  readonly exist: boolean;
  /** For each level; none if its cells are not flat. */
  private readonly longAxes: number[][];

  constructor(private readonly tree: Octree) {
    const { levels } = tree;
    this.longAxes = Array.from(levels.volumes, (_, level) => {
      const least = levels.longest(level) / FLAT;
      const axes = [0, 1, 2].filter((axis) => levels.sizes[3 * level + axis] >= least);
      return axes.length < levels.dimension ? axes : [];
    });
    this.exist = this.longAxes.some((axes) => axes.length > 0);
  }

  isFlat(cell: number): boolean {
    return this.longAxes[this.tree.level.data[cell]].length > 0;
  }

  ofCorner(cell: number, corner: number): number {
    return this.through(cell, corner, 0);
  }

  /** The line through a cell's middle. */
  ofCell(cell: number): number {
    return this.through(cell, 0, 0.5);
  }

  private through(cell: number, corner: number, shift: number): number {
    const { levels, level, index } = this.tree;
    const axes = this.longAxes[level.data[cell]];
    let line = 0;
    for (let i = 0; i < axes.length; i++) {
      const axis = axes[i];
      const share = levels.sizes[3 * level.data[cell] + axis] / levels.frame.size[axis];
      const place = (index.data[3 * cell + axis] + ((corner >> axis) & 1) + shift) * share;
      line = line * (PLACES + 1) + Math.round(place * PLACES);
    }
    return line;
  }
}
