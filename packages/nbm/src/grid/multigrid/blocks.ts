import type { Blocks } from "@jumpcut/autodiff/internal";
import { append, groupBy, List } from "../lists.ts";
import type { Level } from "./coarsen.ts";
import { Lines } from "./lines.ts";
import { endsOf } from "./matrix.ts";
import { NodeSets } from "./node-sets.ts";

/** A block takes in no further element once it has so many nodes; more, across flat cells. */
const FULL: Record<number, Record<"cells" | "line" | "stack", number>> = {
  8: { cells: 40, line: 128, stack: 320 },
  32: { cells: 400, line: 256, stack: 640 },
};

/**
 * The sets on which relaxing one node at a time fails: the nodes across flat cells, and those of
 * each cut cell, whose functions are nearly dependent or tied by a penalty.
 */
export function hardSets(level: Level): Blocks {
  const sets = new NodeSets(level.nodes);
  const { tree } = level.topology.cover;
  const lines = new Lines(tree);
  if (lines.exist) addLines(level, lines, sets);
  const rough = new RoughSets(level, sets);
  const { cells } = level.topology;
  const stacks = new Map<number, number[]>();
  let parent = -1;
  for (let element = 0; element < cells.length && cells[element] >= 0; element++) {
    if (!level.operator.isRough[element]) continue;
    const cell = cells[element];
    if (lines.isFlat(cell)) {
      append(stacks, lines.ofCell(cell), element);
      continue;
    }
    // Siblings share most of their nodes, so one set for them is less work than one for each.
    if (tree.parent.data[cell] !== parent) sets.close();
    parent = tree.parent.data[cell];
    rough.add(element, FULL[level.nodes.size].cells);
  }
  sets.close();
  // Flat cut cells have both faults at once, so those that lie on one another make one set.
  for (const stack of stacks.values()) {
    for (const element of stack) rough.add(element, FULL[level.nodes.size].stack);
    sets.close();
  }
  return sets.finish();
}

/** Adds the nodes that differ only along the short axes of flat cells. */
function addLines({ topology: { cells }, nodes }: Level, lines: Lines, sets: NodeSets): void {
  const members = new Map<number, number[]>();
  const isSeen = new Uint8Array(nodes.free);
  for (let element = 0; element < cells.length && cells[element] >= 0; element++) {
    for (let corner = 0; corner < nodes.size && lines.isFlat(cells[element]); corner++) {
      const node = nodes.corners[nodes.size * element + corner];
      if (node >= nodes.free || isSeen[node]) continue;
      isSeen[node] = 1;
      append(members, lines.ofCorner(cells[element], corner & 7), node);
    }
  }
  for (const line of members.values()) {
    for (const node of line) {
      if (sets.size === FULL[nodes.size].line) sets.close();
      sets.addNode(node);
    }
    sets.close();
  }
}

/** Puts elements into sets with those that they are coupled to, so that some set holds each pair. */
class RoughSets {
  /** The two elements of each coupling, and each element's places in that list. */
  private readonly ends: Int32Array;
  private readonly coupled: ReturnType<typeof groupBy>;
  private readonly isDone: Uint8Array;
  private readonly isIn: Uint8Array;
  private readonly queue = new List(Int32Array);
  private readonly cells: Int32Array;

  constructor(
    { topology, operator }: Level,
    private readonly sets: NodeSets,
  ) {
    this.cells = topology.cells;
    this.ends = endsOf(operator);
    this.coupled = groupBy(this.ends, this.cells.length);
    this.isDone = new Uint8Array(this.ends.length / 2);
    this.isIn = new Uint8Array(this.cells.length);
  }

  /** Adds to the open set. A thin layer ties both its sides, so it follows couplings within the cell. */
  add(first: number, full: number): void {
    const { cells, ends, coupled, isDone, isIn, queue, sets } = this;
    if (isIn[first]) return;
    if (sets.size >= full) sets.close();
    sets.add(first);
    queue.length = 0;
    queue.push(first);
    for (let next = 0; next < queue.length; next++) {
      const element = queue.data[next];
      isIn[element] = 1;
      for (let at = coupled.starts[element]; at < coupled.starts[element + 1]; at++) {
        const end = coupled.members[at];
        const other = ends[end ^ 1];
        if (isDone[end >> 1] || cells[other] < 0) continue;
        if (sets.size >= full) sets.close().add(element);
        isDone[end >> 1] = 1;
        sets.add(other);
        if (cells[other] === cells[first]) queue.push(other);
      }
    }
  }
}
