import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { readManifest, readPart } from "@jumpcut/nbm/internal";
import { InputError, loadSolution } from "jumpcut/nbm";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { unpack } from "../packages/cli/src/report/packing.ts";
import { buildPackage, inScratchFolders, jumpcut, ROOT, succeed } from "./testing/command.ts";
import { HEATED_BLOCK } from "./testing/problems.ts";

inScratchFolders();

const FIXTURES = join(ROOT, "test/fixtures");
const GRID = "--method grid --resolution 10";
const ADAM = "--resolution 8 --batch-size 200 --threads 1";
const DEFAULT_METHOD =
  "--width 4 --inside-points 100 --outside-points 200 --wall-points 100 --interface-points 60";
const POINTS = [
  [0, 0, 0],
  [0.1, 0.2, 0.1],
  [-0.9, 0.7, 0.3],
];

const text = (file: string): string => fs.readFileSync(file, "utf8");
async function valuesOf(folder: string): Promise<number[]> {
  const solution = await loadSolution(folder);
  return [...solution.values(POINTS.flatMap((point) => point.slice(0, solution.dimension)))];
}
const copyFixture = (name: string): void =>
  fs.cpSync(join(FIXTURES, name), "run", { recursive: true });

async function expectRefusal(line: string, message: RegExp): Promise<void> {
  expect(await jumpcut(line)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
}

describe("a run that an earlier release wrote", () => {
  it.each([
    "format-1/neural",
    "format-1/adam",
    "format-1/grid",
    "format-1/molecule",
    "format-2/part",
    "format-2/networks",
    "format-2/blend",
    "format-2/corrected",
    "format-2/layer",
    "format-2/image",
  ])("opens as ever: %s", async (name) => {
    const expected = join(FIXTURES, `${name}.csv`);
    const numbers = (table: string): number[] =>
      table.trim().replace(/^.*\n/, "").split(/[,\n]/).map(Number);
    copyFixture(name);
    fs.copyFileSync(expected, "at.csv");
    const found = numbers(await succeed("eval run --points at.csv --gradient"));
    expect(found).toEqual(numbers(text(expected)).map((value) => expect.closeTo(value, 10)));
  });

  it("goes on from where it was interrupted", async () => {
    copyFixture("format-1/interrupted");
    await succeed("solve run --resume --steps 102");
    const { history } = await loadSolution("run");
    expect(history).toHaveLength(102);
    expect(history[101] / history[99]).toBeCloseTo(1, 0);
  });

  it("goes on with the networks that it began with", async () => {
    copyFixture("format-1/neural");
    const before = await loadSolution("run");
    await succeed("solve run --resume --steps 12");
    const { history, summary } = await loadSolution("run");
    expect([history.length, history.slice(0, 10)]).toEqual([12, before.history]);
    expect(summary.error?.rmse).toBeLessThan(Number(before.summary.error?.rmse));
  });

  it("solves a grid run again by the rows that it began with", async () => {
    copyFixture("format-1/grid");
    const before = await valuesOf("run");
    await succeed("solve run --resume");
    expect(await valuesOf("run")).toEqual(before.map((value) => expect.closeTo(value, 8)));
  });
});

describe("a run folder", () => {
  it("opens after it has moved, without its mesh, and notices a changed mesh", async () => {
    const mesh = (apex: number): string =>
      `v -.7 -.7 -.7\nv .8 -.6 -.6\nv -.6 .8 -.6\nv 0 0 ${apex}\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n`;
    fs.mkdirSync("case");
    fs.writeFileSync("case/part.obj", mesh(0.8));
    fs.writeFileSync(
      "case/a.yaml",
      "interface: { mesh: part.obj, resolution: 16 }\njump: { value: 1 }",
    );
    await succeed(`solve case/a.yaml ${GRID}`);
    fs.writeFileSync("case/part.obj", mesh(0.7));
    await expectRefusal("solve case/a.yaml --resume", /the problem has changed/);
    fs.rmSync("case", { recursive: true });
    fs.renameSync("runs/a", "moved");
    const solution = await loadSolution("moved");
    // With no source, u is −1 all over the inside and 0 outside.
    expect(solution.value(-0.1, -0.1, -0.2)).toBeCloseTo(-1, 6);
    expect(solution.value(0.7, 0.7, 0.7)).toBeCloseTo(0, 6);
    await succeed("export moved --to u.csv --resolution 4");
    await succeed("solve moved --resume");
    expect(text("moved/run.json")).not.toContain("case/");
    const [, packed] = /id="data"[^>]*>([^<]*)/.exec(text("moved/report.html")) ?? [];
    expect(JSON.stringify(await unpack(packed))).toContain('"text":"part.obj, resolution 16"');
  });

  it("is replaced only with --force, which spares all other files", async () => {
    copyFixture("format-1/neural");
    fs.writeFileSync("run/notes.txt", "mine");
    const before = await valuesOf("run");
    await expectRefusal(`solve bulk ${GRID} --out run`, /already holds a run.*--force/);
    await expectRefusal(
      "solve bulk --method grid --resolution 2000 --out run --force",
      /resolution/,
    );
    expect(await valuesOf("run")).toEqual(before);
    await succeed(`solve bulk ${GRID} --out run --force`);
    expect(await valuesOf("run")).not.toEqual(before);
    expect(fs.existsSync("run/checkpoint.safetensors")).toBe(false);
    expect(text("run/notes.txt")).toBe("mine");
  });

  it("never replaces someone else's file of the same name", async () => {
    fs.writeFileSync("report.html", "mine");
    await expectRefusal(`solve bulk ${GRID} --out . --force`, /not part of a jumpcut run/);
    await expectRefusal(`solve bulk ${GRID} --out report.html`, /is a file/);
    expect(text("report.html")).toBe("mine");
  });

  it("refuses to resume another problem or other options, but not other comments", async () => {
    await succeed("init --out a.yaml");
    await succeed(`solve a.yaml ${ADAM} --steps 3`);
    const [problem, checkpoint] = [text("a.yaml"), text("runs/a/checkpoint.safetensors")];
    await expectRefusal("solve a.yaml --resume --seed 5", /seed was 0, and is now 5/);
    fs.writeFileSync("a.yaml", problem.replace("exp(-z)", "exp(z)"));
    await expectRefusal("solve a.yaml --resume", /a.yaml:\d+: .*has changed.*outside.mu/);
    expect(text("runs/a/checkpoint.safetensors")).toBe(checkpoint);
    fs.writeFileSync("a.yaml", `# A note\n${problem}`);
    await succeed("solve a.yaml --resume");
  });

  const cut = (bytes: Buffer): Buffer => bytes.subarray(0, bytes.length >> 1);
  const flip = (bytes: Buffer): Uint8Array =>
    bytes.map((byte, at) => (at === bytes.length - 9 ? ~byte : byte));
  const edit = (from: string, to: string) => (bytes: Buffer) => `${bytes}`.replace(from, to);
  const foreign = (): Buffer =>
    fs.readFileSync(join(FIXTURES, "format-1/grid/solution.safetensors"));
  const [EXPORT, RESUME] = ["export run --to u.csv", "solve run --resume"];

  it.each([
    ["run.json", cut, EXPORT, /run.json: the file is damaged/],
    ["run.json", edit("- 0.5", "- 0.6"), EXPORT, /run.json: the file is damaged/],
    ["run.json", edit('"format": 1', '"format": 3'), EXPORT, /format 3.*Update jumpcut/],
    ["solution.safetensors", cut, EXPORT, /solution.safetensors: the file is damaged/],
    ["solution.safetensors", flip, EXPORT, /solution.safetensors: the file is damaged/],
    ["solution.safetensors", foreign, EXPORT, /belongs to another run/],
    ["checkpoint.safetensors", flip, RESUME, /checkpoint.safetensors: the file is damaged/],
  ])("names a damaged %s (%#)", async (name, damage, line, message) => {
    copyFixture("format-1/neural");
    fs.writeFileSync(`run/${name}`, damage(fs.readFileSync(`run/${name}`)));
    await expectRefusal(line, message);
    if (line === EXPORT) await expect(loadSolution("run")).rejects.toThrow(InputError);
  });

  it("keeps its last checkpoint when the disk is full", async () => {
    await succeed(`solve sphere ${ADAM} --steps 3 --out run`);
    const before = fs.readdirSync("run").map((name) => [name, text(`run/${name}`)]);
    const { writeFile } = fs.promises;
    const spy = vi.spyOn(fs.promises, "writeFile").mockImplementation(async (file, data) => {
      if (typeof data === "string") return writeFile(file, data);
      await writeFile(file, "half");
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
    });
    const outcome = await jumpcut("solve run --resume").finally(() => spy.mockRestore());
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringContaining("the disk is full") });
    expect(fs.readdirSync("run").map((name) => [name, text(`run/${name}`)])).toEqual(before);
  });
});

