import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadSolution } from "jumpcut/nbm";
import { afterAll, beforeAll, expect, it } from "vitest";
import { chromiumPath, launch, open, settle } from "../packages/cli/src/report/testing/browser.ts";
import { requires } from "./requirements.ts";
import { jumpcut, scratchFolder, succeed } from "./testing/command.ts";

const WALL = `
domain: { min: [0, 0], max: [1, 1] }
parameters: { seam: 0.5, foam: 0.25 }
regions:
  - { name: brick, mu: 1 }
  - { name: foam, mu: foam, shape: seam - x }
walls: { xmin: { value: 1 }, xmax: { value: 0 }, y: insulated }
outputs: { "<b>loss</b>": { flow: xmin } }
`;
const LOSS = "<b>loss</b>";
const lossAt = (seam: number): number => 1 / (seam + 4 * (1 - seam));

const folder = scratchFolder();
const [problem, run, points] = ["wall.yaml", "run", "points.csv"].map((name) => join(folder, name));
let printed = "";

beforeAll(async () => {
  writeFileSync(problem, WALL);
  writeFileSync(points, "x,y\n0.2,0.5\n");
  printed = await succeed(`solve ${problem} --over seam=0.3:0.7 --threads 1 --out ${run}`);
}, 120_000);
afterAll(() => rmSync(folder, { recursive: true }));

it("prints the worst error, and one member's outputs", () => {
  expect(printed).toMatch(/seam from 0.3 to 0.7.*worst error.*tolerance +met.*by seam/s);
});

it("gives the same member to eval, export and the library", async () => {
  const member = await loadSolution(run, { set: { seam: 0.62 } });
  const u = member.value(0.2, 0.5);
  expect(u).toBeCloseTo(1 - 0.2 * lossAt(0.62), 3);
  expect(await succeed(`eval ${run} --set seam=0.62 --points ${points}`)).toContain(`,${u}\n`);

  const { outputs } = JSON.parse(await succeed(`eval ${run} --set seam=0.62 --json`));
  expect(outputs).toEqual(member.summary.outputs);
  expect(outputs[LOSS].derivatives.seam.value).toBeCloseTo(3 * lossAt(0.62) ** 2, 2);

  const table = join(folder, "member.csv");
  await succeed(`export ${run} --set seam=0.62 --resolution 11 --to ${table}`);
  const row = readFileSync(table, "utf8").match(/^0\.2,0\.5,[^,]*,([^,]*)/m);
  expect(Number(row?.[1])).toBeCloseTo(u, 6);
});

it.each([
  [`eval ${run} --set seam=0.8 --points ${points}`, /outside the family's range, 0.3 to 0.7/],
  [`export ${run} --set foam=1 --to ${folder}/u.vti`, /foam is 0.25 throughout/],
  [`eval test/fixtures/format-1/grid --set a=1 --points ${points}`, /holds one solution/],
  [`solve ${problem} --over seam=0.3 --out ${folder}/none`, /NAME=LOW:HIGH/],
  [`solve ${problem} --over seam=0.7:0.3 --out ${folder}/none`, /is empty/],
  [`solve ${run} --resume --over seam=0.2:0.7`, /has changed.*over\.seam/],
])("refuses %#", async (line, message) => {
  expect(await jumpcut(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

it.runIf(requires(chromiumPath !== undefined, "chromium"))(
  "has a report whose slider moves the picture and the outputs",
  async () => {
    const browser = await launch();
    try {
      const { page, faults } = await open(browser, join(run, "report.html"));
      const picture = (): Promise<string | null> => page.getAttribute("#family image", "href");
      const before = await picture();
      await page.locator("#family input[type=range]").fill("0");
      await settle(page);
      expect(await picture()).not.toBe(before);
      expect(await page.textContent("#family output")).toBe("0.3");
      const [name, value] = await page.locator("#family td").allTextContents();
      expect(name).toBe(LOSS);
      expect(Number.parseFloat(value)).toBeCloseTo(lossAt(0.3), 3);
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
  },
  120_000,
);
