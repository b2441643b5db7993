// Makes docs/report.png: solves a sample, and takes the top of its report in Chromium.
//   npx tsx bench/report-picture.ts [the arguments of jumpcut solve]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { main } from "../packages/cli/src/program.ts";
import { launch, open, settle } from "../packages/cli/src/report/testing/browser.ts";

const WIDTH = 1100;
const args = process.argv.length > 2 ? process.argv.slice(2) : ["dragon", "--method", "grid"];
const path = fileURLToPath(new URL("../docs/report.png", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "jumpcut-picture-"));

if ((await main(["solve", ...args, "--out", folder])) !== 0) throw new Error("The solve failed");
const browser = await launch();
try {
  const { page, faults } = await open(browser, join(folder, "report.html"), WIDTH);
  if (faults.length > 0) throw new Error(faults.join("\n"));
  const bar = await page.locator("#slices .color-bar").first().boundingBox();
  if (!bar) throw new Error("The report has no slices");
  const clip = { x: 0, y: 0, width: WIDTH, height: bar.y + bar.height + 4 };
  await page.setViewportSize({ width: WIDTH, height: Math.ceil(clip.height) });
  await settle(page);
  await page.screenshot({ path, clip });
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
