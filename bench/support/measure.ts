import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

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

/** The most memory that this process has held, in MB. */
export function peakMegabytes(): number {
  return Math.round(process.resourceUsage().maxRSS / 1024);
}

/** Runs a script in a process of its own, so that peak memory is its alone. It prints JSON last. */
export function isolated<Result>(script: string | URL, args: readonly string[]): Result {
  const output = execFileSync(
    process.execPath,
    [...process.execArgv, fileURLToPath(script), ...args],
    { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] },
  );
  return JSON.parse(output.trimEnd().split("\n").at(-1) ?? "");
}
