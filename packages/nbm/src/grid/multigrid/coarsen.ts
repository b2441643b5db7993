import { Prolongation, type Workspace } from "@jumpcut/autodiff/internal";
import { Operator } from "../form/operator.ts";
import { DisjointSets, groupBy, List } from "../lists.ts";
import type { Cover } from "../mesh/cover.ts";
import { type Topology, WRAPS } from "../mesh/mesh.ts";
import { type Nodes, nodesOf } from "../mesh/nodes.ts";

/** One level of the hierarchy, before its matrix is written out. */
export interface Level {
  readonly topology: Topology;
  readonly nodes: Nodes;
  readonly operator: Operator;
  /** For cubic elements, the nodes of the trilinear functions among theirs. */
  readonly trilinear?: Nodes;
}

interface Coarser {
  readonly coarse: Level;
  readonly prolongation: Prolongation;
}

/**
 * The next coarser level. Its elements are the connected unions of the fine ones in each cell, so
 * parts across a narrow gap stay apart, and its operator is the fine one on its own functions.
 */
export function coarsen(workspace: Workspace, fine: Level): Coarser | undefined {
  if (fine.trilinear) return lowered(workspace, fine, fine.trilinear);
  const cover = fine.topology.cover.coarsened();
  if (!cover) return undefined;
  const merger = new Merger(fine.topology, cover);
  const nodes = nodesOf(merger.topology);
  const coarse = { topology: merger.topology, nodes, operator: restrict(fine.operator, merger) };
  return { coarse, prolongation: prolongationOf(workspace, fine.nodes, nodes, merger) };
}

/** Below cubic elements come the trilinear ones of the same cells, whose dofs are their first. */
function lowered(workspace: Workspace, fine: Level, nodes: Nodes): Coarser {
  const prolongation = new Prolongation(workspace, fine.nodes.free, nodes.free);
  const [none, one] = [0, 1].map((count) => prolongation.share(count, Float64Array.of(1)));
  const column = new Int32Array(1);
  for (; column[0] < fine.nodes.free; column[0]++)
    prolongation.addShared(column, column[0] < nodes.free ? one : none);
  const operator = fine.operator.trilinearPart();
  return { coarse: { topology: fine.topology, nodes, operator }, prolongation };
}

/** Which coarse element each fine one is part of, and where it lies in it. */
class Merger {
  readonly parents: Int32Array;
  readonly topology: Topology;
  /** For the element last placed, its cell's two ends on each axis, in its parent's coordinates. */
  readonly ends = new Float64Array(6);

  constructor(
    readonly fine: Topology,
    cover: Cover,
  ) {
    const { parent } = cover.tree;
    const homes = fine.cells.slice();
    for (let element = 0; element < homes.length; element++) {
      const cell = homes[element];
      if (cell >= 0 && !cover.isSplit(parent.data[cell])) homes[element] = parent.data[cell];
    }
    const sets = new DisjointSets(homes.length);
    const { links, axes } = fine;
    for (let link = 0; link < axes.length; link++) {
      const isWithin = homes[links[2 * link]] === homes[links[2 * link + 1]] && axes[link] < WRAPS;
      if (isWithin) sets.join(links[2 * link], links[2 * link + 1]);
    }
    const count = sets.number();
    this.parents = sets.parents;
    const [cells, held] = [new Int32Array(count), new Uint8Array(count)];
    for (let element = 0; element < homes.length; element++) {
      cells[this.parents[element]] = homes[element];
      held[this.parents[element]] |= fine.held[element];
    }
    this.topology = { cover, cells, held, ...this.linksBetween(count) };
  }

  /** Sets `ends`, and returns whether the element's cell is smaller than its parent's. */
  place(element: number): boolean {
    const cell = this.fine.cells[element];
    const { index, level, levels } = this.fine.cover.tree;
    const isMerged = cell !== this.topology.cells[this.parents[element]];
    for (let axis = 0; axis < 3; axis++) {
      const own = isMerged ? index.data[3 * cell + axis] : 0;
      // A cell that reaches past the box counts only as far as its children do.
      const isHalf = isMerged && (own | 1) < levels.counts[3 * level.data[cell] + axis];
      this.ends[2 * axis] = isHalf ? (own & 1) / 2 : 0;
      this.ends[2 * axis + 1] = isHalf ? ((own & 1) + 1) / 2 : 1;
    }
    return isMerged;
  }

  private linksBetween(count: number): Pick<Topology, "links" | "axes"> {
    const { parents, fine } = this;
    const [links, axes, nexts] = [
      new List(Int32Array, 7 * count),
      new List(Uint8Array, 4 * count),
      new List(Int32Array, 4 * count),
    ];
    const heads = new Int32Array(count).fill(-1);
    for (let link = 0; link < fine.axes.length; link++) {
      const lower = parents[fine.links[2 * link]];
      const upper = parents[fine.links[2 * link + 1]];
      const axis = fine.axes[link];
      if (lower === upper && axis < WRAPS) continue;
      let known = heads[lower];
      while (known >= 0 && (links.data[2 * known + 1] !== upper || axes.data[known] !== axis)) {
        known = nexts.data[known];
      }
      if (known >= 0) continue;
      nexts.push(heads[lower]);
      heads[lower] = axes.length;
      links.push(lower);
      links.push(upper);
      axes.push(axis);
    }
    return { links: links.view(), axes: axes.view() };
  }
}

const WORK = new Float64Array(64);

