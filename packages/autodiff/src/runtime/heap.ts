import { Allocator } from "../core/allocator.ts";
import { ARRAYS, type DType, type Values } from "../core/dtype.ts";
import { blameCap } from "./address-space.node.ts";
import { host } from "./host.node.ts";

const PAGE = 65536;
export const MAXIMUM_PAGES = 65536;
const CACHE_LINE = 64;
/** Beyond this, arenas that are not in use give way to new ones. */
export const RESIDENT_BYTES = 96 * 2 ** 20;

/** Kernels read whole vectors and tiles, and so up to this far past the end of an array. */
const OVERRUN_BYTES = 4096;

export function aligned(bytes: number): number {
  return Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
}

/**
 * A stretch of the heap. Tensors live outside it, so an arena only ever holds copies: the heap may
 * take back any that is not in use, and nothing needs freeing.
 */
export class Arena {
  address?: number;
  inUse = false;
  constructor(readonly bytes: number) {}
}

function reserve(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: MAXIMUM_PAGES, shared: host.hasThreads });
  } catch (cause) {
    blameCap(cause);
    throw new RangeError("The system has no memory for the engine", { cause });
  }
}

/** The one WebAssembly memory, which all kernels and threads share. */
class Heap {
  readonly memory = reserve();
  /** From the least recently used. */
  private readonly arenas = new Set<Arena>();
  private readonly room = new Allocator();
  private resident = 0;
  private buffer = this.memory.buffer;
  private header = new Int32Array(this.buffer, 0, CACHE_LINE / 4);

  constructor() {
    this.room.take(CACHE_LINE);
  }

  /** Marks an arena as in use, and gives its address and whether its contents are lost. */
  claim(arena: Arena): { address: number; fresh: boolean } {
    const fresh = arena.address === undefined;
    const address = arena.address ?? this.place(aligned(arena.bytes));
    arena.address = address;
    arena.inUse = true;
    this.arenas.delete(arena);
    this.arenas.add(arena);
    return { address, fresh };
  }

  evict(arena: Arena): void {
    if (arena.address === undefined) return;
    this.room.release(arena.address, aligned(arena.bytes));
    this.resident -= aligned(arena.bytes);
    this.arenas.delete(arena);
    arena.address = undefined;
  }

  /** The stretches of the memory that no arena holds. */
  gaps(): { start: number; end: number }[] {
    const { byteLength } = this.buffer;
    return this.room.gaps.map(({ start, end }) => ({ start, end: Math.min(end, byteLength) }));
  }

  /** Valid until the next claim. */
  view(dtype: DType, address: number, length: number): Values {
    return new ARRAYS[dtype](this.buffer, address, length);
  }

  /** Reads one of the first words, which belong to no arena, and clears it. */
  takeWord(address: number): number {
    const word = this.header[address / 4];
    if (word !== 0) this.header[address / 4] = 0;
    return word;
  }

  private place(bytes: number): number {
    for (const idle of this.arenas) {
      if (this.resident + bytes <= RESIDENT_BYTES) break;
      if (!idle.inUse) this.evict(idle);
    }
    const address = this.room.take(bytes);
    const missing = Math.ceil((address + bytes + OVERRUN_BYTES - this.buffer.byteLength) / PAGE);
    try {
      if (missing > 0) this.memory.grow(missing);
    } catch (cause) {
      this.room.release(address, bytes);
      if (address + bytes + OVERRUN_BYTES <= MAXIMUM_PAGES * PAGE) blameCap(cause);
      const wanted = `${Math.ceil(bytes / 2 ** 20)} MB`;
      throw new RangeError(
        `A compiled call needs ${wanted}, and all must fit in 4 GB: use smaller batches`,
        { cause },
      );
    }
    this.buffer = this.memory.buffer;
    this.header = new Int32Array(this.buffer, 0, CACHE_LINE / 4);
    this.resident += bytes;
    return address;
  }
}

let instance: Heap | undefined;

export function heap(): Heap {
  instance ??= new Heap();
  return instance;
}
