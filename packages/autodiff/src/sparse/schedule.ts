import { evenParts, range } from "../core/shape.ts";
import type { Task } from "../runtime/binaries.ts";
import { runTasks } from "../runtime/pool.ts";
import { ARGUMENTS, CHUNK, type Kernel } from "./kernel.ts";
import type { Workspace } from "./workspace.ts";

/** Fewer chunks than the least are not worth colouring, and make one. */
const CHUNKS = { least: 8, most: 512 };
/** More tasks than threads, so that a thread that is held up delays the others less. */
const TASKS_A_THREAD = 3;

/** Gives the items from `first` to `end` a colour, as one bit; or 0, if they must run alone. */
export type Colouring = (first: number, end: number) => number;

export interface Division {
  readonly count: number;
  /** The least number of items that is worth a call. Chunks start at its multiples. */
  readonly grain: number;
  /** Without it, all chunks may run at once. It is called only if there are several. */
  readonly colouring?: (temporary: Workspace) => Colouring;
  readonly scratchBytes?: number;
}

/**
 * Items, cut into chunks. Chunks of one colour run at once, and the colours in turn. Neither
 * depends on the number of threads, so no result does.
 */
export class Schedule {
  /** The address of each chunk's frame. */
  private readonly chunks: number[];
  private readonly colours: number[][];
  /** The address of each task's arguments and scratch memory. */
  private readonly memories: number[];

  constructor(
    private readonly workspace: Workspace,
    { count, grain, colouring, scratchBytes = 0 }: Division,
  ) {
    const grains = Math.ceil(count / grain);
    const size = grain * (grains < CHUNKS.least ? CHUNKS.least : Math.ceil(grains / CHUNKS.most));
    const bounds = range(Math.ceil(count / size)).map((i) => [
      i * size,
      Math.min((i + 1) * size, count),
    ]);
    const frames = workspace.takeLines(CHUNK.bytes * bounds.length);
    this.chunks = bounds.map((_, i) => frames + CHUNK.bytes * i);
    for (const [i, chunk] of this.chunks.entries()) workspace.words.set(bounds[i], chunk / 4);
    this.colours = colouring && bounds.length > 1 ? this.colour(bounds, colouring) : [this.chunks];
    const tasks = workspace.threads === 1 ? 1 : TASKS_A_THREAD * workspace.threads;
    const widest = Math.max(...this.colours.map((chunks) => chunks.length));
    this.memories = range(Math.min(tasks, widest)).map(() =>
      workspace.takeLines(ARGUMENTS.bytes + scratchBytes),
    );
  }

  /** Runs a kernel on every chunk. A `step` of −1 among its arguments also reverses the colours. */
  run<Name extends string>(
    kernel: Kernel<Name>,
    args: Record<Name, number> & { readonly step?: number },
    numbers: readonly number[] = [],
  ): void {
    const { memories, workspace } = this;
    if (memories.length === 0) return;
    const { words, floats } = workspace;
    const { binary, parameters } = kernel;
    for (const memory of memories) {
      for (let i = 0; i < parameters.length; i++) words[memory / 4 + i] = args[parameters[i]];
      floats.set(numbers, (memory + ARGUMENTS.floats) / 8);
    }
    for (const chunks of args.step === -1 ? this.colours.toReversed() : this.colours) {
      const tasks = evenParts(chunks.length, Math.min(memories.length, chunks.length)).map(
        (part, task): Task =>
          chunks.slice(...part).map((frame) => ({ binary, frame, scratch: memories[task] })),
      );
      runTasks(tasks, workspace.threads);
    }
  }

  /** Adds, in order, the first lanes of the sums that the last kernel left. */
  total(lanes: number): number {
    const { floats } = this.workspace;
    let sum = 0;
    for (const chunk of this.chunks) {
      for (let lane = 0; lane < lanes; lane++) sum += floats[(chunk + CHUNK.sums) / 8 + lane];
    }
    return sum;
  }

  private colour(bounds: number[][], colouring: (temporary: Workspace) => Colouring): number[][] {
    const temporary = this.workspace.child();
    const colourOf = colouring(temporary);
    const colours = new Map<number, number[]>();
    for (const [i, [first, end]] of bounds.entries()) {
      const colour = colourOf(first, end) >>> 0 || -1 - i;
      colours.set(colour, [...(colours.get(colour) ?? []), this.chunks[i]]);
    }
    temporary.release();
    return [...colours.values()];
  }
}

/** The lowest bit that is not among the colours taken, or 0. */
export function freeColour(taken: number): number {
  return ~taken & (taken + 1);
}
