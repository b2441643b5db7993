import { isNode, nodeAdapter } from "./adapter.node.ts";

// The parts of WebGPU and gpu.js that we use. Their own types would make them required packages.

export interface WebGpu {
  requestAdapter(options?: object): Promise<Adapter | null>;
}

export interface Adapter {
  readonly info: Readonly<Record<"vendor" | "architecture" | "device" | "description", string>>;
}

interface WebGpuDevice {
  readonly queue: { onSubmittedWorkDone(): Promise<void> };
  pushErrorScope(filter: string): void;
  popErrorScope(): Promise<{ message: string } | null>;
}

/** A result that stays on the device. */
export interface Handle {
  toArray(): Float32Array | Promise<Float32Array>;
  delete(): void;
}

export interface GpuKernel {
  (...args: (Handle | Float32Array | number)[]): Handle | Promise<Handle>;
  setOutput(output: readonly number[]): void;
  destroy(): void;
}

export interface GpuJs {
  addFunction(source: string, settings: object): void;
  createKernel(source: string, settings: object): GpuKernel;
}

interface Library {
  readonly GPU: new (settings: { mode: string; context?: object; canvas?: object }) => GpuJs;
  readonly WebGPUContext: { acquire(): Promise<{ device: WebGpuDevice }> };
}

/** gpu.js, bound to one adapter. */
export interface Connection {
  readonly name: string;
  readonly gpu: GpuJs;
  /** Waits for the work so far, and throws if the driver dropped any of it. */
  settle(): Promise<void>;
}

/** WebGPU, else WebGL2. Each is asked for by name, as gpu.js's mode "gpu" may pick the CPU. */
export async function connect(): Promise<Connection> {
  const library = await loadLibrary();
  const browser = globalThis.navigator as { gpu?: WebGpu } | undefined;
  const adapter = isNode ? await nodeAdapter() : await browser?.gpu?.requestAdapter();
  return adapter ? overWebGpu(library, adapter) : overWebGl(library);
}

async function loadLibrary(): Promise<Library> {
  // Bundlers leave out a missing package when it is an optional peer, imported inside `try`.
  try {
    return (await import("gpu.js")).default as unknown as Library;
  } catch (cause) {
    const packages = isNode ? "gpu.js webgpu" : "gpu.js";
    throw new Error(`The GPU needs optional packages: npm install --ignore-scripts ${packages}`, {
      cause,
    });
  }
}

async function overWebGpu({ GPU, WebGPUContext }: Library, adapter: Adapter): Promise<Connection> {
  const start = (): [GpuJs, ReturnType<typeof WebGPUContext.acquire>] => [
    new GPU({ mode: "webgpu" }),
    WebGPUContext.acquire(),
  ];
  const [gpu, context] = isNode ? withNavigator(adapter, start) : start();
  const { device } = await context;
  const { vendor, architecture, device: model, description } = adapter.info;
  // Work that fails in these ways is skipped without an exception, and reads back as zeros.
  const filters = ["validation", "out-of-memory"];
  for (const filter of filters) device.pushErrorScope(filter);
  return {
    name: `WebGPU on ${[vendor, architecture, model, description].filter(Boolean).join(", ")}`,
    gpu,
    async settle() {
      const reports = filters.map(() => device.popErrorScope());
      for (const filter of filters) device.pushErrorScope(filter);
      const [errors] = await Promise.all([
        Promise.all(reports),
        device.queue.onSubmittedWorkDone(),
      ]);
      for (const error of errors) if (error) throw new Error(`The GPU failed: ${error.message}`);
    },
  };
}

/** gpu.js finds its adapter through `navigator`, which Node gets just for as long as that takes. */
function withNavigator<Result>(adapter: Adapter, body: () => Result): Result {
  const original = Object.getOwnPropertyDescriptor(globalThis, "navigator");
  const gpu: WebGpu = { requestAdapter: async () => adapter };
  Object.defineProperty(globalThis, "navigator", { value: { gpu }, configurable: true });
  try {
    return body();
  } finally {
    if (original) Object.defineProperty(globalThis, "navigator", original);
    else Reflect.deleteProperty(globalThis, "navigator");
  }
}

function overWebGl({ GPU }: Library): Connection {
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext("webgl2");
  if (!context?.getExtension("EXT_color_buffer_float")) {
    throw new Error("This browser offers neither WebGPU nor WebGL2 with float32 textures");
  }
  const debug = context.getExtension("WEBGL_debug_renderer_info");
  return {
    name: `WebGL2 on ${context.getParameter(debug?.UNMASKED_RENDERER_WEBGL ?? context.RENDERER)}`,
    gpu: new GPU({ mode: "webgl2", canvas, context }),
    async settle() {
      const code = context.isContextLost() ? context.CONTEXT_LOST_WEBGL : context.getError();
      if (code !== context.NO_ERROR) throw new Error(`The GPU failed: WebGL error ${code}`);
    },
  };
}
