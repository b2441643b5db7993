import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, vi } from "vitest";
import { main } from "../../packages/cli/src/program.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export interface Outcome {
  code: number;
  stdout: string;
  stderr: string;
}

/** Runs a command line, whose words have no spaces, in this process. */
export async function jumpcut(line: string): Promise<Outcome> {
  const printed = { stdout: "", stderr: "" };
  const spies = (["stdout", "stderr"] as const).map((name) =>
    vi.spyOn(process[name], "write").mockImplementation((text) => {
      printed[name] += text;
      return true;
    }),
  );
  try {
    const code = await main(line.split(" ").filter(Boolean));
    return { code, ...printed };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** Runs a command line that must succeed, and returns its standard output. */
export async function succeed(line: string): Promise<string> {
  const { code, stdout, stderr } = await jumpcut(line);
  if (code !== 0) throw new Error(`jumpcut ${line} exited with ${code}:\n${stderr}`);
  return stdout;
}

/** Likewise, and returns what it prints with `--json`. */
export async function json(line: string) {
  return JSON.parse(await succeed(`${line} --json`));
}

/** A new folder outside the checkout. */
export function scratchFolder(): string {
  return realpathSync(mkdtempSync(join(tmpdir(), "jumpcut-")));
}

/** Runs each test of a file in an empty working folder. */
export function inScratchFolders(): void {
  let folder = "";
  beforeEach(() => {
    folder = scratchFolder();
    process.chdir(folder);
  });
  afterEach(() => {
    process.chdir(ROOT);
    rmSync(folder, { recursive: true });
  });
}

let built: string | undefined;

/** Bundles today's source as a package of its own, once a process, for tests that start others. */
export function buildPackage(): string {
  if (built) return built;
  const folder = join(ROOT, "node_modules/.cache/jumpcut", `worker-${process.env.VITEST_POOL_ID}`);
  mkdirSync(folder, { recursive: true });
  copyFileSync(join(ROOT, "package.json"), join(folder, "package.json"));
  const flags = ["--no-dts", "--out-dir", join(folder, "dist")];
  execFileSync(join(ROOT, "node_modules/.bin/tsdown"), flags, { cwd: ROOT });
  built = folder;
  return folder;
}
