import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { Ajv } from "ajv";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { listSamples } from "../packages/cli/src/input/samples.ts";
import { inScratchFolders, json, jumpcut, succeed } from "./testing/command.ts";

inScratchFolders();

const GRID = "--method grid --resolution 12";
const BOX = "domain: { min: [-1, -1, -1], max: [1, 1, 1] }";

/** u = 1 + x + 2y − z, which the grid method gets exactly. */
const LINEAR = `${BOX}\nboundary: 1 + x + 2*y - z\n`;

async function refusal(line: string): Promise<string> {
  const { code, stdout, stderr } = await jumpcut(line);
  expect({ code, stdout }, stderr).toEqual({ code: 2, stdout: "" });
  return stderr;
}

describe("solve", () => {
  it("prints one object with --json, and its progress on standard error", async () => {
    const { stdout, stderr } = await jumpcut("solve sphere --resolution 8 --steps 20 --json");
    const [number, norms] = [
      expect.any(Number),
      { rmse: expect.any(Number), max: expect.any(Number) },
    ];
    expect(JSON.parse(stdout)).toMatchObject({
      ...{ method: "neural", steps: 20, seconds: number, secondsPerStep: number },
      ...{ parameters: number, loss: number, estimatedError: norms },
      error: { ...norms, relativeL2: number },
      target: expect.stringMatching(/^(wasm|avx2|avx512)$/),
    });
    expect(stderr).toMatch(/step 1\/20, loss \d/);
    expect(existsSync("runs/sphere/report.html")).toBe(true);
  });

  it("lets flags override the file's options, and says when the tolerance is missed", async () => {
    writeFileSync(
      "a.yaml",
      `${BOX}\noutside: { f: 1 }\nsolver: { method: grid, bias: slow, resolution: 30 }`,
    );
    const { code, stdout, stderr } = await jumpcut("solve a.yaml --resolution 10 --tolerance 1e-9");
    expect(code).toBe(0);
    expect(stdout).toMatch(/1,000 unknowns[\s\S]*estimated error[\s\S]*NOT met/);
    expect(stdout).not.toContain("true error");
    expect(stderr).toMatch(/warning: The tolerance 1e-9 was not met.*resolution/);
  });

  it("exits 1 when training diverges, and leaves no run in the way", async () => {
    const { code, stderr } = await jumpcut(
      "solve sphere --resolution 8 --steps 30 --learning-rate 1e9",
    );
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringContaining("diverged") });
    expect(existsSync("runs/sphere/run.json")).toBe(false);
  });

  it("reads points and observations from files beside the problem", async () => {
    mkdirSync("case");
    writeFileSync("case/at.csv", "x;y;z\n0,5;0;0\n0;0,25;0\n1;0;0\n");
    writeFileSync("case/seen.txt", "U X Y Z\n1.5 0.5 0 0\n");
    writeFileSync("case/a.yaml", `${LINEAR}solver: { points: at.csv, observations: seen.txt }`);
    await succeed("solve case/a.yaml --steps 2 --cell-size 0.1 --inside-width 3");
    const { problem, options } = JSON.parse(readFileSync("runs/a/run.json", "utf8"));
    expect(problem.solver.points.flat()).toEqual([0.5, 0, 0, 0, 0.25, 0, 1, 0, 0]);
    expect(problem.solver.observations).toEqual([[0.5, 0, 0, 1.5]]);
    expect(options).toEqual({ steps: 2, cellSize: 0.1, inside: { width: 3 } });
  });

  it.each([
    ["solve spere", /Did you mean "sphere"/],
    ["solve sphere --resolutoin 8", /Did you mean --resolution/],
    ["solve sphere --steps many", /^error: --steps/],
    ["solve sphere --resolution 100000", /^error: --resolution.*8192/],
    ["solve sphere --method grid --resolution 2000", /resolution/],
    ["solve sphere --inside-activation relu", /^error: --inside-activation/],
    ["solve sphere --method grid --optimizer adam", /^error: optimizer cannot be combined/],
    ["solve sphere --observations none.csv", /none.csv: there is no such file/],
    ["solve sphere --resume --force", /cannot be used with/],
    ["solve sphere --out=", /must not be empty/],
    ["solve part.STL", /is a shape, not a problem/],
    ["solve part.sdf", /interface: \{ sdf: part.sdf \}/],
    ["solve ion.pqr", /jumpcut solvate/],
    ["geometry part.STEP", /Save it as STL/],
    ["solve .", /this is a folder/],
    ["convergence sphere --resolutions 8", /two or more/],
    ["eval nowhere --points a.csv", /nowhere is not a run folder/],
    ["init stra", /did you mean "star"/],
    ["slove", /Did you mean solve/],
  ])("refuses %s", async (line, message) => {
    expect(await refusal(line)).toMatch(message);
  });
});

