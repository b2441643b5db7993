import { byAxis, type Lattice } from "@jumpcut/geometry/internal";
import { NotConverged } from "../../grid/multigrid/conjugate-gradients.ts";
import type { Equation } from "../../problem/equation.ts";
import { latticeOf, latticePoints } from "../../problem/lattice.ts";
import { evaluateBySide, SIDES } from "../../problem/sides.ts";
import type { GridData } from "../../solution/grid-data.ts";
import { type ErrorEstimate, estimateOf } from "../../solution/norms.ts";
import type { Bias } from "../rows/rows.ts";
import { gridFunctions } from "./interpolate.ts";
import { type IterationOptions, solveSystem } from "./newton.ts";
import { discretize, type GridSystem } from "./system.ts";

export interface GridOptions extends Pick<IterationOptions, "tolerance"> {
  readonly bias?: Bias;
  readonly onIteration?: (iteration: number, residual: number) => void;
}

export interface GridResult {
  readonly data: GridData;
  /** Krylov iterations, of two multigrid cycles each. */
  readonly iterations: number;
  /** The preconditioned residual after each iteration, relative to the first. */
  readonly history: readonly number[];
  readonly warnings: readonly string[];
}

/** Solves the cut-cell rows of a lattice for their nodal values. */
export function solveGrid(
  equation: Equation,
  lattice: Lattice,
  options: GridOptions = {},
): GridResult {
  const system = discretize(equation, lattice, options.bias);
  const history: number[] = [];
  const data = gridDataOf(system, equation, {
    tolerance: options.tolerance,
    onIteration(residual) {
      history.push(residual);
      options.onIteration?.(history.length, residual);
    },
  });
  const missed = SIDES.filter((_, side) => !system.sides.includes(side));
  const warnings = (equation.levelSet.constant === undefined ? missed : []).map(
    (side) => `no node of the grid is ${side}, so that side is not resolved; raise the resolution`,
  );
  return { data, iterations: history.length, history, warnings };
}

/** Solves a system, and keeps what it takes to evaluate the solution. */
export function gridDataOf(
  system: GridSystem,
  equation: Equation,
  options: IterationOptions,
): GridData {
  const { u, differences } = solveSystem(system, equation, options);
  const ghostNodes = system.nodes.indicesOf(system.ghosts.names);
  const ghostValues = differences.map((difference, ghost) => u[ghostNodes[ghost]] + difference);
  return { ...system.lattice, values: u, sides: system.sides, ghostNodes, ghostValues };
}

/** With fewer nodes on an axis than this, half as many would say nothing; twice as many are used. */
const FEWEST_TO_HALVE = 7;

/** A grid this coarse is factored whole, so it is solved where multigrid fails. */
export const DIRECT_RESOLUTION = 11;
export const ROUGH_ESTIMATE =
  "The error estimate is only a rough guide: its grid solve did not converge, as a negative k can cause, so a very coarse grid was used.";

/** The error of a grid solution, from its difference to one with cells about twice as long. */
export function estimateGridError(
  equation: Equation,
  data: GridData,
  { bias, tolerance }: GridOptions = {},
): ErrorEstimate {
  const beside = (lattice: Lattice): ErrorEstimate =>
    errorBeside(data, solveGrid(equation, lattice, { bias, tolerance }).data);
  const factor = Math.max(...data.shape) < FEWEST_TO_HALVE ? 2 : 1 / 2;
  const shape = byAxis((axis) => 1 + Math.max(2, Math.ceil(factor * (data.shape[axis] - 1))));
  try {
    return beside({ box: data.box, shape });
  } catch (error) {
    if (!(error instanceof NotConverged) || Math.max(...shape) <= DIRECT_RESOLUTION) throw error;
    const coarsest = latticeOf(data.box, DIRECT_RESOLUTION);
    return { ...beside(coarsest), warning: ROUGH_ESTIMATE };
  }
}

/**
 * Richardson's estimate: the scheme is of second order, so a grid with cells ρ times as long
 * differs from this one by ρ² − 1 times this one's error.
 */
export function errorBeside(data: GridData, other: GridData): ErrorEstimate {
  const ratio = (Math.max(...data.shape) - 1) / (Math.max(...other.shape) - 1);
  const functions = gridFunctions(data);
  const values = evaluateBySide(latticePoints(other), other.sides, (side, points) =>
    functions[side].values(points),
  );
  const errors = other.values.map((value, node) => (value - values[node]) / (ratio ** 2 - 1));
  const noGhosts = { ghostNodes: new Int32Array(0), ghostValues: new Float64Array(0) };
  return estimateOf({ ...other, ...noGhosts, values: errors }, values);
}
