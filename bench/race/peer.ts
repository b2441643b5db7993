import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { errorOf, type Lap, type Reference, stored } from "./problems.ts";

/** The peer's quickest way to a target, which search.py found. */
export interface Entry {
  readonly target: number;
  readonly setting: {
    readonly order: number;
    /** Elements have the size `near` at the interface or its edges, and grow with distance to `far`. */
    readonly near: number;
    readonly far: number;
    readonly growth: number;
  };
}

/** The best of up to four solves in one process. Debian's DOLFINx needs Debian's Python; set PYTHON for another. */
export function peerLap(name: string, { target, setting }: Entry): Lap {
  const reference = stored<Reference>(name, "reference");
  const task = { name, setting, tolerance: target / 10, points: reference.points };
  const output = execFileSync(
    process.env.PYTHON ?? "/usr/bin/python3",
    ["-B", fileURLToPath(new URL("peer.py", import.meta.url))],
    {
      input: JSON.stringify(task),
      encoding: "utf8",
      stdio: "pipe",
      env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
    },
  );
  const { seconds, unknowns, values } = JSON.parse(output.trimEnd().split("\n").at(-1) ?? "");
  return { seconds, unknowns, error: errorOf(values, reference) };
}
