import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { SolverOptions } from "@jumpcut/nbm/internal";
import { readPointList, rowsIn } from "./point-list.ts";

const COLUMNS = { points: ["x", "y", "z"], observations: ["x", "y", "z", "u"] };

/** Replaces the file names in `points` and `observations` by the rows of those files. */
export function withPointFiles(options: Record<string, unknown>, folder: string): SolverOptions {
  const filled = { ...options };
  for (const [key, names] of Object.entries(COLUMNS)) {
    const name = options[key];
    if (typeof name !== "string") continue;
    // A bare word is one of the solver's own kinds of points, which the solver checks.
    if (key === "points" && /^[a-z]+$/i.test(name) && !existsSync(resolve(folder, name))) continue;
    filled[key] = rowsIn(readPointList(name === "-" ? name : resolve(folder, name), names));
  }
  return filled;
}
