import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "@jumpcut/geometry";
import { type Lattice, nodeCount } from "@jumpcut/nbm/internal";
import { afterEach, beforeEach, expect, test } from "vitest";
import { requires } from "../../../../test/requirements.ts";
import { ball, closedForm, closedFormIn } from "../report/testing/closed-form.ts";
import { exportFields } from "./export.ts";
import { exportLattice, nodeChunks } from "./nodes.ts";

// No two axes are alike, so a swap of any two would show. The nodes fill more than one chunk.
const lattice: Lattice = { box: { min: [1, -2, 10], max: [4, 2, 12] }, shape: [31, 28, 23] };
const levelSet = ball(0.83, [2.2, 0.3, 11]);
const inside = (x: number, y: number, z: number): number => x + 2 * y - 3 * z;
const outside = (x: number, y: number, z: number): number => 7 * x - y + z / 2;
const error = (x: number, y: number): number => 1e-9 * x * y;
const fields = closedForm({ levelSet, inside, outside, error }, lattice.box);

/** Checks rows of x, y, z, φ, u, ∇u, the error and the region against the closed forms. */
function expectRows(rows: number[][]): void {
  expect(rows).toHaveLength(nodeCount(lattice));
  expect(rows[0].slice(0, 3)).toEqual(lattice.box.min);
  expect(rows[rows.length - 1].slice(0, 3)).toEqual(lattice.box.max);
  let worst = 0;
  for (const [x, y, z, ...found] of rows) {
    const phi = levelSet(x, y, z);
    const side = phi < 0 ? [inside(x, y, z), 1, 2, -3] : [outside(x, y, z), 7, -1, 0.5];
    [phi, ...side, error(x, y), +(phi < 0)].forEach((value, column) => {
      worst = Math.max(worst, Math.abs(found[column] - value) * (column === 5 ? 1e9 : 1));
    });
  }
  expect(worst).toBeLessThan(1e-8);
}

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "jumpcut-export-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

const READ_VTI = `
import json, sys
from vtkmodules.vtkIOXML import vtkXMLImageDataReader
reader = vtkXMLImageDataReader()
reader.SetFileName(sys.argv[1])
reader.Update()
image = reader.GetOutput()
data = image.GetPointData()
arrays = [data.GetArray("phi"), data.GetScalars(), data.GetVectors(), *map(data.GetArray, ["error", "region"])]
print(json.dumps([
    [*image.GetPoint(node), *(value if value == value else None for array in arrays for value in array.GetTuple(node))]
    for node in range(image.GetNumberOfPoints())
]))`;
const PYTHON = "/usr/bin/python3";
const hasVtk = spawnSync(PYTHON, ["-c", "import vtkmodules"]).status === 0;

test.runIf(requires(hasVtk, "python3-vtk9"))("VTK reads every value of a .vti file", async () => {
  const file = join(folder, "u.vti");
  await exportFields(file, fields, lattice);
  const output = execFileSync(PYTHON, ["-c", READ_VTI, file], { maxBuffer: 1 << 26 });
  expectRows(JSON.parse(output.toString()));
});

const MULTIVALUE = "/usr/lib/apbs/tools/bin/multivalue";

test.runIf(requires(existsSync(MULTIVALUE), "apbs"))("APBS reads a .dx file", async () => {
  await exportFields(join(folder, "u.dx"), fields, lattice);
  writeFileSync(join(folder, "points.csv"), "2.25,0.35,11.1\n3.7,-1.6,10.3\n1.2,1.5,11.8\n");
  execFileSync(MULTIVALUE, ["points.csv", "u.dx", "values.csv"], { cwd: folder });
  const lines = readFileSync(join(folder, "values.csv"), "utf8").trim().split("\n");
  expect(lines).toHaveLength(3);
  for (const [x, y, z, u] of lines.map((line) => line.split(",").map(Number))) {
    expect(u).toBeCloseTo((levelSet(x, y, z) < 0 ? inside : outside)(x, y, z), 4);
  }
});

test("a .dx file has three values on every full line", async () => {
  await exportFields(join(folder, "u.dx"), fields, lattice);
  const [, data] = readFileSync(join(folder, "u.dx"), "utf8").split(/follows\n|\nattribute/);
  const counts = data.split("\n").map((line) => line.split(" ").length);
  expect(new Set(counts.slice(0, -1))).toEqual(new Set([3]));
  expect(counts.reduce((a, b) => a + b)).toBe(nodeCount(lattice));
});

