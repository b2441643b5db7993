import type { Condition } from "../../problem/model.ts";
import { isSame } from "../../problem/variations.ts";
import { rampResidualOf, residualOf } from "../form/assemble.ts";
import { heldFunction } from "../form/held.ts";
import type { NodalFunction } from "../functions/space.ts";
import type { Dual } from "./duals.ts";
import type { Tally } from "./tally.ts";

/** What an adjoint's equation leaves over at each dof, and on each axis's ramp. */
interface Reactions {
  readonly nodes: Float64Array;
  readonly ramps: readonly number[];
}

function holdsAlike(one: Condition | undefined, other: Condition | undefined): boolean {
  if (one?.kind === "value" && other?.kind === "value") return isSame(one.value, other.value);
  return one?.kind !== "periodic" || other?.kind !== "periodic" || one.offset === other.offset;
}

/** Adds the changes of the values at held nodes, and of periodic rises, each times its reaction in z. */
export function addWallChanges(tally: Tally): void {
  const { grid } = tally.on;
  const { free, independent } = grid.dofs;
  const { walls } = tally.base.model;
  let reactions: Reactions[] | undefined;
  let before: NodalFunction | undefined;
  tally.forEachVariant(({ model }, index) => {
    if (walls.every((wall, i) => holdsAlike(wall, model.walls[i]))) return;
    reactions ??= tally.duals.map((dual) => reactionsOf(tally, dual));
    before ??= heldFunction(grid);
    const after = heldFunction(grid, 0, model);
    for (const [dual, { nodes, ramps }] of reactions.entries()) {
      let sum = 0;
      for (let dof = free; dof < independent; dof++)
        sum += nodes[dof] * (after.values[dof] - before.values[dof]);
      for (const [axis, ramp] of ramps.entries())
        sum += ramp * ((after.rises[axis] ?? 0) - (before.rises[axis] ?? 0));
      tally.add(index, dual, sum);
    }
  });
}

function reactionsOf({ on: { system } }: Tally, { z }: Dual): Reactions {
  const { periodic } = system.grid.mesh.cover.tree.levels.frame;
  const ramps = z.rampLoads.map((load, axis) =>
    periodic[axis] ? rampResidualOf(system, z, axis, load) : load,
  );
  return { nodes: residualOf(system, z, z.load), ramps };
}
