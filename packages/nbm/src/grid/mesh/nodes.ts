import { DisjointSets, List } from "../lists.ts";
import type { Topology } from "./mesh.ts";

/**
 * The nodes of the trilinear functions that are continuous across links, and nowhere else. So a
 * point of the lattice has a node for each connected piece of each medium around it. Free nodes
 * come first, then held ones, and then those that hang on a larger neighbour's edge or face.
 */
export interface Nodes {
  /** How many an element has: 8, or 32 where a cubic's bends count as nodes too. */
  readonly size: number;
  /** For each element, its own. Corner c is at the upper end of axis a if bit a of c is set. */
  readonly corners: Int32Array;
  readonly free: number;
  /** Free and held. */
  readonly independent: number;
  readonly count: number;
  /** Hanging node number i is a weighted sum of the independent ones from `starts[i]` on. */
  readonly hanging: {
    readonly starts: Int32Array;
    readonly masters: Int32Array;
    readonly weights: Float64Array;
  };
}

export function nodesOf(topology: Topology): Nodes {
  const { cells, held } = topology;
  const sets = new DisjointSets(8 * cells.length);
  joinWithin(topology, sets);
  const hangers = joinAcross(topology, sets);
  // Two larger elements that carry one hanging node must agree along the edge that it lies on.
  const carriers = new Map<number, number>();
  for (let at = 0; at < hangers.length; at += 5) {
    const node = sets.find(hangers[at]);
    const other = carriers.get(node);
    if (other === undefined) carriers.set(node, at);
    else for (let i = 1; i < 5; i++) sets.join(hangers[at + i], hangers[other + i]);
  }
  const count = sets.number();
  const corners = sets.parents;

  const kinds = new Uint8Array(count);
  for (let element = 0; element < cells.length; element++) {
    for (let corner = 0; held[element] && corner < 8; corner++) {
      if (held[element] & FACES_AT[corner]) kinds[corners[8 * element + corner]] = HELD;
    }
  }
  for (const at of carriers.values()) {
    const node = corners[hangers[at]];
    for (let i = 1; kinds[node] === HELD && i < 5; i++) kinds[corners[hangers[at + i]]] = HELD;
    kinds[node] = HANGING;
  }
  const [free, independent] = sortByKind(corners, kinds);
  const carried = new Int32Array(count - independent);
  for (const at of carriers.values()) carried[corners[hangers[at]] - independent] = at + 1;
  return {
    size: 8,
    corners,
    free,
    independent,
    count,
    hanging: meansOf(carried, hangers, corners),
  };
}

/** Each hanging node is the mean of four corners. One on an edge names its ends, and then again. */
function meansOf(carried: Int32Array, hangers: Int32Array, corners: Int32Array): Nodes["hanging"] {
  const starts = new Int32Array(carried.length + 1);
  const masters = new Int32Array(4 * carried.length);
  const weights = new Float64Array(masters.length);
  let next = 0;
  for (let node = 0; node < carried.length; node++) {
    const first = carried[node];
    const count = hangers[first] === hangers[first + 2] ? 2 : 4;
    for (let i = 0; i < count; i++) {
      masters[next] = corners[hangers[first + i]];
      weights[next++] = 1 / count;
    }
    starts[node + 1] = next;
  }
  return { starts, masters: masters.subarray(0, next), weights };
}

export const HELD = 1;
export const HANGING = 2;

/** For each corner, a bit for each of the three faces that meet there. */
export const FACES_AT = Uint8Array.from({ length: 8 }, (_, corner) =>
  [0, 1, 2].reduce((faces, axis) => faces | (1 << (2 * axis + ((corner >> axis) & 1))), 0),
);

/** Nothing varies along the z of a plane problem, nor within a conductor. */
function joinWithin({ cells, cover }: Topology, { parents }: DisjointSets): void {
  const distinct = 2 ** cover.tree.levels.dimension;
  for (let element = 0; element < cells.length; element++) {
    const own = cells[element] < 0 ? 1 : distinct;
    for (let corner = own; corner < 8; corner++) {
      parents[8 * element + corner] = 8 * element + (corner % own);
    }
  }
}

/** Joins the corners that links share. Returns each corner that hangs, followed by its masters. */
function joinAcross({ cells, links, axes, cover }: Topology, sets: DisjointSets): Int32Array {
  const { level, index, levels } = cover.tree;
  const hangers = new List(Int32Array);
  const distinct = 2 ** levels.dimension;
  for (let link = 0; link < axes.length; link++) {
    const bit = 1 << (axes[link] & 3);
    const lower = links[2 * link];
    const upper = links[2 * link + 1];
    const finer = level.data[cells[lower]] - level.data[cells[upper]];
    if (finer === 0) {
      for (let corner = 0; corner < distinct; corner++) {
        if (corner & bit) sets.join(8 * lower + corner, 8 * upper + corner - bit);
      }
      continue;
    }
    const small = finer > 0 ? lower : upper;
    const large = finer > 0 ? upper : lower;
    for (let corner = 0; corner < distinct; corner++) {
      if ((corner & bit) !== (finer > 0 ? bit : 0)) continue;
      // The axes along which this corner is halfway across the larger face.
      let halfway = 0;
      for (let axis = 0; axis < 3; axis++) {
        // A cell that reaches past the box may have a single child along an axis.
        const isHalved =
          (index.data[3 * cells[small] + axis] | 1) <
          levels.counts[3 * level.data[cells[small]] + axis];
        const isInner = ((index.data[3 * cells[small] + axis] ^ (corner >> axis)) & 1) === 1;
        if (isHalved && isInner && 1 << axis !== bit) halfway |= 1 << axis;
      }
      const base = 8 * large + ((corner ^ bit) & ~halfway);
      if (halfway === 0) {
        sets.join(8 * small + corner, base);
        continue;
      }
      const first = halfway & -halfway;
      hangers.push(8 * small + corner);
      hangers.push(base);
      hangers.push(base + first);
      hangers.push(base + halfway - first);
      hangers.push(base + halfway);
    }
  }
  return hangers.view();
}

/** Renumbers the corners' nodes, and returns where the held and the hanging ones start. */
function sortByKind(corners: Int32Array, kinds: Uint8Array): [number, number] {
  const counts = [0, 0, 0];
  for (let node = 0; node < kinds.length; node++) counts[kinds[node]]++;
  const next = [0, counts[0], counts[0] + counts[1]];
  const numbers = new Int32Array(kinds.length);
  for (let node = 0; node < kinds.length; node++) numbers[node] = next[kinds[node]]++;
  for (let at = 0; at < corners.length; at++) corners[at] = numbers[corners[at]];
  return [counts[0], counts[0] + counts[1]];
}

/** Gives the hanging nodes their values. */
export function hang({ independent, count, hanging }: Nodes, values: Float64Array): void {
  const { starts, masters, weights } = hanging;
  for (let node = 0; node < count - independent; node++) {
    let sum = 0;
    for (let at = starts[node]; at < starts[node + 1]; at++)
      sum += weights[at] * values[masters[at]];
    values[independent + node] = sum;
  }
}

/** The transpose of `hang`: hands the loads on hanging nodes to their masters. */
export function condense({ independent, count, hanging }: Nodes, loads: Float64Array): void {
  const { starts, masters, weights } = hanging;
  for (let node = 0; node < count - independent; node++) {
    for (let at = starts[node]; at < starts[node + 1]; at++)
      loads[masters[at]] += weights[at] * loads[independent + node];
    loads[independent + node] = 0;
  }
}
