// Files as people have them, through the command.
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadSolution } from "@jumpcut/nbm";
import { expect, test } from "vitest";
import { inScratchFolders, json, jumpcut, ROOT } from "./testing/command.ts";

inScratchFolders();

function file(name: string): string {
  copyFileSync(join(ROOT, "test/fixtures/files", name), name);
  return name;
}

test.each([
  "three-faces-doubled.obj",
  "double-sided.obj",
  "trailing-92.stl",
  "end-loop.stl",
  "tristrips.ply",
])("%s is a sound cube", async (name) => {
  const { volume, warnings } = await json(`geometry ${file(name)} --resolution 48`);
  expect(volume / 1000).toBeCloseTo(1, 2);
  expect(warnings).toEqual([]);
});

test.each([
  ["gap.obj", /gaps narrower than a cell/],
  ["hollow-outward.stl", /a buried shell/],
])("%s is warned of, and has that defect", async (name, defect) => {
  expect(await jumpcut(`geometry ${file(name)} --resolution 48`)).toEqual({
    code: 0,
    stdout: expect.stringMatching(defect),
    stderr: expect.stringMatching(defect),
  });
});

test.each([
  ["plain.pdb", /plain.pdb:1: this is a PDB record/],
  ["mistyped-record.pqr", /pqr:2: .*"ATAM"/],
])("%s is refused", async (name, cause) => {
  expect((await jumpcut(`solvate ${file(name)}`)).stderr).toMatch(cause);
});

test.each(["gromacs-ion.pqr", "no-residue-integer-x.pqr"])("%s is Born's ion", async (name) => {
  expect((await json(`solvate ${file(name)} --no-report`)).energy / -169.25).toBeCloseTo(1, 3);
});

test("regions take the objects of one file, and the run needs that file no more", async () => {
  const [first, second] = readFileSync(file("gap.obj"), "utf8").split(/(?=f 9 10 11)/);
  writeFileSync("two.obj", `o left\n${first}o right\n${second}`);
  const regions = ["left", "right"].map((name) => ({
    name,
    shape: { mesh: "two.obj", object: name },
    k: 1,
    f: name.length,
  }));
  const outputs = { left: { integral: 1, in: "left" }, right: { mean: "u", in: "right" } };
  writeFileSync("two.json", JSON.stringify({ regions, outputs }));
  const found = await json("solve two.json --method grid --resolution 9 --out run");
  expect([found.outputs.left.value / (49.8 * 1600), found.outputs.right.value]).toEqual(
    [1, 5].map((own) => expect.closeTo(own, 6)),
  );
  writeFileSync("two.obj", "");
  expect((await loadSolution("run")).value(10, 20, 20)).toBeCloseTo(4, 6);
});
