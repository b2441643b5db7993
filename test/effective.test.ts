// The run folder of an image, and the study as a library.

import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { readImage } from "jumpcut/geometry";
import { effective, loadSolution } from "jumpcut/nbm";
import { beforeEach, expect, it } from "vitest";
import type { ReportData } from "../packages/cli/src/report/data.ts";
import { unpack } from "../packages/cli/src/report/packing.ts";
import { inScratchFolders, jumpcut, succeed } from "./testing/command.ts";

inScratchFolders();

/** Two layers across x, under a last row that does not conduct. */
const LABELS = Uint8Array.from({ length: 4 * 3 * 2 }, (_, i) =>
  (i >> 2) % 3 === 2 ? 7 : 9 * ((i >> 1) & 1),
);
const LINE = "effective layers.raw --shape 4,3,2 --walls insulated --threads 1";
const MU = "--mu 0=1,9=4,7=0";

beforeEach(() => writeFileSync("layers.raw", LABELS));

function reportIn(folder: string): Promise<ReportData> {
  const html = readFileSync(`${folder}/report.html`, "utf8");
  return unpack(/<script id="data"[^>]*>([^<]*)/.exec(html)?.[1] ?? "");
}

it.each(["elements", "cells"])("a run by %s opens without its image", async (scheme) => {
  const { tensor, folder } = JSON.parse(await succeed(`${LINE} ${MU} --scheme ${scheme} --json`));
  rmSync("layers.raw");
  const solution = await loadSolution(folder);
  expect(solution.summary.effective?.tensor).toEqual(tensor);
  expect(solution.value(2, 1, 1)).toBeCloseTo(3.2, 7);

  writeFileSync("points.csv", "x,y,z\n3,2,0\n");
  const { rows } = JSON.parse(
    await succeed(`eval ${folder} --points points.csv --gradient --json`),
  );
  expect(rows).toEqual([[3, 2, 0, 3.6, 0.4, 0, 0].map((value) => expect.closeTo(value, 7))]);

  await succeed(`export ${folder} --to all.csv`);
  const [head, ...lines] = readFileSync("all.csv", "utf8").trim().split("\n");
  const cells = lines.map((line) => line.split(","));
  expect(head).toBe("x,y,z,u,ux,uy,uz,flux_x,flux_y,flux_z,label");
  expect(cells.map((row) => Number(row[10]))).toEqual([...LABELS]);
  expect(cells.reduce((sum, row) => sum + Number(row[7]), 0) / 24).toBeCloseTo(tensor[0][0], 7);
  expect(lines[8]).toBe("0.5,2.5,0.5,,,,,0,0,0,7");
  await succeed(`export ${folder} --to all.vti`);
  expect(readFileSync("all.vti", "latin1")).toMatch(
    /Origin="0.5 0.5 0.5" Spacing="1 1 1"[^_]*"flux"/,
  );

  const { volume, streamlines } = await reportIn(folder);
  expect(volume.flux?.range.high).toBeCloseTo(1.6, 6);
  expect(streamlines.length).toBeGreaterThan(0);
  for (const [xs] of streamlines) expect(xs[xs.length - 1] - xs[0]).toBeGreaterThan(3.5);
});

it("no run is replaced unasked, and none is resumed as a problem", async () => {
  const line = `${LINE} ${MU} --scheme cells --axis y`;
  const first = await jumpcut(line);
  expect(first.stderr).toMatch(/reaches through the image along y/);
  expect(existsSync("runs/layers/report.html")).toBe(true);
  expect(await succeed(line)).toMatch(/run folder +runs\/layers-2/);
  expect((await jumpcut(`${line} --out runs/layers`)).stderr).toMatch(/Replace it with --force/);
  expect((await jumpcut("solve runs/layers --resume")).stderr).toMatch(/run effective again/);
  rmSync("runs/layers/solution.safetensors");
  await expect(loadSolution("runs/layers")).rejects.toThrow(/not finished.*Run effective again/);
});

it("the library reads an image and solves it", async () => {
  const image = readImage("layers.raw", { shape: [4, 3, 2] });
  const { tensor, potential } = await effective(image, { mu: { 0: 1, 9: 4, 7: 0 }, threads: 1 });
  expect(tensor[2][2]).toBeCloseTo(5 / 3, 7);
  expect(potential.gradient(1, 1, 1)[0]).toBeCloseTo(1.6, 7);
});
