import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { loadSolution } from "jumpcut/nbm";
import { beforeEach, describe, expect, it } from "vitest";
import { chromiumPath, launch, open } from "../packages/cli/src/report/testing/browser.ts";
import { inScratchFolders, jumpcut, succeed } from "./testing/command.ts";

const ROD = `domain: { min: [0, 0], max: [1, 0.25] }
parameters: { hot: 1, mu: 1 }
regions: [{ name: rod, mu: mu }]
walls: { xmin: { value: hot }, xmax: { value: 0 }, y: insulated }
outputs: { loss: { flow: xmin } }
`;
const FIT = "fit rod.yaml --threads 1 --out run";

describe("jumpcut fit", () => {
  inScratchFolders();
  beforeEach(() => {
    writeFileSync("rod.yaml", ROD);
    writeFileSync("seen.csv", "u;y;x\n2,25;0,1;0,25\n1,5;0,1;0,5\n0,75;0,1;0,75\n");
  });

  it("finds the sample's flaw from its surface, and writes the run there", async () => {
    await succeed("init hidden-flaw");
    const { code, stdout, stderr } = await jumpcut(
      "fit hidden-flaw.yaml --unknowns across,depth,radius --observations hidden-flaw.csv --threads 1 --json --set across=0.36,depth=0.08,radius=0.028",
    );
    expect(code).toBe(0);
    expect(stderr).toContain("step 0, across 0.36, depth 0.08, radius 0.028");
    const { unknowns, warnings, folder } = JSON.parse(stdout);
    expect(warnings).toEqual([]);
    for (const [name, truth] of Object.entries({ across: 0.37, depth: 0.07, radius: 0.03 })) {
      expect(Math.abs(unknowns[name].value - truth)).toBeLessThan(3 * unknowns[name].standardError);
      expect(unknowns[name].standardError).toBeLessThan(0.03 * truth);
    }
    const stored = (name: string) => JSON.parse(readFileSync(`${folder}/${name}.json`, "utf8"));
    expect(stored("summary").unknowns).toEqual(unknowns);
    expect(stored("run").problem.parameters.depth).toBe(unknowns.depth.value);
  });

  it("gives no digits for what is not determined, and keeps its folder", async () => {
    const line = `${FIT} --unknowns hot,mu --observations seen.csv`;
    const printed = await succeed(line);
    expect(printed).toMatch(/^hot +3\.0000\d* +± /m);
    expect(printed).toMatch(/^mu +not determined$/m);
    expect((await loadSolution("run")).value(0.5, 0)).toBeCloseTo(1.5, 5);
    expect(await jumpcut(line)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("--force"),
    });
  });

  it("keeps the best values on Ctrl-C", async () => {
    const running = jumpcut(`${FIT} --unknowns mu --target loss=1e-30`);
    const isUnderWay = (): boolean =>
      Object(process.stderr.write).mock.calls.some(([text]: string[]) => text.includes("step 1,"));
    await expect.poll(isUnderWay, { timeout: 60_000, interval: 5 }).toBe(true);
    process.emit("SIGINT", "SIGINT");
    const { code, stderr } = await running;
    expect(code).toBe(130);
    const { unknowns, fit } = JSON.parse(readFileSync("run/summary.json", "utf8"));
    expect(fit.stop).toBe("signal");
    expect(stderr).toContain(`--set mu=${unknowns.mu.value}`);
  });

  it.skipIf(!chromiumPath)("reports measured against fitted", async () => {
    await succeed(`${FIT} --unknowns hot,mu --observations seen.csv --target loss=1.5`);
    const browser = await launch();
    try {
      const { page, faults } = await open(browser, resolve("run/report.html"));
      expect(await page.textContent("#unknowns")).toMatch(/hot3\.000.*mu2\.000/);
      expect(await page.textContent("#targets")).toContain("loss1.5");
      for (const name of ["match", "residuals"])
        expect(await page.locator(`#${name} circle`).count()).toBe(3);
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
  });

  it.each([
    ["--unknowns hott --target loss=1", "", /no parameter "hott".*hot/],
    ["--unknowns hot,mu --target loss=1", "", /only 1/],
    ["--unknowns hot, --target loss=1", "", /must be names/],
    ["--unknowns hot --target loss", "", /OUTPUT=NUMBER/],
    ["--unknowns hot --target loss=1 --target loss=2", "", /two targets/],
    ["--target loss=1", "", /--unknowns/],
    ["--unknowns hot --observations bad.csv", "x,y,u\n0,0,1\n\n3,0,1\n", /bad.csv:4: .*outside/],
    ["--unknowns hot --observations bad.csv", "0 0 1 0.1\n1 0 1 -1\n", /bad.csv:2: .*positive/],
    ["--unknowns hot --observations bad.csv", "x,y,u,SD\n0,0,1,\n", /bad.csv:2: sigma is missing/],
    ["--unknowns hot --observations bad.csv", "x,y,u,sd,sigma\n0,0,1,1,1\n", /mean the same/],
    ["--unknowns hot --observations bad.csv", "0.5 0.1 0 1.5\n", /If that column is z/],
  ])("refuses %s %j, and writes nothing", async (flags, table, message) => {
    writeFileSync("bad.csv", table);
    const { code, stderr } = await jumpcut(`${FIT} ${flags}`);
    expect(stderr).toMatch(message);
    expect(code).toBe(2);
    expect(existsSync("run")).toBe(false);
  });
});
