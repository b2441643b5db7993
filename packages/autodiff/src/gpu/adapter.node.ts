import { importNative } from "../core/optional.ts";
import type { Adapter, WebGpu } from "./adapter.ts";

interface Dawn {
  create(options: string[]): WebGpu;
}

/** Dawn frees an instance that nothing refers to, even while its devices are in use. */
const instances: WebGpu[] = [];

export const isNode: boolean = globalThis.process?.versions?.node !== undefined;

/** An adapter from the webgpu package: the machine's own GPU, else OpenGL ES, which may be software. */
export async function nodeAdapter(): Promise<Adapter> {
  if (!process.getBuiltinModule("node:worker_threads").isMainThread) {
    throw new Error("Open the GPU from the main thread: its driver crashes in a worker");
  }
  const dawn = await importNative<Dawn>("webgpu", "In Node, the GPU");
  const request = (flags: string[], options?: object): Promise<Adapter | null> => {
    instances.push(dawn.create(flags));
    return instances[instances.length - 1].requestAdapter(options);
  };
  const native = await request([]);
  if (native) return native;
  process.env.EGL_PLATFORM ??= "surfaceless";
  const compatible = await request(["backend=opengles"], { featureLevel: "compatibility" });
  if (compatible) return compatible;
  throw new Error(
    "Found no GPU adapter. Install your GPU's driver or, for a software adapter on Debian: " +
      "apt install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri",
  );
}
