import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { targetName } from "../packages/autodiff/src/index.ts";
import { ROOT, scratchFolder } from "./testing/command.ts";

const scratch = scratchFolder();
const project = join(scratch, "project");
afterAll(() => rmSync(scratch, { recursive: true }));

function run(cwd: string, command: string, ...args: string[]): string {
  const PATH = [join(ROOT, "node_modules/.bin"), process.env.PATH].join(delimiter);
  // A test runner's NODE_PATH would let a missing dependency be found in the checkout.
  const env = { ...process.env, PATH, NODE_PATH: undefined };
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
}

const PROGRAM = `
import { grad, joinMpi, openGpu, pmap, targetName, type Tensor, tensor } from "@jumpcut/autodiff";

const slopes = pmap(grad((x: Tensor) => x.mul(x).sum()), { threads: 2 });
const found: Tensor = await slopes(tensor([1, 2, 3]));
// @ts-expect-error The types are real, and hide the internals.
found.values;
const gpu = await openGpu().catch((error: Error) => error.message);
console.log(JSON.stringify({ slopes: found.toArray(), target: targetName(), gpu, job: await joinMpi() }));`;

describe("@jumpcut/autodiff, packed and installed alone", () => {
  beforeAll(() => {
    run(join(ROOT, "packages/autodiff"), "npm", "pack", "--pack-destination", scratch);
    const tarball = join(scratch, readdirSync(scratch)[0]);
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "type": "module" }');
    run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", tarball);
    writeFileSync(join(project, "program.ts"), PROGRAM);
    cpSync(join(project, "node_modules/@jumpcut/autodiff/examples"), project, { recursive: true });
    const sources = readdirSync(project).filter((name) => name.endsWith(".ts"));
    run(project, "tsc", "--strict", "--module", "nodenext", "--target", "es2022", ...sources);
  });

  it("brings no other package than koffi", () => {
    const installed = readdirSync(join(project, "node_modules"));
    expect(installed.filter((name) => !name.startsWith("."))).toEqual([
      "@jumpcut",
      "@koromix",
      "koffi",
    ]);
    expect(readdirSync(join(project, "node_modules/@jumpcut"))).toEqual(["autodiff"]);
  });

  it("runs a typed program on threads, and says what the GPU needs", () => {
    expect(JSON.parse(run(project, "node", "program.js"))).toEqual({
      slopes: [2, 4, 6],
      target: targetName(),
      gpu: expect.stringContaining("npm install --ignore-scripts gpu.js webgpu"),
    });
  });

  it("runs as WebAssembly without koffi, and then refuses a native target", () => {
    const bare = join(scratch, "bare");
    cpSync(project, bare, { recursive: true, filter: (path) => !path.includes("koffi") });
    const runWith = (target: string): string =>
      run(bare, "env", `JUMPCUT_TARGET=${target}`, "node", "program.js");
    expect(JSON.parse(runWith(""))).toMatchObject({ slopes: [2, 4, 6], target: "wasm" });
    expect(() => runWith("avx2")).toThrow(
      /JUMPCUT_TARGET=avx2 cannot run here: machine code needs/,
    );
  });

  it("bundles for a browser without its optional packages", async () => {
    const { warnings, outputFiles } = await build({
      absWorkingDir: project,
      entryPoints: [join(project, "program.ts")],
      bundle: true,
      format: "esm",
      write: false,
    });
    expect(warnings).toEqual([]);
    expect(outputFiles[0].text).toContain("WebAssembly");
  });
});
