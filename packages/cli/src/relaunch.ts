import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { missingNodeFlag } from "@jumpcut/autodiff/internal";
import { SIGNALS } from "./interrupt.ts";
import { say } from "./output.ts";

/** Under a tight `ulimit -v`, runs the command again in a Node that reserves less, and gives its exit code. */
export async function relaunchIfCapped(): Promise<number | undefined> {
  const flag = missingNodeFlag();
  if (!flag) return undefined;
  // MPICH talks to its ranks through an open file.
  const channel = Number(process.env.PMI_FD) || 2;
  const stdio = Array.from({ length: channel + 1 }, (_, fd) =>
    fd < 3 || fd === channel ? fd : "ignore",
  );
  const line = [flag, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, line, { stdio });
  for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, "exit")) as [number | null, NodeJS.Signals];
  if (signal === "SIGABRT" || signal === "SIGTRAP")
    say(
      "error: Node ended abruptly, most likely for lack of address space. Raise ulimit -v, or use fewer --threads.",
    );
  return code ?? 128 + constants.signals[signal];
}
