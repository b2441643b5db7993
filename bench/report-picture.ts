// Makes the pictures in docs/pictures: solves each sample, and takes the top of its report in Chromium.
//   npx tsx bench/report-picture.ts [SAMPLE…]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { main } from "../packages/cli/src/program.ts";
import { launch, open, settle } from "../packages/cli/src/report/testing/browser.ts";

const WIDTH = 1100;
const EXAMPLES = ["heat-sink", "thermal-bridge", "cable", "composite-cell"];

const browser = await launch();
const folder = mkdtempSync(join(tmpdir(), "jumpcut-picture-"));
try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : EXAMPLES) {
    const path = fileURLToPath(new URL(`../docs/pictures/${name}.jpg`, import.meta.url));
    if ((await main(["solve", name, "--tolerance", "1e-3", "--out", folder, "--force"])) !== 0)
      throw new Error("The solve failed");
    const { page, faults } = await open(browser, join(folder, "report.html"), WIDTH);
    if (faults.length > 0) throw new Error(faults.join("\n"));
    const last = await page.locator(".overview, .pair").first().boundingBox();
    if (!last) throw new Error("The report has no figures");
    // In a plane, the field's own figure comes before the pair of curves.
    const isPlane = (await page.locator(".overview").count()) === 0;
    const clip = { x: 0, y: 0, width: WIDTH, height: last.y + (isPlane ? 0 : last.height) };
    await page.setViewportSize({ width: WIDTH, height: Math.ceil(clip.height) });
    await settle(page);
    await page.screenshot({ path, clip, quality: 80 });
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
