import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** The median time of a call in milliseconds, after a warm-up of a quarter of the budget. */
export async function medianMilliseconds(call: () => unknown, budget = 2000): Promise<number> {
  const warm = performance.now() + budget / 4;
  do await call();
  while (performance.now() < warm);
  const times: number[] = [];
  const end = performance.now() + budget;
  while (times.length < 3 || performance.now() < end) {
    const start = performance.now();
    await call();
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[times.length >> 1];
}

export function cpuSecondsSince(start: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** The most memory that this process has held, in MB. On Linux, maxRSS starts at its parent's. */
export function peakMegabytes(): number {
  const status = process.platform === "linux" ? readFileSync("/proc/self/status", "utf8") : "";
  const kilobytes = /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS;
  return Math.round(Number(kilobytes) / 1024);
}

function nodeArguments(script: string | URL, args: readonly string[]): string[] {
  return [...process.execArgv, fileURLToPath(script), ...args];
}

function lastLineOf<Result>(output: string): Result {
  return JSON.parse(output.trimEnd().split("\n").at(-1) ?? "");
}

/** Runs a script in a process of its own, so that peak memory is its alone. It prints JSON last. */
export function isolated<Result>(script: string | URL, args: readonly string[]): Result {
  return lastLineOf(
    execFileSync(process.execPath, nodeArguments(script, args), {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "inherit"],
    }),
  );
}

/** Likewise, without waiting for it. If it dies, the error's message holds its standard error. */
export async function inBackground<Result>(
  script: string | URL,
  args: readonly string[],
): Promise<Result> {
  const { stdout } = await promisify(execFile)(process.execPath, nodeArguments(script, args));
  return lastLineOf(stdout);
}
