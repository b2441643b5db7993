import type { Workspace } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/geometry";
import { nonlinearityOf } from "../../problem/model.ts";
import { residualOf } from "../form/assemble.ts";
import { heldFunction } from "../form/held.ts";
import type { Grid, System } from "../form/system.ts";
import type { NodalFunction } from "../functions/space.ts";
import { addScaled } from "../lists.ts";
import { hang } from "../mesh/nodes.ts";
import { type Iteration, NotConverged } from "../multigrid/conjugate-gradients.ts";
import { Anderson } from "./anderson.ts";
import { LinearSolver } from "./linear.ts";

/** The weak form on one grid, made linear about some u. */
export type Linearize = (about: NodalFunction) => Promise<System>;

/** As a share of u: what rounding leaves of a linear solve, and a Newton step that changes nothing. */
const ROUNDING = { linear: 1e-15, nonlinear: 1e-11 };
const MOST_STEPS = 100;
/** The logarithm of the largest level that is tried as a first guess, and of 1 over the smallest. */
const LARGEST = 50;
const SHORTEST = 2 ** -30;

/** A function with the right held values, from which to start where no coarser answer is known. */
export async function firstGuess(grid: Grid, linearize: Linearize): Promise<NodalFunction> {
  const { model } = grid.mesh.geometry;
  const diesAway = model.walls.some((wall) => wall?.kind === "open" && wall.value.constant === 0);
  if (diesAway || !nonlinearityOf(model).any) return heldFunction(grid);
  // Radiation has no slope at 0, and μ(u) may have no value there, so take the level that balances.
  let fault: unknown;
  const surplus = async (level: number): Promise<number> => {
    const u = heldFunction(grid, level);
    try {
      return residualOf(await linearize(u), u)
        .subarray(0, grid.nodes.free)
        .reduce((a, b) => a + b, 0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault ??= error;
      return Number.NaN;
    }
  };
  const atZero = await surplus(0);
  const sign = atZero < 0 ? -1 : 1;
  // The size of u is unknown, so the search is on its logarithm. Too large a level may overflow.
  let [low, high] = [-LARGEST, LARGEST];
  let best = Number.isNaN(atZero) ? undefined : 0;
  let isBracketed = false;
  /** Whether some valid level is known to be too low. Until then, one with no value is taken to be. */
  let hasFloor = best !== undefined;
  while (atZero !== 0 && high - low > 0.05) {
    const middle = (low + high) / 2;
    const found = sign * (await surplus(sign * Math.exp(middle)));
    if (found > 0 || (Number.isNaN(found) && !hasFloor)) low = middle;
    else high = middle;
    if (found > 0 || (found <= 0 && !hasFloor)) best = sign * Math.exp(middle);
    hasFloor ||= found > 0;
    isBracketed ||= found <= 0;
  }
  if (best === undefined) throw fault;
  return heldFunction(grid, isBracketed || Number.isNaN(atZero) ? best : 0);
}

/** Improves u in place until it solves the problem on a grid. Returns the last linear system's solver. */
export async function newton(
  workspace: Workspace,
  linearize: Linearize,
  u: NodalFunction,
  { reduction, onCycle }: Pick<Iteration, "reduction" | "onCycle">,
): Promise<LinearSolver> {
  let system = await linearize(u);
  const { grid } = system;
  const nonlinearity = nonlinearityOf(grid.mesh.geometry.model);
  const anderson = nonlinearity.mu ? new Anderson() : undefined;
  let first = 0;
  for (let count = 0; count < MOST_STEPS; count++) {
    const solver = new LinearSolver(system, workspace);
    const residual = residualOf(system, u);
    const before = nonlinearity.any ? solver.sizeOfChange(residual) : 0;
    const floor = ROUNDING.linear * solver.sizeOf(u.values);
    const inner = nonlinearity.any ? Math.max(reduction, 1e-3) : reduction;
    const step = await solver.solve(residual, { reduction: inner, floor, onCycle });
    const size = solver.sizeOf(step);
    const level = solver.sizeOf(u.values);
    // A wild first guess must not excuse a wild last step.
    first ||= size;
    const goal = Math.min(10 * reduction, 1e-3) * Math.min(first, level);
    if (!nonlinearity.any || size <= Math.max(goal, ROUNDING.nonlinear * level)) {
      addScaled(u.values, 1, step);
      hang(grid.dofs, u.values);
      return solver;
    }
    const from = { solver, u, linearize };
    const quicker = anderson && (await tryStep(from, anderson.improve(u.values, step), 1, before));
    if (!quicker) anderson?.forget();
    system = quicker ?? (await shortened(from, step, before));
    solver.release();
  }
  throw noSolution(`in ${MOST_STEPS} steps`);
}

/** Where a step starts. */
interface Iterate {
  readonly solver: LinearSolver;
  readonly u: NodalFunction;
  readonly linearize: Linearize;
}

/** Takes as much of a step as brings u nearer to the solution. */
async function shortened(from: Iterate, step: Float64Array, before: number): Promise<System> {
  for (let share = 1; share >= SHORTEST; share /= 2) {
    // With μ frozen a step need not lead downhill, so a short one only has to do little harm.
    const system = await tryStep(from, step, share, share < 0.2 ? (1 + share) * before : before);
    if (system) return system;
  }
  throw noSolution("because no step brings it nearer");
}

/** Moves u and returns the system there, if the next change would be smaller than `limit`. */
async function tryStep(
  { solver, u, linearize }: Iterate,
  step: Float64Array,
  share: number,
  limit: number,
): Promise<System | undefined> {
  const { grid } = solver.system;
  const trial = { ...u, values: u.values.slice() };
  addScaled(trial.values, share, step);
  hang(grid.dofs, trial.values);
  try {
    const system = await linearize(trial);
    if (!(solver.sizeOfChange(residualOf(system, trial)) < limit)) return undefined;
    u.values.set(trial.values);
    return system;
  } catch (error) {
    // The data overflowed, or μ turned negative, at a u that is no solution.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function noSolution(how: string): Error {
  return new NotConverged(
    `Newton's method did not converge ${how}. The problem may have no solution`,
  );
}
