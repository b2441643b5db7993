import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { afterEach, describe, expect, test, vi } from "vitest";
import { TARGETS } from "../testing/targets.ts";
import { widestVectors } from "./x86/native.node.ts";

const isNative =
  process.platform === "linux" && process.arch === "x64" && existsSync("/proc/cpuinfo");

/** The engine as it starts with this JUMPCUT_TARGET. */
function engine(forced) {
  vi.resetModules();
  vi.stubEnv("JUMPCUT_TARGET", forced);
  return import("../index.ts");
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe("the target", () => {
  test.runIf(isNative)("is the widest that the kernel lists for the processor", async () => {
    const flags = /^flags.*/m.exec(readFileSync("/proc/cpuinfo", "utf8"))[0].split(" ");
    const has = (...names) => names.every((name) => flags.includes(name));
    const widest = has("avx512f", "avx512dq", "avx512vl")
      ? "avx512"
      : has("avx2", "fma")
        ? "avx2"
        : "wasm";
    expect((await engine(undefined)).targetName()).toBe(widest);
  });

  test("needs the system's support as well as the processor's", () => {
    const all = { eax: 13, ebx: -1, ecx: -1, savedState: 0xe7 };
    const width = (change) => widestVectors((question) => ({ ...all, ...change })[question]);
    expect(width({})).toBe(64);
    expect([{ savedState: 7 }, { ebx: ~(1 << 17) }].map(width)).toEqual([32, 32]);
    const older = [
      { savedState: 3 },
      { ebx: 0 },
      { ecx: ~(1 << 12) },
      { ecx: ~(1 << 27) },
      { eax: 6 },
    ];
    expect(older.map(width)).toEqual([16, 16, 16, 16, 16]);
  });

  test.each(TARGETS.map(({ name }) => name))("can be forced to %s", async (name) => {
    expect((await engine(name)).targetName()).toBe(name);
  });

  test("must have a known name", async () => {
    const { jit, tensor } = await engine("sse");
    expect(() => jit((x) => x.neg())(tensor(1))).toThrow(
      "JUMPCUT_TARGET must be one of avx512, avx2, wasm, but is sse",
    );
  });

  test("is WebAssembly on ARM, where another is refused", async () => {
    vi.spyOn(process, "arch", "get").mockReturnValue("arm64");
    expect((await engine(undefined)).targetName()).toBe("wasm");
    expect((await engine("avx2")).targetName).toThrow(/avx2 cannot run here: .* on arm64/);
  });

  test.runIf(isNative)("is WebAssembly where executable memory is refused", async () => {
    const koffi = createRequire(import.meta.url)("koffi");
    const libc = koffi.load(null);
    const func = (declaration) =>
      declaration.includes("mprotect") ? () => -1 : libc.func(declaration);
    vi.spyOn(koffi, "load").mockReturnValue({ func });
    const { jit, targetName, tensor } = await engine(undefined);
    expect([targetName(), jit((x) => x.neg())(tensor(1)).item()]).toEqual(["wasm", -1]);
    expect((await engine("avx2")).targetName).toThrow("the system refuses executable memory");
  });
});

test.each(TARGETS.map(({ name }) => name))("%s reaches the heap's upper half", async (name) => {
  const { arange, jit, pmap } = await engine(name);
  const { Arena, heap } = await import("../runtime/heap.ts");
  // Never touched, so it takes no memory.
  heap().claim(new Arena(3 * 2 ** 30));
  const f = (x) => x.flip().gather(x).cumsum().sum(0, { keepDims: true });
  const [x, expected] = [arange(100), (99 * 100 * 101) / 3];
  expect(jit(f)(x).item()).toBe(expected);
  const sharded = pmap(f, { inAxes: ["shards"], threads: 2 });
  expect((await sharded([x, x])).toArray()).toEqual([expected, expected]);
});
