import { boxCentre, longestSide, type Vec3 } from "@jumpcut/geometry/internal";
import type { Geometry } from "../cutting/geometry.ts";
import { Cover } from "../mesh/cover.ts";
import { MIXED } from "../mesh/octree.ts";
import { NarrowData } from "./narrow-data.ts";
import { judgeShapes } from "./small-shapes.ts";

/** No cell is split that is smaller than this share of the domain. */
export const SMALLEST = 2e-7;
/** An edge looks alike at every size, so a cell that is merely rough is split only so many times. */
const MOST_ROUGH = 3;
/** The most cells that are split for what they hold, before any solve says that it matters. */
const MOST_SPLITS = 8000;
/** Cells round a point source start this many levels finer. */
const SOURCE_LEVELS = 4;

/** Refines a cover until its cells see every shape and every peak of the data. */
export class Survey {
  /** A place where something is left that the cells are too large for. */
  unresolved?: Vec3;
  private readonly seen = new Set<number>();
  /** For a cell that was split as rough, how many of its ancestors were too, with itself. */
  private readonly streaks = new Map<number, number>();
  private splits = 0;

  constructor(readonly geometry: Geometry) {}

  /** The cover from which refinement starts. */
  firstCover(mostSplits?: number): Cover {
    const cover = latticeCover(this.geometry);
    const { tree, model, lattice } = this.geometry;
    for (const { at } of model.sources) {
      for (let level = lattice.level; level < lattice.level + SOURCE_LEVELS; level++) {
        const [i, j, k] = at.map((x, axis) => {
          const place = Math.floor(
            (x - tree.levels.origin[axis]) * tree.levels.inverses[3 * level + axis],
          );
          return Math.max(0, Math.min(place, tree.levels.counts[3 * level + axis] - 1));
        });
        cover.split(cover.find(level, i, j, k));
      }
    }
    this.resolve(cover, new NarrowData(this.geometry), mostSplits);
    return cover;
  }

  /** Splits the leaves that have not been looked at, and their children, as far as need be. */
  resolve(cover: Cover, data?: NarrowData, mostSplits = MOST_SPLITS): void {
    const { geometry, seen, streaks } = this;
    const { tree, model } = geometry;
    for (let before = -1; before < this.splits; ) {
      before = this.splits;
      const cells = Array.from(cover.leaves()).filter(
        (cell) => (data || tree.medium.data[cell] === MIXED) && !seen.has(cell),
      );
      for (const cell of cells) seen.add(cell);
      const mixed = cells.filter((cell) => tree.medium.data[cell] === MIXED);
      const wanted = data?.among(cells) ?? new Set<number>();
      judgeShapes(geometry, mixed).forEach((verdict, i) => {
        const streak = 1 + (streaks.get(tree.parent.data[mixed[i]]) ?? 0);
        if (verdict === "rough") streaks.set(mixed[i], streak);
        if (verdict === "hidden" || (verdict && streak <= MOST_ROUGH)) wanted.add(mixed[i]);
      });
      const isAffordable = this.splits + wanted.size <= mostSplits;
      for (const cell of wanted) {
        // What is still there at the smallest size is a point, such as the tip of a cone.
        if (tree.sizeOf(cell) < SMALLEST * longestSide(model.box)) continue;
        if (isAffordable) {
          cover.split(cell);
          this.splits++;
        } else {
          this.unresolved ??= boxCentre(tree.boxOf(cell));
        }
      }
    }
  }
}

/** A cover whose cells within the domain are no larger than a level's. Past open walls they grow. */
export function latticeCover(
  { tree, model, lattice }: Geometry,
  depth = lattice.level,
  cover = new Cover(tree),
  isWanted?: (cell: number) => boolean,
): Cover {
  const visit = (cell: number): void => {
    const level = tree.level.data[cell];
    if (level >= depth || tree.isEmpty(cell)) return;
    const { min, max } = tree.boxOf(cell, 0.5);
    if (min.some((low, axis) => low > model.box.max[axis] || max[axis] < model.box.min[axis]))
      return;
    if (isWanted && !isWanted(cell)) return;
    cover.split(cell);
    for (let offset = 0; offset < tree.levels.children[level]; offset++)
      visit(tree.child.data[cell] + offset);
  };
  visit(0);
  return cover;
}
