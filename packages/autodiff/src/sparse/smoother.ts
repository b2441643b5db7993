import { GRAIN_ROWS, type SparseMatrix } from "./matrix.ts";
import { FACTOR, RELAX, SWEEP, scratchBytes } from "./relaxation.ts";
import { type Colouring, freeColour, Schedule } from "./schedule.ts";
import { HeapVector } from "./vector.ts";
import type { Workspace } from "./workspace.ts";

/** Small sets of unknowns, which may overlap. Set i is `members[starts[i]…starts[i + 1]]`. */
export interface Blocks {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

const GRAIN_BLOCKS = 64;
const LARGEST_BLOCK = 1024;
const STRETCH = 32;

/** Gauss–Seidel on a symmetric matrix: so many sweeps over the unknowns in no block, then over whole blocks. */
export class Smoother {
  private readonly points: Schedule;
  private readonly blocks: Schedule;
  private readonly addresses: Record<"matrix" | "rows" | "starts" | "members" | "factors", number>;

  constructor(
    private readonly matrix: SparseMatrix,
    blocks: Blocks,
    private readonly sweeps = 1,
    order: "natural" | "alternate" = "natural",
  ) {
    const { workspace, table, height } = matrix;
    const { starts, members } = blocks;
    const largest = checkBlocks(blocks, height);
    const { rows, count } = looseRows(workspace, members, height);
    if (order === "alternate") alternate(workspace.words.subarray(rows / 4, rows / 4 + count));
    this.addresses = {
      ...{ matrix: table, rows, factors: takeFactors(workspace, starts) },
      ...{ starts: workspace.put(starts), members: workspace.put(members) },
    };
    this.points = new Schedule(workspace, {
      count,
      grain: GRAIN_ROWS,
      colouring: (temporary) => this.colouring(temporary, rows, (item) => item),
    });
    this.blocks = new Schedule(workspace, {
      count: starts.length - 1,
      grain: GRAIN_BLOCKS,
      colouring: (temporary) =>
        this.colouring(temporary, this.addresses.members, (block) => starts[block]),
      scratchBytes: scratchBytes(largest),
    });
    if (members.length === 0) return;
    const temporary = workspace.child();
    const places = new HeapVector(temporary, height).addressFor(height);
    this.blocks.run(FACTOR, { ...this.addresses, places });
    temporary.release();
  }

  /** Brings x nearer to A⁻¹ b. A step of −1 takes all in reverse, and so is the transpose. */
  relax(b: HeapVector, x: HeapVector, step: 1 | -1): void {
    const { height } = this.matrix;
    const { matrix, rows, starts, members, factors } = this.addresses;
    const args = {
      ...{ matrix, rows, starts, members, factors },
      ...{ b: b.addressFor(height), x: x.addressFor(height), step: step > 0 ? 1 : -1 },
    };
    for (let i = 0; step > 0 && i < this.sweeps; i++) this.points.run(SWEEP, args);
    this.blocks.run(RELAX, args);
    for (let i = 0; step < 0 && i < this.sweeps; i++) this.points.run(SWEEP, args);
  }

  /** No chunk reads an unknown that another of its colour writes. `list` has the rows' address. */
  private colouring(temporary: Workspace, list: number, at: (item: number) => number): Colouring {
    const marks = this.matrix.newMarks(temporary);
    return (first, end) =>
      claim(this.matrix, temporary.words, marks, list / 4 + at(first), list / 4 + at(end));
  }
}

function claim(
  matrix: SparseMatrix,
  words: Uint32Array,
  marks: number,
  first: number,
  end: number,
): number {
  let taken = 0;
  for (let i = first; i < end; i++) taken |= matrix.marksOf(words, words[i], marks);
  const colour = freeColour(taken);
  for (let i = first; i < end; i++) words[(marks >>> 2) + words[i]] |= colour;
  return colour;
}

/** Returns the size of the largest. */
function checkBlocks({ starts, members }: Blocks, height: number): number {
  if (starts[0] !== 0 || starts.at(-1) !== members.length)
    throw new RangeError("Blocks must start at 0, and end with their members");
  let largest = 0;
  for (let block = 1; block < starts.length; block++) {
    const size = starts[block] - starts[block - 1];
    if (size < 1 || size > LARGEST_BLOCK)
      throw new RangeError(`A block must have 1 to ${LARGEST_BLOCK} members, but has ${size}`);
    largest = Math.max(largest, size);
  }
  for (let i = 0; i < members.length; i++) {
    if (members[i] < 0 || members[i] >= height)
      throw new RangeError(`Member ${members[i]} lies outside 0 to ${height - 1}`);
  }
  return largest;
}

/** Lists the rows that are in no block. */
function looseRows(
  workspace: Workspace,
  members: Int32Array,
  height: number,
): { rows: number; count: number } {
  const rows = workspace.take(4 * height);
  const list = workspace.words.subarray(rows / 4, rows / 4 + height).fill(0);
  for (let i = 0; i < members.length; i++) list[members[i]] = 1;
  let count = 0;
  for (let row = 0; row < height; row++) if (list[row] === 0) list[count++] = row;
  return { rows, count };
}

/** Takes every other row of each stretch first, so that on a lattice no row waits for the last. */
function alternate(list: Uint32Array): void {
  const own = new Uint32Array(STRETCH);
  for (let first = 0; first + STRETCH <= list.length; first += STRETCH) {
    for (let i = 0; i < STRETCH; i++) own[(i >> 1) + (i & 1) * (STRETCH / 2)] = list[first + i];
    list.set(own, first);
  }
}

/** Makes room for each block's triangle, and lists where. */
function takeFactors(workspace: Workspace, starts: Int32Array): number {
  const list = workspace.take(4 * starts.length);
  for (let block = 0; block + 1 < starts.length; block++) {
    const size = starts[block + 1] - starts[block];
    const address = workspace.take(4 * size * (size + 1));
    workspace.words[list / 4 + block] = address;
  }
  return list;
}
