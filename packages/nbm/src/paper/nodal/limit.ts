import { boxSize, byAxis, InputError, type Lattice, nodeCount } from "@jumpcut/geometry/internal";
import type { Settings } from "../../options/settings.ts";
import { latticeOf } from "../../problem/lattice.ts";
import type { Problem } from "../../problem/problem.ts";
import { parseProblem } from "../../problem/schema.ts";

/** About 3.5 GB of vectors. */
export const MAX_NODES = 320 ** 3;

/** Refuses a lattice with more nodes than the grid method takes. */
export function checkNodeCount(lattice: Lattice): void {
  if (nodeCount(lattice) <= MAX_NODES) return;
  const message = `a grid of ${lattice.shape.join(" × ")} nodes is past the limit of 320³`;
  throw new InputError(`${message}; lower the resolution`, { key: "solver.resolution" });
}

/** The same check before a mesh is read, which takes seconds, where the problem states its box. */
export function checkGridSize(problem: Problem, { method, resolution }: Settings): void {
  if (method !== "grid" || resolution === undefined) return;
  const { domain } = parseProblem(problem);
  if (!domain) return;
  const box = { min: byAxis((axis) => domain.min[axis]), max: byAxis((axis) => domain.max[axis]) };
  // An empty box gets its own message later.
  if (boxSize(box).every((side) => side > 0)) checkNodeCount(latticeOf(box, resolution));
}
