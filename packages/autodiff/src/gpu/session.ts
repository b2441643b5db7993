import { Cache } from "../core/cache.ts";
import type { Values } from "../core/dtype.ts";
import type { Connection, GpuKernel, Handle } from "./adapter.ts";
import { SHADER_FUNCTIONS } from "./functions.ts";
import { type Kernel, MAX_ELEMENTS, MAX_TURNS } from "./shader.ts";

/** Each setting closes a way in which gpu.js gives wrong numbers without a word. */
const SETTINGS = {
  // Or the next call overwrites this one's result.
  immutable: true,
  // Or a loop stops after 1,000 turns.
  loopMaxIterations: MAX_TURNS,
  // Or WebGL packs numbers into bytes, and computes small arrays in half precision.
  precision: "single",
  tactic: "precision",
  // Or a kernel keeps the lengths of its first call.
  dynamicOutput: true,
  dynamicArguments: true,
  // Or a kernel that WebGL cannot take moves to the CPU.
  onRequestFallback: (): never => {
    throw new Error("The GPU cannot run this kernel");
  },
  pipeline: true,
  returnType: "Number",
};

const COPY = "function (values) { return values[this.thread.x]; }";

/** Numbers on the device. */
export interface GpuBuffer {
  readonly handle: Handle;
  readonly size: number;
}

/** Launches kernels and moves numbers, and counts how often. */
export class Session {
  readonly counts = { kernels: 0, uploads: 0, downloads: 0 };
  /** No kernel is ever dropped, as its results need it to be read. Sources hold no lengths, so they are few. */
  private readonly kernels = new Cache<GpuKernel>(Infinity);
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly connection: Connection) {
    for (const source of SHADER_FUNCTIONS) {
      const parameters = source.slice(0, source.indexOf(")")).split(",");
      const argumentTypes = parameters.map(() => "Number");
      connection.gpu.addFunction(source, { argumentTypes, returnType: "Number" });
    }
  }

  /** Runs tasks one after another, since they share kernels, and each to the end of its work. */
  exclusively<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task).finally(() => this.connection.settle());
    this.queue = result.catch(() => undefined);
    return result;
  }

  launch({ source, numbers, size }: Kernel, buffers: readonly GpuBuffer[]): Promise<GpuBuffer> {
    this.counts.kernels++;
    return this.call(source, size, [...buffers.map(({ handle }) => handle), ...numbers]);
  }

  upload(values: Values): Promise<GpuBuffer> {
    if (values instanceof Int32Array && values.some((value) => Math.abs(value) > MAX_ELEMENTS)) {
      throw new RangeError("The GPU holds integers in float32, so they must lie within ±2^24");
    }
    this.counts.uploads++;
    // A buffer cannot be empty.
    const floats = new Float32Array(Math.max(values.length, 1));
    floats.set(values);
    return this.call(COPY, values.length, [floats]);
  }

  async download({ handle, size }: GpuBuffer): Promise<Float32Array> {
    this.counts.downloads++;
    return (await handle.toArray()).subarray(0, size);
  }

  private async call(
    source: string,
    size: number,
    args: Parameters<GpuKernel>,
  ): Promise<GpuBuffer> {
    const output = [Math.max(size, 1)];
    const kernel = this.kernels.get(source, () =>
      this.connection.gpu.createKernel(source, { ...SETTINGS, output }),
    );
    kernel.setOutput(output);
    return { handle: await kernel(...args), size };
  }
}
