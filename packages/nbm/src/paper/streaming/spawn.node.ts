import type { Worker } from "node:worker_threads";
import type { WorkerSetup } from "./messages.ts";

export type Spawn = (setup: WorkerSetup) => Worker;

/**
 * How to start a worker, where its program can be found: not in a browser, nor in a user's own
 * bundle. Paths are joined as text, because bundlers would follow a `new URL`.
 */
export function workerSpawner(): Spawn | undefined {
  const threads = globalThis.process?.getBuiltinModule?.("node:worker_threads");
  const here: string | undefined = import.meta.url;
  if (!threads || !here?.startsWith("file:")) return undefined;
  const { fileURLToPath } = process.getBuiltinModule("node:url");
  const beside = (name: string): string =>
    process.getBuiltinModule("node:path").join(fileURLToPath(here), "..", name);
  const isSource = here.endsWith(".ts");
  const program = beside(isSource ? "worker.node.ts" : "assembly-worker.js");
  if (!process.getBuiltinModule("node:fs").existsSync(program)) return undefined;
  // V8 would reserve 512 MB of addresses for each worker's code, which `ulimit -v` counts.
  const resourceLimits = { codeRangeSizeMb: 32 };
  if (!isSource)
    return (workerData) =>
      new threads.Worker(program, { workerData, execArgv: [], resourceLimits });

  // In a checkout, tsx compiles the sources. A thread does not inherit it, so each loads its own.
  const loader = `
    const { createRequire } = process.getBuiltinModule("node:module");
    const load = (file) => import(process.getBuiltinModule("node:url").pathToFileURL(file).href);
    const program = process.argv.at(-1);
    const tsx = createRequire(program).resolve("tsx/esm/api").replace(/cjs$/, "mjs");
    load(tsx).then(({ register }) => (register(), load(program)));`;
  const env = { ...process.env, TSX_TSCONFIG_PATH: beside("../../../../../tsconfig.json") };
  const options = { eval: true, argv: [program], execArgv: [], env };
  return (workerData) => new threads.Worker(loader, { ...options, workerData });
}
