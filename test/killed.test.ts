// `kill -9` leaves a folder as it stood between two calls to the file system. These tests copy it
// before every call that changes it, and then use each copy as a user would.

import * as fs from "node:fs";
import { join } from "node:path";
import { loadSolution } from "jumpcut/nbm";
import { describe, expect, it, vi } from "vitest";
import { main } from "../packages/cli/src/program.ts";
import { inScratchFolders, jumpcut, ROOT, succeed } from "./testing/command.ts";

inScratchFolders();

const FIXTURES = join(ROOT, "test/fixtures/format-2");
const CHANGES = ["open", "writeFile", "rename", "link", "rm"] as const;
const POINT = [0.1, 0.1, 0.1];

const KINDS = {
  grid: "solve part.yaml --resolution 5",
  family: "solve slab.yaml --over foam=0.1:1 --resolution 4",
  fit: "fit slab.yaml --unknowns foam --target loss=0.1 --tolerance 1e-2",
  molecule: "solvate ion.pqr --spacing 1.5 --margin 2",
  image: "effective layers.raw --shape 2,2,2 --mu 0=1,1=4",
};

function writeInputs(): void {
  for (const name of ["part.yaml", "part.obj", "slab.yaml"]) fs.cpSync(join(FIXTURES, name), name);
  fs.writeFileSync("ion.pqr", "ATOM 1 NA ION 1 0.0 0.0 0.0 1.0 3.0\n");
  fs.writeFileSync("layers.raw", Uint8Array.of(0, 1, 0, 1, 0, 1, 0, 1));
}

/** Runs a command into "run", and returns a folder for each state that it passed through. */
async function statesOf(line: string): Promise<string[]> {
  const states = new Map<string, string>();
  const keep = (): void => {
    if (!fs.existsSync("run")) return;
    const entries = fs.readdirSync("run", { recursive: true, encoding: "utf8" });
    const state = entries.map((name) => [name, fs.statSync(join("run", name)).size]).join();
    if (states.has(state)) return;
    states.set(state, `killed-${states.size}`);
    fs.cpSync("run", `killed-${states.size - 1}`, { recursive: true });
  };
  const spies = CHANGES.map((name) => {
    const change = fs.promises[name];
    return vi.spyOn(fs.promises, name).mockImplementation((...given) => {
      keep();
      return change(...given);
    });
  });
  await succeed(`${line} --out run`).finally(() => {
    for (const spy of spies) spy.mockRestore();
  });
  return [...states.values()];
}

const valueIn = async (folder: string): Promise<number> =>
  (await loadSolution(folder)).values(POINT)[0];

describe("killed at any moment,", () => {
  it.each(Object.entries(KINDS))(
    "the run of any %s that replaces a finished run leaves one of the two whole",
    async (_, line) => {
      writeInputs();
      fs.cpSync(join(FIXTURES, "part"), "run", { recursive: true });
      const old = await valueIn("run");
      const states = await statesOf(`${line} --force`);
      const now = await valueIn("run");
      const found = await Promise.all(states.map(valueIn));
      const switched = found.indexOf(now);
      expect([now === old, switched > 2]).toEqual([false, true]);
      expect(found).toEqual(states.map((_, index) => (index < switched ? old : now)));
    },
  );

  it("a solve goes on with --resume, and leaves nothing half written", async () => {
    writeInputs();
    const line = "solve part.yaml --resolution 4";
    const states = await statesOf(line);
    const whole = [await valueIn("run"), fs.readdirSync("run")];
    // Each takes a solve and a report, so a third of them must do.
    for (const folder of states.filter((_, index) => index % 3 === 0)) {
      await succeed(`${line} --out ${folder} --resume`);
      expect([await valueIn(folder), fs.readdirSync(folder)]).toEqual(whole);
    }
  });

  it("a run that cannot resume is either finished, or starts again with the same command", async () => {
    writeInputs();
    const line = `${KINDS.molecule} --no-report`;
    const states = await statesOf(line);
    const codes = new Set<number>();
    for (const folder of states) {
      codes.add((await jumpcut(`${line} --out ${folder}`)).code);
      expect(await valueIn(folder)).toBe(await valueIn("run"));
    }
    expect([...codes]).toEqual([0, 2]);
  });
});

it("keeps a finished run's answer if it is resumed, and stopped on a coarser grid", async () => {
  const ring = { name: "ring", shape: "abs(hypot(x, y) - 0.5) - 0.2", mu: 9, f: 1 };
  const problem = { domain: { min: [-1, -1], max: [1, 1] }, regions: [{ name: "air" }, ring] };
  fs.writeFileSync("ring.json", JSON.stringify(problem));
  await succeed("solve ring.json --method grid --tolerance 1e-5 --out run");
  const before = fs.readFileSync("run/solution.safetensors");
  vi.spyOn(process.stderr, "write").mockImplementation((text) => {
    if (`${text}`.includes("unknowns")) process.emit("SIGINT", "SIGINT");
    return true;
  });
  const code = await main("solve run --resume --tolerance 1e-7".split(" "));
  vi.restoreAllMocks();
  expect([code, fs.readFileSync("run/solution.safetensors").equals(before)]).toEqual([130, true]);
});
