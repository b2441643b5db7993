import { sumOf } from "../lists.ts";
import { bendingByAxis } from "./energies.ts";
import type { Stage } from "./stage.ts";

/** A stage with fewer unknowns, or that is nearer to its tolerance, is not worth starting again. */
const DEAR = { unknowns: 20_000, excess: 3 };
/** The other axes may have this share of the bending. */
const QUIET = 3e-3;

/**
 * The axis along which alone the field bends, as across a boundary layer on a wall, if it is dear
 * to follow that with cubes. Flat cells then take a small part of the unknowns.
 */
export function layeredAxis({ coarse, fine }: Stage, excess: number): number | undefined {
  const { mesh, dofs } = fine.grid;
  if (mesh.geometry.model.dimension === 2 || dofs.free < DEAR.unknowns || excess < DEAR.excess)
    return undefined;
  const sums = bendingByAxis(fine, coarse.grid.mesh.count).map(sumOf);
  const axis = sums.indexOf(Math.max(...sums));
  return sums[axis] > (1 - QUIET) * (sums[0] + sums[1] + sums[2]) ? axis : undefined;
}
