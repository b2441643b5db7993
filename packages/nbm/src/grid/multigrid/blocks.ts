import type { Operator } from "../form/operator.ts";
import { groupBy, List } from "../lists.ts";
import type { Topology } from "../mesh/mesh.ts";
import type { Nodes } from "../mesh/nodes.ts";
import { type Matrix, rowTimes } from "./matrix.ts";

/** Small sets of nodes that are solved for exactly, one set after another. */
export interface Blocks {
  readonly starts: Int32Array;
  readonly members: Int32Array;
  /** Each one's L D Lᵀ, by rows, with 1/D on the diagonal. */
  readonly factorsAt: Int32Array;
  readonly factors: Float64Array;
}

/** A block takes in no further element once it has so many nodes. */
const FULL = 32;
/** Cells that are longer than this many times their width are relaxed across it. */
const FLAT = 3;
const LONGEST_LINE = 128;

/**
 * The sets on which relaxing one node at a time fails: the nodes of each cut cell, whose functions
 * are nearly dependent or tied by a penalty, and those across flat cells.
 */
export function hardSets(
  topology: Topology,
  nodes: Nodes,
  operator: Operator,
): Pick<Blocks, "starts" | "members"> {
  const { cells } = topology;
  const { couplings, isRough } = operator;
  const sets = new NodeSets(nodes);
  const ends = new Int32Array((2 * couplings.length) / 3);
  for (let end = 0; end < ends.length; end++)
    ends[end] = couplings.data[3 * (end >> 1) + (end & 1)];
  const coupled = groupBy(ends, cells.length);
  const isDone = new Uint8Array(ends.length / 2);
  const isIn = new Uint8Array(cells.length);
  for (let first = 0; first < cells.length; first++) {
    if (!isRough[first] || cells[first] < 0) continue;
    // A thin layer ties the pieces on both its sides, so a set follows couplings within its cell.
    const queue = [first];
    let isNew = !isIn[first];
    sets.add(first);
    for (const element of queue) {
      isIn[element] = 1;
      for (let at = coupled.starts[element]; at < coupled.starts[element + 1]; at++) {
        const end = coupled.members[at];
        if (isDone[end >> 1] || cells[ends[end ^ 1]] < 0) continue;
        if (sets.size >= FULL) sets.close().add(element);
        isDone[end >> 1] = 1;
        isNew = true;
        sets.add(ends[end ^ 1]);
        if (cells[ends[end ^ 1]] === cells[first]) queue.push(ends[end ^ 1]);
      }
    }
    if (isNew) sets.close();
    else sets.discard();
  }
  addLines(topology, nodes, sets);
  return { starts: sets.starts.view(), members: sets.members.view() };
}

/** Adds the nodes that differ only along the short axes of flat cells. */
function addLines({ cells, cover: { tree } }: Topology, nodes: Nodes, sets: NodeSets): void {
  const { levels } = tree;
  const longAxes = Array.from(levels.volumes, (_, level) =>
    [0, 1, 2].filter((axis) => FLAT * levels.sizes[3 * level + axis] >= levels.longest(level)),
  );
  const lines = new Map<string, number[]>();
  const isSeen = new Uint8Array(nodes.free);
  for (let element = 0; element < cells.length && cells[element] >= 0; element++) {
    const axes = longAxes[tree.level.data[cells[element]]];
    for (let corner = 0; axes.length < levels.dimension && corner < 8; corner++) {
      const node = nodes.corners[8 * element + corner];
      if (isSeen[node] !== 0) continue;
      isSeen[node] = 1;
      const key = axes
        .map((axis) => tree.coordinate(cells[element], axis, (corner >> axis) & 1))
        .join();
      if (lines.has(key)) lines.get(key)?.push(node);
      else lines.set(key, [node]);
    }
  }
  for (const line of lines.values()) {
    for (const node of line) {
      if (sets.size === LONGEST_LINE) sets.close();
      sets.addNode(node);
    }
    sets.close();
  }
}

class NodeSets {
  readonly starts = new List(Int32Array);
  readonly members = new List(Int32Array);
  private readonly marks: Int32Array;
  private mark = 1;

