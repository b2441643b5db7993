import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { loadSolution } from "jumpcut/nbm";
import { describe, expect, it } from "vitest";
import { buildPackage, inScratchFolders, json, jumpcut, succeed } from "./testing/command.ts";

inScratchFolders();

/** A pipe's wall, held at `hot` inside and 0 outside: u = hot · ln r / ln ½. */
const PIPE = `domain: { min: [-1.1, -1.1], max: [1.1, 1.1] }
parameters: { hot: 1, conductivity: 1 }
regions:
  - { name: room, surface: { value: 0 } }
  - { name: wall, shape: x^2 + y^2 - 1, mu: conductivity }
  - { name: bore, shape: x^2 + y^2 - 0.25, surface: { value: hot } }
outputs:
  loss: { flow: bore }
solver: { method: grid }
`;
const LOSS = (2 * Math.PI) / Math.LN2;

const text = (file: string): string => fs.readFileSync(file, "utf8");

async function refusal(line: string): Promise<string> {
  const { code, stdout, stderr } = await jumpcut(line);
  expect({ code, stdout }, stderr).toEqual({ code: 2, stdout: "" });
  return stderr;
}

function withPipe(): void {
  fs.writeFileSync("pipe.yaml", PIPE);
}

describe("solve", () => {
  it("shows each grid as it is finished, and prints the outputs with their errors", async () => {
    withPipe();
    const { stdout, stderr } = await jumpcut("solve pipe.yaml");
    expect(stderr).toMatch(/pipe: grid 1, [\d,]+ unknowns, estimated error \d\.\d\de-\d, [\d.]+ s/);
    const [, value, error] = /^loss +(\S+) +± (\S+)$/m.exec(stdout) ?? [];
    expect(Math.abs(Number(value) - LOSS)).toBeLessThan(3 * Number(error));
    expect(Number(error)).toBeLessThan(1.1e-3 * LOSS);
    const summary = JSON.parse(text("runs/pipe/summary.json"));
    expect(summary).toMatchObject({ format: 2, method: "grid", toleranceMet: true });
    expect(summary.flows.bore + summary.flows.room).toBeCloseTo(0, 5);
  });

  it("takes --set, repeated or with commas, and the run keeps the values", async () => {
    withPipe();
    const { outputs } = await json("solve pipe.yaml --set hot=2 --set conductivity=3");
    expect(outputs.loss.value / LOSS).toBeCloseTo(6, 1);
    expect((await json("solve pipe.yaml --force --set conductivity=3,hot=2")).outputs).toEqual(
      outputs,
    );
    expect(JSON.parse(text("runs/pipe/run.json")).problem.parameters).toEqual({
      hot: 2,
      conductivity: 3,
    });
    expect((await json("solve pipe.yaml --resume")).outputs).toEqual(outputs);
    expect(await refusal("solve pipe.yaml --resume --set hot=5")).toMatch(
      /changed.*parameters.hot/,
    );
  });

  it.each([
    ["--set hot", /NAME=NUMBER/],
    ["--set hot=warm", /must be a number/],
    ["--set hot=1,hot=2", /hot is set twice/],
    ["--set hott=1", /hott.*hot/],
    ["--method pinn", /pipe.yaml:\d+: .*method pinn cannot take/],
    ["--steps 5", /steps cannot be combined with method grid/],
  ])("refuses %s", async (flags, message) => {
    withPipe();
    expect(await refusal(`solve pipe.yaml ${flags}`)).toMatch(message);
    expect(fs.existsSync("runs")).toBe(false);
  });

  it("finishes the run at the memory limit, and says so", async () => {
    withPipe();
    const { code, stdout, stderr } = await jumpcut(
      "solve pipe.yaml --tolerance 1e-9 --memory 20MB",
    );
    expect(code).toBe(0);
    expect(stdout).toMatch(/NOT met\nstopped +at the memory limit/);
    expect(stderr).toMatch(/warning: .*memory/);
    expect(fs.existsSync("runs/pipe/report.html")).toBe(true);
  });

  it("keeps the last grid on Ctrl-C, as a finished run", async () => {
    withPipe();
    const cli = join(buildPackage(), "dist/cli.js");
    const child = spawn(process.execPath, [cli, "solve", "pipe.yaml", "--tolerance", "1e-12"]);
    let printed = "";
    child.stderr.on("data", (data) => {
      printed += data;
      if (printed.includes("grid 2,") && !child.killed) child.kill("SIGINT");
    });
    expect(await once(child, "close")).toEqual([130, null]);
    expect(printed).toMatch(/Stopped, and kept the last grid.*unknowns, estimated error/);
    const solution = await loadSolution("runs/pipe");
    expect(solution.summary).toMatchObject({ stop: "signal", toleranceMet: false });
    expect(solution.value(Math.SQRT1_2, 0)).toBeCloseTo(0.5, 1);
    expect(fs.existsSync("runs/pipe/report.html")).toBe(true);
  });
});

describe("a plane run with voids", () => {
  it("is evaluated at pairs, also on its surfaces, but not in a void", async () => {
    withPipe();
    await succeed("solve pipe.yaml --out run");
    fs.writeFileSync("at.csv", "0.8,0\n0,0.5\n-0.6,0.8\n");
    const { columns, rows } = await json("eval run --points at.csv --gradient");
    expect(columns).toEqual(["x", "y", "u", "ux", "uy"]);
    const near = (value: number): unknown => expect.closeTo(value, 2);
    expect(rows.map((row: number[]) => row[2])).toEqual([-Math.log2(0.8), 1, 0].map(near));
    expect(rows[0][3]).toBeCloseTo(-1 / (0.8 * Math.LN2), 1);

    fs.writeFileSync("bad.csv", "x,y\n0.8,0\n\n0.1,0\n1,1\n");
    expect(await refusal("eval run --points bad.csv")).toMatch(
      /bad.csv:4: the point \(0.1, 0\) is in the void "bore".* 2 of the 3/,
    );
  });

  it("is exported with its regions", async () => {
    withPipe();
    await succeed("solve pipe.yaml --out run");
    const printed = await json("export run --to u.csv --resolution 9");
    expect(printed).toMatchObject({ shape: [9, 9], regions: ["room", "wall", "bore"] });
    const middle = text("u.csv")
      .split("\n")
      .slice(37, 46)
      .map((line) => line.split(","));
    expect(middle.map((row) => row.at(-1)).join("")).toBe("011222110");
    expect(middle.map((row) => +(row[3] !== "")).join("")).toBe("011000110");
  });
});

it("convergence gives each output's values and order", async () => {
  const bump = { domain: { min: [0, 0], max: [1, 1] }, parameters: { height: 1 } };
  const outside = { f: "height * 2 * pi^2 * sin(pi * x) * sin(pi * y)" };
  const outputs = { volume: { integral: "u" } };
  fs.writeFileSync("bump.json", JSON.stringify({ ...bump, outside, outputs }));
  const line = "convergence bump.json --resolutions 17,33,65 --set height=2";
  const { rows } = await json(line);
  expect(rows[2].outputs.volume.value).toBeCloseTo(8 / Math.PI ** 2, 3);
  expect(rows[1].order.outputs).toEqual({ volume: null });
  expect(rows[2].order.outputs.volume).toBeGreaterThan(1.5);
  expect(await succeed(line)).toMatch(
    /^output +resolution +value +error +order\nvolume +17 +0\.8/m,
  );
});
