import type { Pause } from "../../training/pause.ts";
import { residualOf } from "../form/assemble.ts";
import { addTies } from "../form/stiffen.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { mendedPolynomialsOf } from "../functions/small-pieces.ts";
import type { Space } from "../functions/space.ts";
import type { Transferred } from "../functions/transfer.ts";
import { addScaled } from "../lists.ts";
import { hang } from "../mesh/nodes.ts";
import type { Adjoint } from "../outputs/measurement.ts";
import type { Solved } from "../solver/solved.ts";

/** Two grids' adjoints are compared, so the coarse one must be good, and the fine one's change from it. */
const REDUCTION = { fromGuess: 3e-2, fromNothing: 1e-5 };

export function emptyAdjoint({ dofs }: Space): Adjoint {
  const [load, values] = [0, 1].map(() => new Float64Array(dofs.count));
  return { load, values, rises: [0, 0, 0], rampLoads: [0, 0, 0] };
}

/** Fills in how much an error at each place matters to the number whose derivative by u is z's load. */
export async function solveAdjoint(
  { grid, system, solver }: Solved,
  z: Adjoint,
  onCycle: Pause,
  guess?: Transferred,
  reductions = REDUCTION,
): Promise<Polynomials> {
  guess?.transfer.fill(guess.polynomials, grid, z);
  hang(grid.dofs, z.values);
  const reduction = guess ? reductions.fromGuess : reductions.fromNothing;
  const load = z.load.slice();
  if (guess) addTies(system, z.values, load);
  addScaled(
    z.values,
    1,
    await solver.solve(residualOf(system, z, load), { reduction, floor: 0, onCycle }),
  );
  hang(grid.dofs, z.values);
  return mendedPolynomialsOf(grid, z);
}
