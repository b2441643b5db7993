import { OutOfAddresses } from "../runtime/address-space.node.ts";
import { Arena, aligned, heap } from "../runtime/heap.ts";
import { checkThreads } from "../runtime/pool.ts";
import { discardPages } from "../targets/x86/native.node.ts";

/** The heap has no room for what was asked. */
export class HeapFull extends RangeError {}

/** Small requests share slabs, which grow with the workspace between these sizes. */
const SLAB_BYTES = { least: 2 ** 17, most: 2 ** 24 };

let words: Uint32Array = new Uint32Array(0);
let floats: Float64Array = new Float64Array(0);

/** Memory in the heap that stays until it is released, and the threads that may work on it. */
export class Workspace {
  private readonly arenas: Arena[] = [];
  private readonly children = new Set<Workspace>();
  private isReleased = false;
  private bytes = 0;
  private next = 0;
  private slabEnd = 0;
  private highest = 0;

  constructor(
    readonly threads = 1,
    private readonly parent?: Workspace,
  ) {
    checkThreads(threads);
    parent?.check();
    parent?.children.add(this);
  }

  /** A workspace that is released with this one, if not before. */
  child(threads = this.threads): Workspace {
    return new Workspace(threads, this);
  }

  release(): void {
    for (const child of this.children) child.release();
    for (const arena of this.arenas.splice(0)) heap().evict(arena);
    this.parent?.children.delete(this);
    this.isReleased = true;
  }

  check(): void {
    if (this.isReleased) throw new Error("A workspace was used after its release");
  }

  /** The address of so many bytes, which hold anything. It is a multiple of 8. */
  take(bytes: number): number {
    this.check();
    const size = 8 * Math.ceil(bytes / 8);
    if (this.next + size > this.slabEnd) {
      const slab = aligned(Math.min(Math.max(this.bytes / 4, SLAB_BYTES.least), SLAB_BYTES.most));
      if (4 * size > slab) return this.claim(size);
      this.next = this.claim(slab);
      this.slabEnd = this.next + slab;
    }
    this.next += size;
    return this.next - size;
  }

  /** Like `take`, for whole cache lines. */
  takeLines(bytes: number): number {
    return aligned(this.take(aligned(bytes) + aligned(1)));
  }

  /** Copies integers in, and returns their address. */
  put(integers: ArrayLike<number>): number {
    const address = this.take(4 * integers.length);
    this.words.set(integers, address / 4);
    return address;
  }

  /** The whole heap. Like any view of it, this is valid until the heap next grows. */
  get words(): Uint32Array {
    this.check();
    if (4 * words.length < this.highest) refreshViews();
    return words;
  }

  get floats(): Float64Array {
    this.check();
    if (8 * floats.length < this.highest) refreshViews();
    return floats;
  }

  private claim(bytes: number): number {
    const arena = new Arena(bytes);
    try {
      const { address } = heap().claim(arena);
      this.arenas.push(arena);
      this.bytes += bytes;
      this.highest = Math.max(this.highest, address + bytes);
      return address;
    } catch (cause) {
      const reason =
        cause instanceof OutOfAddresses
          ? cause.message
          : "the linear system does not fit in the engine's 4 GB of memory";
      throw new HeapFull(reason, { cause });
    }
  }
}

/** Shorter stretches are worth more as pages that need not be fetched again. */
const TRIMMED_BYTES = 2 ** 26;

/** The heap cannot shrink, but this lets the system have the pages of its long free stretches. */
export function trimHeap(): void {
  for (const { start, end } of heap().gaps()) {
    if (end - start >= TRIMMED_BYTES) discardPages(heap().memory, start, end);
  }
}

function refreshViews(): void {
  const { buffer } = heap().memory;
  words = new Uint32Array(buffer);
  floats = new Float64Array(buffer);
}
