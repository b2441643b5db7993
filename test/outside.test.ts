// What other programs and batch systems make of us.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { requires } from "./requirements.ts";
import { buildPackage, inScratchFolders, succeed } from "./testing/command.ts";

inScratchFolders();

const PYTHON = "/usr/bin/python3";
const hasPymol = spawnSync(PYTHON, ["-c", "import pymol"]).status === 0;

test.runIf(requires(hasPymol, "pymol"))("PyMOL loads a .dx file of tiny values", async () => {
  const problem = {
    domain: { min: [-1, 2, 3], max: [1, 4, 7] },
    boundary: "1e-7 / 3 * (x + 2 * y - z)",
  };
  writeFileSync("ramp.json", JSON.stringify(problem));
  await succeed("solve ramp.json --method grid --resolution 5 --out run");
  await succeed("export run --to u.dx --resolution 7");
  const script = `
from pymol import cmd
cmd.feedback("disable", "all", "everything")
cmd.load("u.dx", "u")
field = cmd.get_volume_field("u")
print([[float(field[i, j, k]) for i, j, k in [(0, 0, 0), (-1, 0, 0), (0, -1, 0), (0, 0, -1)]], cmd.get_extent("u")])`;
  const printed = execFileSync(PYTHON, ["-c", script], { encoding: "utf8" });
  const [corners, extent] = JSON.parse(printed.trim().split("\n").at(-1));
  const near = (values: number[]) => values.map((value) => expect.closeTo(value, 5));
  expect(corners.map((value: number) => 3e7 * value)).toEqual(near([0, 2, 4, -4]));
  expect(extent.flat()).toEqual(near([-1, 2, 3, 1, 4, 7]));
});

test.runIf(process.platform === "linux")(
  "it runs under ulimit -v, or says that the cap is too small",
  () => {
    const solve = `${process.execPath} ${join(buildPackage(), "dist/cli.js")} solve sphere --method grid --resolution 8 --force`;
    const under = (kilobytes: number) =>
      spawnSync("bash", ["-c", `ulimit -v ${kilobytes}; ${solve}`], { encoding: "utf8" });
    const { status, stderr } = under(8_000_000);
    expect([status, existsSync("runs/sphere/report.html")], stderr).toEqual([0, true]);
    expect(under(1_800_000).stderr).toMatch(/error: .*ulimit -v/);
  },
);
