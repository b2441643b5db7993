import { residualOf } from "../form/assemble.ts";
import { replaceSlivers } from "../functions/hosts.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { polynomialsOf } from "../functions/space.ts";
import type { Transferred } from "../functions/transfer.ts";
import { addScaled } from "../lists.ts";
import { hang } from "../mesh/nodes.ts";
import type { Adjoint } from "../outputs/measurement.ts";
import type { Solved } from "../solver/solved.ts";

/** Two grids' adjoints are compared, so the coarse one must be good, and the fine one's change from it. */
const REDUCTION = { fromGuess: 3e-2, fromNothing: 1e-5 };

/** How much an error at each place matters to some number, whose derivative by u `differentiate` adds. */
export async function solveAdjoint(
  { grid, system, solver }: Solved,
  differentiate: (adjoint: Adjoint) => void,
  onCycle: () => Promise<void>,
  guess?: Transferred,
): Promise<{ load: Float64Array; polynomials: Polynomials }> {
  const [load, values] = [0, 1].map(() => new Float64Array(grid.dofs.count));
  const z = { load, values, rises: [0, 0, 0] };
  differentiate(z);
  guess?.transfer.fill(guess.polynomials, grid, z);
  hang(grid.dofs, values);
  const reduction = guess ? REDUCTION.fromGuess : REDUCTION.fromNothing;
  addScaled(
    values,
    1,
    await solver.solve(residualOf(system, z, load), { reduction, floor: 0, onCycle }),
  );
  hang(grid.dofs, values);
  return { load, polynomials: replaceSlivers(grid.mesh, polynomialsOf(grid, z)) };
}
