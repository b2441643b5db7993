import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Problem, solve } from "@jumpcut/nbm";
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { requires } from "../../../../test/requirements.ts";
import { writeConvergencePlot } from "./convergence.ts";
import { typeset } from "./numbers.ts";
import { writeReport } from "./report.ts";
import { chromiumPath, launch, open, settle } from "./testing/browser.ts";
import { BRIDGE, heatSink } from "./testing/parts.ts";

const MARKUP = `</title></script><img src="picture.png"><b>$& "part" &amp; 1.stl</b>`;

const problem: Problem = {
  domain: { min: [-1, -1, -1], max: [1, 1, 1] },
  interface: "sqrt(x^2 + y^2 + z^2) - 0.5",
  inside: { mu: 4, exact: "3 + x * y" },
  outside: { exact: "sin(x) + z" },
};

const folder = mkdtempSync(join(tmpdir(), "jumpcut-report-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** The share of a canvas that is in colour rather than white, grey or black. */
function colouredShare(canvas: HTMLCanvasElement): number {
  const { width, height } = canvas;
  const pen = new OffscreenCanvas(width, height).getContext("2d");
  pen?.drawImage(canvas, 0, 0);
  const pixels = pen?.getImageData(0, 0, width, height).data ?? [];
  let coloured = 0;
  for (let at = 0; at < pixels.length; at += 4) {
    const rgb = [pixels[at], pixels[at + 1], pixels[at + 2]];
    if (Math.max(...rgb) - Math.min(...rgb) > 40) coloured++;
  }
  return coloured / (width * height);
}

async function press(page: Page, figure: string, name: string): Promise<void> {
  await page.locator(figure).getByRole("button", { name, exact: true }).click();
  await settle(page);
}

const slicePictures = (page: Page): Promise<(string | null)[]> =>
  page.$$eval("#slices image", (images) => images.map((image) => image.getAttribute("href")));

describe.runIf(requires(chromiumPath !== undefined, "chromium"))("in Chromium", () => {
  const file = join(folder, "report.html");
  let browser: Browser;
  let page: Page;
  let faults: string[];
  let estimate: number;

  beforeAll(async () => {
    const solution = await solve(problem, { method: "grid", resolution: 16 });
    estimate = solution.summary.estimatedError.rmse;
    const shown = { ...problem, constants: { [MARKUP]: MARKUP } };
    await writeReport(file, { title: MARKUP, problem: shown, solution });
    browser = await launch();
    ({ page, faults } = await open(browser, file));
  });
  afterAll(() => browser?.close());

  test("the top gives the problem and the errors", async () => {
    const top = await page.textContent("header");
    for (const text of [problem.interface, "3 + x * y", typeset(estimate), "true RMSE"]) {
      expect(top).toContain(text);
    }
  });

  test("the user's text stays text", async () => {
    expect(await page.title()).toBe(`${MARKUP} · jumpcut`);
    expect(await page.textContent("h1")).toBe(MARKUP);
    expect(await page.textContent(".facts")).toContain(`${MARKUP} = ${MARKUP}`);
    expect(await page.locator("img, b").count()).toBe(0);
  });

  test("the 3D view draws, and its buttons change it", async () => {
    const canvas = page.locator("#scene canvas");
    const withLines = await canvas.evaluate(colouredShare);
    await press(page, "#scene", "lines");
    const bare = await canvas.evaluate(colouredShare);
    expect(bare).toBeGreaterThan(0.05);
    expect(withLines).toBeGreaterThan(bare);
    await press(page, "#scene", "slices");
    expect(await canvas.evaluate(colouredShare)).toBeGreaterThan(1.5 * bare);
  });

  test("the 3D view comes back after it was hidden", async () => {
    const canvas = page.locator("#scene canvas");
    for (const display of ["none", ""]) {
      await canvas.evaluate((shown, value) => shown.style.setProperty("display", value), display);
      await settle(page);
    }
    expect(await canvas.evaluate(colouredShare)).toBeGreaterThan(0.05);
  });

  test("a slider moves its own two slices", async () => {
    const before = await slicePictures(page);
    await page.getByRole("slider", { name: "z" }).fill("0");
    const after = await slicePictures(page);
    const moved = after.map((picture, index) => picture !== before[index]);
    expect(moved).toEqual([false, false, true, false, false, true]);
    expect(await page.textContent("#slices")).toContain("z = −1");
  });

  test("the profile is broken at both crossings, and the history is drawn", async () => {
    await press(page, "#profile", "y");
    expect(await page.textContent("#profile figcaption")).toContain("At x = 0, z = 0.");
    expect(await page.locator("#profile [aria-label=line] path").count()).toBe(3);
    expect(await page.textContent("#history svg")).toContain("relative residual");
  });

  test("a figure saves as a well-formed SVG with its pictures in it", async () => {
    const download = page.waitForEvent("download");
    await press(page, "#slices", "Save SVG");
    const text = readFileSync(await (await download).path(), "utf8");
    const counts = await page.evaluate((source) => {
      const saved = new DOMParser().parseFromString(source, "image/svg+xml");
      return ["parsererror", "image"].map((tag) => saved.querySelectorAll(tag).length);
    }, text);
    expect(counts).toEqual([0, 6]);
  });

  test("it fits a telephone", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await settle(page);
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
  });

  test("it made no request and met no error, and the file is small", () => {
    expect(faults).toEqual([]);
    expect(statSync(file).size).toBeLessThan(2e6);
  });

  test("without WebGL, an interface or any variation, the rest is still drawn", async () => {
    const flat = { domain: { min: [0, 0, 0], max: [4e-5, 1e-5, 2e-6] }, boundary: 5 };
    const solution = await solve(flat, { method: "grid", resolution: 8 });
    await writeReport(join(folder, "flat.html"), { title: "flat", problem: flat, solution });
    const plain = await launch("--disable-3d-apis");
    try {
      const opened = await open(plain, join(folder, "flat.html"));
      const text = await opened.page.textContent("main");
      expect(text).toContain("needs WebGL");
      expect(text).toContain("x (10⁻⁶)");
      expect(text).not.toMatch(/NaN|undefined|Infinity/);
      expect(await slicePictures(opened.page)).toHaveLength(6);
      expect(opened.faults).toEqual([]);
    } finally {
      await plain.close();
    }
  });

  test("a part shows its outputs, its surface, each material alone, and its mesh", async () => {
    const part = heatSink();
    const solution = await solve(part, { tolerance: 0.05 });
    await writeReport(join(folder, "part.html"), { title: "part", problem: part, solution });
    const opened = await open(browser, join(folder, "part.html"));
    const cells = await opened.page.locator("#outputs tr:nth-child(2) td").allTextContents();
    const { value, estimatedError } = solution.summary.outputs.hottest;
    expect(cells).toEqual([
      "hottest",
      expect.any(String),
      expect.stringMatching(/^± /),
      "max of u in chip",
    ]);
    expect(Math.abs(Number(cells[1]) - value)).toBeLessThan(estimatedError / 10);

    const canvas = opened.page.locator("#scene canvas");
    const whole = await canvas.evaluate(colouredShare);
    expect(whole).toBeGreaterThan(0.15);
    await press(opened.page, "#scene", "chip");
    expect(await canvas.evaluate(colouredShare)).toBeLessThan(whole / 5);

    const plain = await slicePictures(opened.page);
    await press(opened.page, "#slices", "mesh");
    expect((await slicePictures(opened.page)).filter((one) => plain.includes(one))).toEqual([]);
    expect(await opened.page.textContent("main")).not.toMatch(/NaN|undefined|Infinity/);
    expect(opened.faults).toEqual([]);
  });

  test("a plane problem is one picture at its true aspect, and its names stay text", async () => {
    const [first, ...rest] = BRIDGE.regions ?? [];
    const plane = { ...BRIDGE, regions: [{ ...first, name: MARKUP }, ...rest] };
    const solution = await solve(plane, { method: "grid" });
    await writeReport(join(folder, "plane.html"), { title: "plane", problem: plane, solution });
    const opened = await open(browser, join(folder, "plane.html"));
    const size = await opened.page.locator("#plane image").boundingBox();
    expect(Number(size?.width) / Number(size?.height)).toBeCloseTo(0.5 / 0.0475, 0);
    expect(await opened.page.locator("#scene, #slices, img, b").count()).toBe(0);
    expect(await opened.page.textContent(".facts")).toContain(MARKUP);
    expect(await opened.page.textContent("#history svg")).toContain("unknowns");
    await press(opened.page, "#plane", "error");
    expect(await opened.page.textContent("#plane .color-bar")).toContain("estimated error");
    expect(opened.faults).toEqual([]);
  });

  test("the convergence plot has a point for each error above zero, and the orders", async () => {
    const rows = [8, 16, 32].map((resolution) => ({
      resolution,
      errors: { "u RMSE": (resolution - 1) ** -2, "u max": 0 },
    }));
    await writeConvergencePlot(join(folder, "orders.html"), { title: MARKUP, rows });
    const opened = await open(browser, join(folder, "orders.html"));
    expect(await opened.page.textContent("h1")).toBe(MARKUP);
    expect(await opened.page.locator("[aria-label=dot]").first().locator("*").count()).toBe(3);
    expect((await opened.page.textContent("table"))?.match(/\(.*?\)/g)).toEqual([
      "(2.00)",
      "(2.00)",
    ]);
    expect(opened.faults).toEqual([]);
  });
});
