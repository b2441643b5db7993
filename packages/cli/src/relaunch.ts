import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { addressCap } from "@jumpcut/autodiff/internal";
import { SIGNALS } from "./interrupt.ts";

const FLAG = "--disable-wasm-trap-handler";
/** Without that flag, Node reserves 10 GB of addresses for each WebAssembly memory. This has room for two, and the work. */
const ROOMY = 32 * 2 ** 30;

/** Under a tight `ulimit -v`, runs the command again in a Node that reserves less, and gives its exit code. */
export async function relaunchIfCapped(): Promise<number | undefined> {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? ""];
  if (addressCap() >= ROOMY || flags.some((flag) => flag.includes(FLAG))) return undefined;
  // MPICH talks to its ranks through an open file.
  const channel = Number(process.env.PMI_FD) || 2;
  const stdio = Array.from({ length: channel + 1 }, (_, fd) =>
    fd < 3 || fd === channel ? fd : "ignore",
  );
  const line = [FLAG, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, line, { stdio });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  if (signal === "SIGABRT" || signal === "SIGTRAP")
    console.error(
      "error: Node ended abruptly, most likely for lack of address space: raise ulimit -v",
    );
  return code ?? 128 + constants.signals[signal];
}
