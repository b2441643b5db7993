import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { chromiumPath, launch } from "../packages/cli/src/report/testing/browser.ts";
import { requires } from "./requirements.ts";

interface Summary {
  readonly adapter?: string;
  readonly loss: number;
  readonly error: { readonly rmse: number };
}

/** With these a page may share memory, and takes another path through the engine. */
const ISOLATION = {
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
};

describe.runIf(requires(chromiumPath !== undefined, "chromium"))("in a browser", () => {
  let browser: Browser;
  let server: Server;

  beforeAll(async () => {
    const entry = fileURLToPath(new URL("testing/browser-page.ts", import.meta.url));
    const bundle = await build({
      absWorkingDir: dirname(entry),
      entryPoints: [entry],
      bundle: true,
      format: "esm",
      minify: true,
      write: false,
    });
    server = createServer(({ url }, response) => {
      const isScript = url === "/page.js";
      const type = `text/${isScript ? "javascript" : "html"}; charset=utf-8`;
      response.writeHead(200, { "content-type": type, ...(url === "/isolated" && ISOLATION) });
      response.end(
        isScript ? bundle.outputFiles[0].text : '<script type="module" src="/page.js"></script>',
      );
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    browser = await launch("--enable-unsafe-webgpu");
  });

  afterAll(async () => {
    await browser.close();
    server.close();
  });

  async function open(path: string, setup = ""): Promise<Page> {
    const page = await browser.newPage();
    await page.addInitScript(setup);
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/${path}`);
    return page;
  }

  const NO_WEBGPU = "delete Navigator.prototype.gpu;";

  it.each(["plain", "isolated"])("takes gradients on WebAssembly, in a %s page", async (path) => {
    const page = await open(path);
    expect(await page.evaluate("crossOriginIsolated")).toBe(path === "isolated");
    expect(await page.evaluate("checks.webAssembly()")).toEqual({
      error: expect.closeTo(0, 5),
      slopes: [2, 4, 6],
    });
    expect(await page.evaluate("checks.formula()")).toBe(5);
  });

  it("solves the sphere", async () => {
    const page = await open("plain");
    const points = { insidePoints: 100, outsidePoints: 300, wallPoints: 200, interfacePoints: 100 };
    const options = JSON.stringify({ steps: 15, width: 8, ...points });
    const { error } = await page.evaluate<Summary>(`checks.sphere(${options})`);
    expect(error.rmse).toBeLessThan(1e-2);
  });

  it.each([
    ["WebGPU", ""],
    ["WebGL2", NO_WEBGPU],
  ])("takes gradients and trains on %s", async (api, setup) => {
    const page = await open("plain", setup);
    expect(await page.evaluate("checks.gpu()")).toEqual({
      name: expect.stringContaining(api),
      error: expect.closeTo(0, 5),
    });
    const train = (device: string): Promise<Summary> => {
      const options = { optimizer: "adam", resolution: 8, depth: 1, steps: 5, device };
      return page.evaluate(`checks.sphere(${JSON.stringify(options)})`);
    };
    const [onGpu, onCpu] = [await train("gpu"), await train("cpu")];
    expect(onGpu.adapter).toContain(api);
    expect(onGpu.loss / onCpu.loss).toBeCloseTo(1, 3);
  });

  it("never falls back to the CPU", async () => {
    const page = await open(
      "plain",
      `${NO_WEBGPU} OffscreenCanvas.prototype.getContext = () => null;`,
    );
    await expect(page.evaluate("checks.gpu()")).rejects.toThrow(/neither WebGPU nor WebGL2/);
  });
});
