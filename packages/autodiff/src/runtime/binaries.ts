import { Cache } from "../core/cache.ts";
import type { ModuleWriter } from "../wasm/binary.ts";
import { heap } from "./heap.ts";
import { host } from "./host.node.ts";

export type Entry = (frame: number, scratch: number) => void;

/** A compiled kernel. */
export interface Binary {
  readonly id: number;
  readonly module: WebAssembly.Module;
  readonly run: Entry;
}

/** A kernel with the addresses of its arguments and its scratch memory. */
export interface Call {
  readonly binary: Binary;
  readonly frame: number;
  readonly scratch: number;
}

export const MOST_BINARIES = 1024;

const binaries = new Cache<Binary>(MOST_BINARIES);
let count = 0;

/** The kernel that `key` describes, compiled only if it is new. */
export function binaryFor(key: string, write: () => ModuleWriter): Binary {
  return binaries.get(key, () => {
    const module = new WebAssembly.Module(write().encode(host.hasThreads));
    const imports = {
      math: Math as unknown as WebAssembly.ModuleImports,
      heap: { memory: heap().memory },
    };
    return {
      id: count++,
      module,
      run: new WebAssembly.Instance(module, imports).exports.run as Entry,
    };
  });
}
