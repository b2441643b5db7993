import type { MessagePort } from "node:worker_threads";
import { addressCap, quotas } from "./quotas.node.ts";

// Node's modules are looked up at run time, so that bundlers for the browser never see them.
const workers = globalThis.process?.getBuiltinModule?.("node:worker_threads");

/** A worker runs one small function, and V8 would reserve 512 MB of addresses for its code. */
const resourceLimits = { codeRangeSizeMb: 16 };
/** A worker still reserves 130 MB. With this much for each, they take a quarter of `ulimit -v`. */
const ADDRESSES_A_THREAD = 2 ** 29;

/** What the engine needs from Node. A browser has one thread, and FMA without asking. */
export const host = {
  hasThreads: workers !== undefined,

  /** The share of one of so many processes, which divide the machine's cores and any quota. */
  cores(processes: number): number {
    if (!workers) return 1;
    const os = process.getBuiltinModule("node:os");
    // Node 20 does not count a container's quota. It does count the cores that a process is bound to.
    const shared = Math.min(processes > 1 ? os.cpus().length : Infinity, quotas().cores);
    const own = Math.min(os.availableParallelism(), addressCap() / ADDRESSES_A_THREAD);
    return Math.max(1, Math.floor(Math.min(shared / processes, own)));
  },

  /** The most that this process may use, in bytes. */
  memory(): number {
    if (!workers) return Infinity;
    return Math.min(process.getBuiltinModule("node:os").totalmem(), quotas().bytes, addressCap());
  },

  environment(name: string): string | undefined {
    return globalThis.process?.env?.[name];
  },

  /** Node 20 has fused multiply-add only behind this flag. */
  enableRelaxedSimd(): void {
    if (workers)
      process.getBuiltinModule("node:v8").setFlagsFromString("--experimental-wasm-relaxed-simd");
  },

  /** Runs a self-contained function on a thread that does not keep the process alive. */
  spawn<Data>(
    main: (data: Data, receive: () => unknown) => void,
    data: Data,
  ): Pick<MessagePort, "postMessage"> {
    if (!workers) throw new Error("Threads need Node.js 20.16 or later; here, use threads: 1");
    const { port1, port2: port } = new workers.MessageChannel();
    const source = `
      const { workerData, receiveMessageOnPort } = process.getBuiltinModule("node:worker_threads");
      (${main})(workerData.data, () => receiveMessageOnPort(workerData.port)?.message);`;
    const options = { eval: true, execArgv: [], workerData: { data, port }, transferList: [port] };
    new workers.Worker(source, { ...options, resourceLimits }).unref();
    return port1;
  },
};