/** Applies the transpose of the interpolation from the parent's corners, to rows (8) or columns (1). */
function restrictSide(ends: Float64Array, stride: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const low = ends[2 * axis];
    const high = ends[2 * axis + 1];
    const bit = stride << axis;
    if (low === 0 && high === 1) continue;
    for (let base = 0; base < 64; base += 2 * bit) {
      for (let at = base; at < base + bit; at++) {
        const upper = low * WORK[at] + high * WORK[at + bit];
        WORK[at] += WORK[at + bit] - upper;
        WORK[at + bit] = upper;
      }
    }
  }
}

/** Adds a fine block, between the elements of its rows and of its columns, to a coarse one. */
function addRestricted(
  merger: Merger,
  from: Float64Array,
  block: number,
  rows: number,
  columns: number,
  scale: number,
  to: Float64Array,
  at: number,
): void {
  for (let i = 0; i < 64; i++) WORK[i] = from[64 * block + i];
  if (merger.place(rows)) restrictSide(merger.ends, 8);
  if (merger.place(columns)) restrictSide(merger.ends, 1);
  for (let i = 0; i < 64; i++) to[at + i] += scale * WORK[i];
}

function restrict(fine: Operator, merger: Merger): Operator {
  const { parents, topology } = merger;
  const count = topology.cells.length;
  const coarse = new Operator(8, count, count + fine.couplings.length / 3);
  const { starts, members } = groupBy(parents, count);
  const { level, levels } = topology.cover.tree;
  const blocks = fine.blocks.data;
  // For each fine block, the coarse one of an element that it alone makes up: as is, or merged.
  const shared = new Int32Array(fine.blocks.length / 32);
  for (let parent = 0; parent < count; parent++) {
    const first = members[starts[parent]];
    const size = starts[parent + 1] - starts[parent];
    const isMerged = merger.fine.cells[first] !== topology.cells[parent];
    let isAlike = !isMerged || size === levels.children[level.data[topology.cells[parent]]];
    for (let i = starts[parent]; i < starts[parent + 1]; i++) {
      isAlike &&= fine.blockOf[members[i]] === fine.blockOf[first];
      isAlike &&= fine.scales[members[i]] === fine.scales[first];
      coarse.isRough[parent] |= fine.isRough[members[i]];
    }
    // A part of a cell is as hard to relax as a cut cell, though its children be whole.
    if (isMerged && size < levels.children[level.data[topology.cells[parent]]])
      coarse.isRough[parent] = 1;
    const key = 2 * fine.blockOf[first] + (isMerged ? 1 : 0);
    if (isAlike) coarse.scales[parent] = fine.scales[first];
    if (isAlike && shared[key] > 0) {
      coarse.blockOf[parent] = shared[key];
      continue;
    }
    const block = coarse.newBlock();
    coarse.blockOf[parent] = block;
    if (isAlike) shared[key] = block;
    for (let i = starts[parent]; i < starts[parent + 1]; i++) {
      const child = members[i];
      const scale = isAlike ? 1 : fine.scales[child];
      addRestricted(
        merger,
        blocks,
        fine.blockOf[child],
        child,
        child,
        scale,
        coarse.blocks.data,
        64 * block,
      );
    }
  }
  const pairs = new Map<number, number>();
  const couplings = fine.couplings.view();
  for (let at = 0; at < couplings.length; at += 3) {
    const rows = couplings[at];
    const columns = couplings[at + 1];
    const key = parents[rows] * count + parents[columns];
    const block = pairs.get(key) ?? coarse.couple(parents[rows], parents[columns]);
    pairs.set(key, block);
    addRestricted(merger, blocks, couplings[at + 2], rows, columns, 1, coarse.blocks.data, block);
  }
  return coarse;
}

/** Each fine free node as a sum of coarse ones. */
function prolongationOf(
  workspace: Workspace,
  fine: Nodes,
  coarse: Nodes,
  merger: Merger,
): Prolongation {
  const prolongation = new Prolongation(workspace, fine.free, coarse.free);
  const columns = new Int32Array(32);
  const weights = new Float64Array(32);
  // Most nodes are the plain mean of 1, 2, 4 or 8.
  const means = Array.from({ length: 9 }, (_, count) =>
    prolongation.share(count, weights.fill(1 / count)),
  );
  const { ends, parents } = merger;
  // Nodes are numbered in the order in which they first appear as corners.
  for (let slot = 0, node = 0; node < fine.free && slot < fine.corners.length; slot++) {
    if (fine.corners[slot] !== node) continue;
    node++;
    merger.place(slot >> 3);
    let upper = 0;
    let halfway = 0;
    let share = 1;
    for (let axis = 0; axis < 3; axis++) {
      const end = ends[2 * axis + ((slot >> axis) & 1)];
      if (end === 1) upper |= 1 << axis;
      if (end !== 0.5) continue;
      halfway |= 1 << axis;
      share /= 2;
    }
    const first = 8 * parents[slot >> 3] + upper;
    let count = 0;
    let isMean = true;
    for (let corner = halfway; corner >= 0; corner = corner ? (corner - 1) & halfway : -1) {
      const own = coarse.corners[first + corner];
      if (own < coarse.free) {
        columns[count] = own;
        weights[count++] = share;
        continue;
      }
      isMean = false;
      if (own < coarse.independent) continue;
      const { starts, masters, weights: shares } = coarse.hanging;
      for (
        let at = starts[own - coarse.independent];
        at < starts[own - coarse.independent + 1];
        at++
      ) {
        if (masters[at] >= coarse.free) continue;
        columns[count] = masters[at];
        weights[count++] = share * shares[at];
      }
    }
    if (isMean) prolongation.addShared(columns, means[count]);
    else prolongation.add(count, columns, weights);
  }
  return prolongation;
}