describe("a run in a process of its own", () => {
  let cli = "";
  beforeAll(() => {
    cli = join(buildPackage(), "dist/cli.js");
  });

  /** Starts a run, and waits until it has taken a step. */
  async function start(line: string): Promise<{ child: ChildProcess; printed(): string }> {
    const child = spawn(process.execPath, [cli, ...line.split(" ")]);
    let printed = "";
    await new Promise((resolve, reject) => {
      child.on("close", () => reject(new Error(printed)));
      child.stderr.on("data", (data) => {
        printed += data;
        if (printed.includes("loss")) resolve(undefined);
      });
    });
    return { child, printed: () => printed };
  }

  /** Resumes "run" to a few steps past its checkpoint, and compares with a run that never stopped. */
  async function expectExactResume(problem: string, options: string): Promise<void> {
    const manifest = readManifest("run");
    const steps = Number(readPart("run", manifest, "checkpoint")?.history.length) + 8;
    await expectRefusal("export run --to u.csv", /has not finished.*--resume/);
    await succeed(`solve ${problem} --out run --resume --steps ${steps}`);
    await succeed(`solve ${problem} --out whole ${options} --steps ${steps}`);
    expect(text("run/history.csv")).toBe(text("whole/history.csv"));
    expect(await valuesOf("run")).toEqual(await valuesOf("whole"));
  }

  it("saves on Ctrl-C, and resumes to the bit", async () => {
    fs.writeFileSync("block.json", JSON.stringify(HEATED_BLOCK));
    const { child, printed } = await start(`solve block.json --out run ${DEFAULT_METHOD}`);
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([130, null]);
    expect(printed()).toContain("jumpcut solve run --resume");
    await expectExactResume("block.json", DEFAULT_METHOD);
  });

  it("resumes to the bit after kill -9, whatever that left half written", async () => {
    const { child } = await start(`solve sphere --out run ${ADAM} --steps 1000000`);
    try {
      await vi.waitUntil(() => fs.existsSync("run/checkpoint.safetensors"), { timeout: 100_000 });
    } finally {
      child.kill("SIGKILL");
    }
    await once(child, "close");
    fs.writeFileSync("run/checkpoint.safetensors.123.partial", "half");
    await expectExactResume("sphere", ADAM);
    expect(fs.readdirSync("run")).toEqual(fs.readdirSync("whole"));
  });

  it("starts from the beginning if it was killed before it wrote anything", async () => {
    expect(await jumpcut(`solve bulk ${GRID} --resume`)).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("no checkpoint"),
    });
  });

  it("reads points from a pipe, and stops quietly when its reader does", () => {
    copyFixture("format-1/grid");
    const pipeline = `yes 0,0,0 | head -50000 | "${process.execPath}" "${cli}" eval run --points - | head -1`;
    const { stdout, stderr } = spawnSync("sh", ["-c", pipeline], { encoding: "utf8" });
    expect({ stdout, stderr }).toEqual({ stdout: "x,y,z,u\n", stderr: "" });
  });
});
