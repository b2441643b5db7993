import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { readPqr } from "@jumpcut/geometry/internal";
import { loadSolution, solvate } from "@jumpcut/nbm";
import { solvationModel, twoSidedSolvation } from "@jumpcut/nbm/internal";
import { describe, expect, test } from "vitest";
import { obj } from "../packages/geometry/src/testing/files.ts";
import { cuboid, withFaces } from "../packages/geometry/src/testing/meshes.ts";
import { requires } from "./requirements.ts";
import { inScratchFolders, json, jumpcut } from "./testing/command.ts";

inScratchFolders();

describe("jumpcut geometry", () => {
  const brick = cuboid([10, 0, 0], [40, 20, 10]);

  test("measures a mesh in its own units", async () => {
    writeFileSync("brick.OBJ", obj(brick));
    const { volume, area, ...rest } = await json("geometry brick.OBJ --resolution 64");
    expect(volume / 6000).toBeCloseTo(1, 2);
    expect(area / 2200).toBeCloseTo(1, 1);
    expect(rest).toMatchObject({
      bounds: { min: [10, 0, 0], max: [40, 20, 10] },
      triangles: 12,
      defects: { openEdges: 0, flippedTriangles: 0, thinShare: 0 },
      warnings: [],
    });
  });

  test("measures a sample, and only what a problem's domain shows of a mesh", async () => {
    const sphere = await json("geometry sphere --resolution 64");
    expect(sphere.volume).toBeCloseTo(Math.PI / 6, 2);
    expect(sphere.bounds.max[0]).toBeCloseTo(0.5, 2);

    writeFileSync("brick.obj", obj(brick));
    const domain = "domain: { min: [0, -5, -5], max: [20, 25, 15] }";
    writeFileSync("end.yaml", `${domain}\ninterface: { mesh: brick.obj }`);
    const { volume, warnings } = await json("geometry end.yaml --resolution 48");
    expect(volume / 2000).toBeCloseTo(1, 1.5);
    expect(warnings).toEqual([expect.stringMatching(/meets a wall/)]);
  });

  test("warns of a hole, and exits 2 on a bad file", async () => {
    writeFileSync("open.obj", obj(withFaces(brick, (faces) => faces.slice(1))));
    const open = await jumpcut("geometry open.obj --resolution 24");
    expect([open.code, open.stdout, open.stderr]).toEqual([
      0,
      expect.stringMatching(/3 open edges/),
      expect.stringMatching(/warning: the mesh is not closed/),
    ]);
    writeFileSync("bad.obj", "v 0 0 0\nv 1 nan 0\n");
    const { code, stderr } = await jumpcut("geometry bad.obj");
    expect([code, stderr]).toEqual([2, expect.stringMatching(/bad\.obj:2: .*finite/)]);
  });
});

describe("jumpcut solvate", () => {
  test("gives the energy, and a run folder with the whole potential", async () => {
    writeFileSync("ion.pqr", "ATOM 1 I ION 1 0.000 0.000 0.000 1.00 3.00\n");
    const line =
      "solvate ion.pqr --inside-dielectric 1 --outside-dielectric 40 --spacing 0.6 --out run";
    const { energy } = await json(line);
    expect(energy / ((1389.3546 / 6) * (1 / 40 - 1))).toBeCloseTo(1, 3);
    expect((await jumpcut(line)).code).toBe(2);

    rmSync("ion.pqr");
    renameSync("run", "moved");
    expect(existsSync("moved/report.html")).toBe(true);
    const potential = await loadSolution("moved");
    const bjerrum = 560.459;
    expect(potential.value(0, 1, 0) / (bjerrum * (1 + (1 / 40 - 1) / 3))).toBeCloseTo(1, 3);
    expect(potential.value(0, 0, 5) / (bjerrum / 200)).toBeCloseTo(1, 1.5);
    expect((await jumpcut("solve moved --resume")).stderr).toMatch(/cannot be resumed/);
  });

  test("names its surface, binds parts, and stores a run with a layer", async () => {
    const lines = ["ATOM 1 A ION 1 0 0 0 1 2\n", "ATOM 2 B ION 2 3 0 0 -1 2\n"];
    for (const [name, text] of Object.entries({ a: lines[0], b: lines[1], ab: lines.join("") }))
      writeFileSync(`${name}.pqr`, text);
    const bound = await json(
      "solvate ab.pqr --probe 1.4 --parts a.pqr b.pqr --no-report --spacing 1",
    );
    expect([bound.surface, bound.report]).toEqual(["solvent-excluded", undefined]);
    expect(bound.binding.coulomb).toBeCloseTo(-1389.3546 / 6, 6);
    expect(existsSync("runs/ab/report.html")).toBe(false);

    const { energy } = await json("solvate a.pqr --salt 0.1 --ion-radius 2 --spacing 1");
    const potential = await loadSolution("runs/a");
    expect((potential.value(0, 0, 0) * 2.478957) / 2 / energy).toBeCloseTo(1, 6);
    expect(readFileSync("runs/a/report.html", "utf8")).toContain("<html");
  });

  const examples = "/usr/share/apbs/examples";
  test.runIf(requires(existsSync(examples), "apbs-data"))(
    "gives Geng, Yu and Wei's energy for 1ajj",
    async () => {
      const file = join(examples, "bem/test_proteins/1ajj.pqr");
      const options = { probe: 1.4, insideDielectric: 1, outsideDielectric: 80 };
      const { energy } = await solvate(readPqr(file), options);
      expect(Math.abs(energy / 4.184 / -1137.2 - 1)).toBeLessThan(5e-3);
    },
  );
  test.runIf(requires(existsSync(examples), "apbs-data"))(
    "reads every PQR file of apbs-data",
    () => {
      const names = readdirSync(examples, { recursive: true, encoding: "utf8" });
      const files = names.filter((name) => name.endsWith(".pqr"));
      expect(files.length).toBeGreaterThan(70);
      for (const file of files) {
        const atoms = readPqr(join(examples, file));
        const pose = (): unknown => twoSidedSolvation(solvationModel(atoms, {}));
        if (atoms.every(({ radius }) => radius === 0)) expect(pose, file).toThrow(/radius is zero/);
        else expect(pose, file).not.toThrow();
      }
    },
  );
});
