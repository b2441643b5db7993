import { afterEach, describe, expect, it, vi } from "vitest";
import { importNative } from "../core/optional.ts";
import { nodeAdapter } from "./adapter.node.ts";
import { connect } from "./adapter.ts";

vi.mock("../core/optional.ts");
afterEach(() => vi.restoreAllMocks());

/** A driver with these adapters: the machine's own, and OpenGL ES. */
function install(native: string | null, openGl: string | null): void {
  vi.mocked(importNative).mockResolvedValue({
    create: (flags: string[]) => ({ requestAdapter: async () => (flags.length ? openGl : native) }),
  });
}

describe("choosing an adapter in Node", () => {
  it("prefers the machine's own", async () => {
    install("hardware", "software");
    expect(await nodeAdapter()).toBe("hardware");
    install(null, "software");
    expect(await nodeAdapter()).toBe("software");
  });

  it("says what to install when there is none, and does not use the CPU", async () => {
    install(null, null);
    await expect(connect()).rejects.toThrow(/no GPU adapter.*apt install/);
  });

  it("refuses a worker thread, where the driver would crash", async () => {
    vi.spyOn(process, "getBuiltinModule").mockReturnValue({ isMainThread: false });
    await expect(nodeAdapter()).rejects.toThrow(/main thread/);
  });
});