  constructor(private readonly nodes: Nodes) {
    this.marks = new Int32Array(nodes.free);
    this.starts.push(0);
  }

  get size(): number {
    return this.members.length - this.starts.data[this.starts.length - 1];
  }

  add(element: number): void {
    const { corners, independent, masters } = this.nodes;
    for (let at = 8 * element; at < 8 * element + 8; at++) {
      const hanging = corners[at] - independent;
      if (hanging < 0) this.addNode(corners[at]);
      else for (let i = 0; i < 4; i++) this.addNode(masters[4 * hanging + i]);
    }
  }

  addNode(node: number): void {
    if (node >= this.marks.length || this.marks[node] === this.mark) return;
    this.marks[node] = this.mark;
    this.members.push(node);
  }

  close(): this {
    if (this.size > 0) this.starts.push(this.members.length);
    this.mark++;
    return this;
  }

  discard(): void {
    this.members.length -= this.size;
    this.mark++;
  }
}

/** A pivot this far below its diagonal is rounding: that node's function is a sum of the others. */
const DEPENDENT = 1e-13;

export function factorBlocks(
  matrix: Matrix,
  { starts, members }: Pick<Blocks, "starts" | "members">,
): Blocks {
  const count = starts.length - 1;
  const factorsAt = new Int32Array(count + 1);
  for (let block = 0; block < count; block++) {
    const size = starts[block + 1] - starts[block];
    factorsAt[block + 1] = factorsAt[block] + (size * (size + 1)) / 2;
  }
  const factors = new Float64Array(factorsAt[count]);
  const places = new Int32Array(matrix.size).fill(-1);
  for (let block = 0; block < count; block++) {
    const first = starts[block];
    for (let i = first, row = factorsAt[block]; i < starts[block + 1]; i++, row += i - first) {
      const node = members[i];
      places[node] = i;
      const shift = matrix.valuesAt[node] - matrix.starts[node];
      for (let at = matrix.starts[node]; at < matrix.starts[node + 1]; at++) {
        const column = places[matrix.columns[at]] - first;
        if (column >= 0) factors[row + column] += matrix.values[at + shift];
      }
    }
    factor(factors, factorsAt[block], starts[block + 1] - first);
  }
  return { starts, members, factorsAt, factors };
}

function factor(a: Float64Array, start: number, size: number): void {
  for (let i = 0, row = start; i < size; i++, row += i) {
    for (let j = 0, other = start; j < i; j++, other += j) {
      let sum = a[row + j];
      for (let k = 0; k < j; k++) sum -= a[row + k] * a[other + k];
      a[row + j] = sum;
    }
    let pivot = a[row + i];
    for (let j = 0, diagonal = start; j < i; j++, diagonal += j + 1) {
      const scaled = a[row + j] * a[diagonal];
      pivot -= scaled * a[row + j];
      a[row + j] = scaled;
    }
    a[row + i] = Math.abs(pivot) > DEPENDENT * Math.abs(a[row + i]) ? 1 / pivot : 0;
  }
}

/** Solves each block in turn, forwards or backwards. `work` is as long as the largest. */
export function relaxBlocks(
  matrix: Matrix,
  { starts, members, factorsAt, factors }: Blocks,
  b: Float64Array,
  x: Float64Array,
  work: Float64Array,
  step: 1 | -1,
): void {
  const count = starts.length - 1;
  for (let block = step > 0 ? 0 : count - 1; block >= 0 && block < count; block += step) {
    const first = starts[block];
    const size = starts[block + 1] - first;
    let row = factorsAt[block];
    for (let i = 0; i < size; i++, row += i) {
      let sum = b[members[first + i]] - rowTimes(matrix, members[first + i], x);
      for (let j = 0; j < i; j++) sum -= factors[row + j] * work[j];
      work[i] = sum;
    }
    for (let i = 0, diagonal = factorsAt[block]; i < size; i++, diagonal += i + 1)
      work[i] *= factors[diagonal];
    for (let i = size - 1; i >= 0; i--) {
      row -= i + 1;
      const value = work[i];
      for (let j = 0; j < i; j++) work[j] -= factors[row + j] * value;
      x[members[first + i]] += value;
    }
  }
}
