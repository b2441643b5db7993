import type { Entry, Executable } from "../targets/machine.ts";
import type { Gate, Koffi } from "../targets/x86/native.node.ts";

/** Words of the control block. Worker i sleeps on word `wake + i`. */
export const CONTROL = {
  started: 0,
  unclaimed: 1,
  unfinished: 2,
  failed: 3,
  list: 4,
  heapWords: 5,
  wake: 16,
} as const;

export interface WorkerData {
  readonly memory: WebAssembly.Memory;
  readonly control: Int32Array;
  readonly words: typeof CONTROL;
  readonly index: number;
  readonly spinMilliseconds: number;
}

/** A kernel to keep, or the order to forget them all. */
export type Message =
  | { readonly id: number; readonly code: Executable["shared"]; readonly gate?: Gate }
  | "forget";

/**
 * A worker's whole life: it claims tasks, each a list of kernel calls in the shared heap. It is
 * sent as source text, so it must use nothing from outside itself, and define no inner function.
 */
export function work(data: WorkerData, receive: () => unknown): void {
  const { memory, control, words, index, spinMilliseconds } = data;
  const entries = new Map<number, Entry>();
  const imports = { math: Math as unknown as WebAssembly.ModuleImports, heap: { memory } };
  let heap = new Uint32Array(memory.buffer);
  let seen = 0;
  let native: ((...args: number[]) => unknown) | undefined;
  Atomics.add(control, words.started, 1);
  Atomics.notify(control, words.started);

  while (true) {
    const unclaimed = Atomics.load(control, words.unclaimed);
    if (unclaimed === 0) {
      // The next step of a training loop comes sooner than a sleeping thread would wake.
      const patience = performance.now() + spinMilliseconds;
      while (Atomics.load(control, words.wake + index) === seen && performance.now() < patience);
      Atomics.wait(control, words.wake + index, seen);
      seen = Atomics.load(control, words.wake + index);
      continue;
    }
    if (Atomics.compareExchange(control, words.unclaimed, unclaimed, unclaimed - 1) !== unclaimed)
      continue;
    try {
      for (let message = receive() as Message; message; message = receive() as Message) {
        if (message === "forget") {
          entries.clear();
        } else if (typeof message.code !== "number") {
          const { run } = new WebAssembly.Instance(message.code, imports).exports;
          entries.set(message.id, run as Entry);
        } else if (message.gate) {
          const { koffiPath, address, parameters, heap: base } = message.gate;
          if (!native) {
            const { createRequire } = process.getBuiltinModule("node:module");
            const koffi: Koffi = createRequire(koffiPath)(koffiPath);
            // koffi sets a thread up when it first loads a library, and crashes if called before.
            koffi.load(null);
            native = koffi.decode(BigInt(address), koffi.proto("void", parameters));
          }
          entries.set(message.id, native.bind(undefined, message.code, base));
        }
      }
      if (heap.length < control[words.heapWords]) {
        memory.grow(0);
        heap = new Uint32Array(memory.buffer);
      }
      const bounds = control[words.list] + unclaimed - 1;
      const turns = new Map<number, number>();
      for (let at = heap[bounds]; at < heap[bounds + 1]; at += 3) {
        if (heap[at] !== 0) {
          (entries.get(heap[at]) as Entry)(heap[at + 1], heap[at + 2]);
          continue;
        }
        const turn = ((turns.get(at) ?? 0) + 1) % heap[at + 2];
        turns.set(at, turn);
        if (turn > 0) at -= heap[at + 1];
      }
    } catch {
      Atomics.store(control, words.failed, 1);
    }
    if (Atomics.sub(control, words.unfinished, 1) === 1) Atomics.notify(control, words.unfinished);
  }
}