test("no number in a .dx file is longer than the 20 characters that PyMOL reads", async () => {
  const box = { min: [-1e-100 / 3, -1 / 3, -1e5 / 7], max: [1e-100 / 7, 1 / 7, 1e5 / 3] } as const;
  await exportFields(join(folder, "u.dx"), fields, { box, shape: [4, 4, 4] });
  expect(readFileSync(join(folder, "u.dx"), "utf8")).not.toMatch(/\S{21}/);
});

test("a CSV file has a row for each node, whatever the case of its name", async () => {
  await exportFields(join(folder, "U.CSV"), fields, lattice);
  const [header, ...lines] = readFileSync(join(folder, "U.CSV"), "utf8").trimEnd().split("\n");
  expect(header).toBe("x,y,z,phi,u,ux,uy,uz,error,region");
  expectRows(lines.map((line) => line.split(",").map(Number)));
});

/** A slab from x = 1 to 2 and a void from 2.9 to 3.9, with nothing before, between or after. */
const strip = closedFormIn(
  {
    domain: { min: [0, 0], max: [5, 1] },
    regions: [
      { name: "slab", shape: { box: { min: [1, 0], max: [2, 1] } } },
      { name: "gap", shape: { box: { min: [2.9, 0], max: [3.9, 1] } }, surface: "insulated" },
    ],
    walls: { others: { value: 0 } },
  },
  { slab: (x, y) => x + 2 * y },
);

test("a plane problem's CSV has no z, and leaves a void's cells empty", async () => {
  await exportFields(join(folder, "u.csv"), strip, exportLattice(strip, 6));
  const [header, ...lines] = readFileSync(join(folder, "u.csv"), "utf8").trimEnd().split("\n");
  expect(header).toBe("x,y,phi,u,ux,uy,error,region");
  const top = lines.slice(-6).map((line) => line.split(","));
  expect(top.map((row) => row[7])).toEqual(["-1", "0", "0", "1", "-1", "-1"]);
  expect(top.map((row) => row[3])).toEqual(["", "3", "4", "", "", ""]);
  expect(top[3].slice(3, 7)).toEqual(["", "", "", ""]);
});

test.runIf(requires(hasVtk, "python3-vtk9"))("VTK reads a plane with voids", async () => {
  const file = join(folder, "u.vti");
  await exportFields(file, strip, exportLattice(strip, 6));
  const rows: number[][] = JSON.parse(execFileSync(PYTHON, ["-c", READ_VTI, file]).toString());
  expect(rows.slice(-6, -2).map(([x, y, z, , u, ...rest]) => [x, y, z, u, rest.at(-1)])).toEqual([
    [0, 1, 0, null, -1],
    [1, 1, 0, 3, 0],
    [2, 1, 0, 4, 0],
    [3, 1, 0, null, 1],
  ]);
});

test("a .dx file of a plane has one layer, and says that its voids are zero", async () => {
  await exportFields(join(folder, "u.dx"), strip, exportLattice(strip, 6));
  const text = readFileSync(join(folder, "u.dx"), "utf8").replace(
    /\S+e[-+]\d+/g,
    (own) => `${Number(own)}`,
  );
  expect(text).toMatch(
    /0 in voids\n.*counts 6 3 1\n[\s\S]*delta 0 0 1\n[\s\S]*follows\n0 0 0\n1 2 3\n/,
  );
});

test("the largest lattice still comes in small pieces", () => {
  for (const fastest of ["x", "z"] as const) {
    const [first] = nodeChunks({ ...lattice, shape: [1025, 1025, 1025] }, fastest);
    expect(first.byteLength).toBeLessThan(1e6);
  }
});

test("an export that is stopped leaves the old file, and nothing else", async () => {
  const file = join(folder, "u.csv");
  writeFileSync(file, "old");
  const controller = new AbortController();
  const stopping = (): number => {
    controller.abort(new Error("stopped"));
    return 0;
  };
  const doomed = closedForm({ levelSet: 1, inside: 0, outside: 0, error: stopping });
  await expect(exportFields(file, doomed, lattice, controller.signal)).rejects.toThrow("stopped");
  expect(readdirSync(folder)).toEqual(["u.csv"]);
  expect(readFileSync(file, "utf8")).toBe("old");
});

test.each([
  ["u.vtk", lattice, "end its name in .vti, .dx or .csv"],
  ["missing/u.vti", lattice, "its folder does not exist"],
  ["u.vti", { ...lattice, shape: [1e6, 1e6, 1e6] as const }, "are free: lower --resolution"],
])("%s is refused before anything is written", async (name, nodes, cause) => {
  const failure = await exportFields(join(folder, name), fields, nodes).catch((thrown) => thrown);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toContain(cause);
  expect(readdirSync(folder)).toEqual([]);
});