describe("a problem file", () => {
  const SPHERE = `${BOX}\ninterface: x^2 + y^2 + z^2 - 0.25\n`;

  it.each([
    [`${SPHERE}insdie: { mu: 2 }`, /a.yaml:3: .*insdie.*"inside"/],
    [`${SPHERE}inside:\n  k: 0\n  f: sqr(x)`, /a.yaml:5: inside.f.*sqr.*"sqrt"/],
    [`${SPHERE}inside:\n  mu: x`, /a.yaml:4: inside.mu must be positive.* at \(/],
    [`${SPHERE}outside:\n\n  f: ln(x)`, /a.yaml:5: outside.f .* at \(/],
    [`${SPHERE}solver:\n  seed: 1\n  stpes: 3`, /a.yaml:5: .*steps/],
    [`${SPHERE}method: grid`, /a.yaml:3: method belongs under "solver:"/],
    [`${SPHERE}boundary:x\njump: {}`, /a.yaml:3: .*a space after the colon/],
    [`${SPHERE}solver: grid`, /a.yaml:3: solver must/],
    [`${SPHERE}inside: { f: max(x, y) }`, /a.yaml:3: .*needs quotes/],
    [`${SPHERE}boundary: 1\nboundary: 2`, /a.yaml:4: .*twice/],
    [`${SPHERE}inside:\n\tmu: 2`, /a.yaml:4: .*tab/],
    [`${SPHERE}boundary: process.exit(0)`, /a.yaml:3: /],
    [`${SPHERE}boundary: ${"(".repeat(5000)}x${")".repeat(5000)}`, /a.yaml:3: .*100/],
    [`${BOX}\ninterface: { mesh: gone.stl }`, /gone.stl/],
    [`domain: ${"[".repeat(100_000)}`, /a.yaml/],
    ["# nothing", /a.yaml: the file is empty/],
    ["x,y,z\n1,2,3", /a.yaml: this is not a problem file/],
    ["#".repeat(2 ** 20 + 1), /a.yaml: .*limit of 1 MB/],
  ])("with fault %# is refused with its place and cause", async (text, message) => {
    writeFileSync("a.yaml", text);
    expect(await refusal("solve a.yaml")).toMatch(message);
    expect(existsSync("runs")).toBe(false);
  });

  it.each(["solve a.yaml --resolution 321", "convergence a.yaml --resolutions 8,321"])(
    "is refused for its grid before its mesh is looked for: %s",
    async (line) => {
      writeFileSync("a.yaml", `${BOX}\ninterface: { mesh: gone.stl }`);
      expect(await refusal(`${line} --method grid --bias slow`)).toMatch(/past the limit of 320³/);
    },
  );

  it("reads the same however it was saved", async () => {
    const domain = { min: [-1, -1, -1], max: [1, 1, 1] };
    const typed =
      "\ufeff\r\ndomain:  \r\n  min: [−1, −1, −1]\r\n  max: [1,\u00a01, 1] \r\n\r\nboundary: π − ln(2) + 1E-3\r\n";
    writeFileSync(
      "a.json",
      JSON.stringify({ domain, boundary: Math.PI - Math.LN2 + 0.001 }, null, "\t"),
    );
    writeFileSync("b.yaml", typed, "utf16le");
    writeFileSync("at.csv", "-0.9,0,0");
    for (const name of ["a.json", "b.yaml"]) {
      await succeed(`solve ${name} ${GRID} --out run --force`);
      const { rows } = await json("eval run --points at.csv");
      expect(rows[0][3]).toBeCloseTo(Math.PI - Math.LN2 + 0.001, 8);
    }
  });
});

describe("eval", () => {
  it("writes u and its gradient in full precision, and reports points outside", async () => {
    writeFileSync("linear.yaml", LINEAR);
    await succeed(`solve linear.yaml ${GRID} --out run`);
    writeFileSync("at.csv", "x,y,z\n0.12345678901234566,0.5,-1\n");
    const text = await succeed("eval run --points at.csv --gradient");
    const [header, row, end] = text.split("\n");
    expect([header, end]).toEqual(["x,y,z,u,ux,uy,uz", ""]);
    const near = [3.12345678901234, 1, 2, -1].map((value) => expect.closeTo(value, 7));
    expect(row.split(",").map(Number)).toEqual([0.12345678901234566, 0.5, -1, ...near]);
    await succeed("eval run --points at.csv --gradient --out u.csv");
    expect(readFileSync("u.csv", "utf8")).toBe(text);
    expect(await succeed("eval run --points at.csv --gradient --out -")).toBe(text);
    expect(await refusal("eval run --points at.csv --out ./at.csv")).toMatch(/would be lost/);
    expect(await refusal("eval run --points at.csv --out run/run.json")).toMatch(/run's own/);
    expect(await refusal("export run --to run/history.csv")).toMatch(/run's own/);

    writeFileSync("far.csv", "x,y,z\n0,0,0\n0,1.5,0\n9,0,0\n");
    expect(await refusal("eval run --points far.csv")).toMatch(
      /far.csv:3: .*\(0, 1.5, 0\).* 2 of the 3/,
    );
  });
});

describe("convergence", () => {
  it("finds the grid method's second order, and plots it", async () => {
    const { rows, plot } = await json("convergence sphere --method grid --resolutions 25,13");
    expect(rows.map(({ resolution }: { resolution: number }) => resolution)).toEqual([13, 25]);
    expect(rows[1].order.rmse).toBeCloseTo(Math.log2(rows[0].error.rmse / rows[1].error.rmse));
    expect(rows[1].order.rmse).toBeGreaterThan(1.6);
    expect(rows[1].order.gradientRmse).toBeGreaterThan(1);
    expect(readFileSync(plot, "utf8")).toContain("sphere");
  });

  it("tabulates the estimate where there is no exact solution", async () => {
    const table = await succeed("convergence torus --method grid --resolutions 12,16");
    expect(table).toMatch(/^resolution +estimated u RMSE +order.*\n12 .*\n16 .*\n$/);
  });
});

describe("samples and init", () => {
  it("lists the samples, and writes one that solves but replaces no file", async () => {
    expect(await succeed("samples")).toMatch(/^star +A star/m);
    await succeed("init");
    await succeed(`solve sphere.yaml ${GRID}`);
    writeFileSync("sphere.yaml", "mine");
    expect(await refusal("init sphere")).toContain("--force");
    expect(readFileSync("sphere.yaml", "utf8")).toBe("mine");
  });

  it("writes a sample's mesh beside it", async () => {
    await succeed("init heat-sink");
    const { outputs } = JSON.parse(await succeed("solve heat-sink.yaml --tolerance 0.05 --json"));
    expect(outputs.cooling.value).toBeCloseTo(-10, 5);
  });

  it("has a JSON Schema that takes every sample and refuses slips", async () => {
    const valid = new Ajv({ strict: false }).compile(JSON.parse(await succeed("schema")));
    for (const { file } of listSamples())
      expect(valid(parse(readFileSync(file, "utf8"))), file).toBe(true);
    expect(valid({ solver: { points: "at.csv", observations: "seen.csv" } })).toBe(true);
    expect(valid({ inside: { nu: 1 } })).toBe(false);
    expect(valid({ solver: { model: "cnn" } })).toBe(false);
  });
});
