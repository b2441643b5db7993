import { dot } from "@jumpcut/autodiff/internal";
import { InputError } from "@jumpcut/geometry";
import { NotConverged } from "../../grid/multigrid/conjugate-gradients.ts";
import { type Equation, isNonlinear } from "../../problem/equation.ts";
import { WALL } from "../rows/rows.ts";
import { bicgstab } from "./krylov.ts";
import { type Cycle, multigrid } from "./multigrid.ts";
import { addNonlinear, linearize, type State } from "./nonlinear.ts";
import { forEachLine } from "./stencil.ts";
import { addDifferences, type GridSystem, type Load, loadOf, multiplySystem } from "./system.ts";

export interface IterationOptions {
  /** Of the preconditioned residual, which is close to the relative error. Default: 1e-10. */
  readonly tolerance?: number;
  /** Called after each Krylov iteration, with the relative residual. */
  readonly onIteration?: (residual: number) => void;
}

const MAX_ITERATIONS = 300;
const MAX_NEWTON_STEPS = 100;
const SHORTEST_STEP = 2 ** -30;
/** A Newton step is only worth solving about as well as its linearization holds. */
const STEP_TOLERANCE = 1e-3;

/** Solves a system for the data of an equation that has its φ, μ and k. Throws if it cannot. */
export function solveSystem(
  system: GridSystem,
  equation: Equation,
  { tolerance = 1e-10, onIteration }: IterationOptions = {},
): State {
  const load = loadOf(system, equation);
  const u = new Float64Array(load.sources.length);
  for (const node of system.irregular)
    if (system.kinds[node] === WALL) u[node] = load.sources[node];
  const problem = { system, equation, load };
  if (isNonlinear(equation)) {
    newton(problem, u, { tolerance, onIteration });
  } else {
    correct(system, cycleOf(system), u, residualOf(problem, u), { tolerance, onIteration });
  }
  return stateOf(problem, u);
}

const cycles = new WeakMap<GridSystem, Cycle>();

/** A system's multigrid cycle, set up once. */
export function cycleOf(system: GridSystem): Cycle {
  const cycle = cycles.get(system) ?? multigrid(system.stencil, system.lattice);
  cycles.set(system, cycle);
  return cycle;
}

interface Loaded {
  readonly system: GridSystem;
  readonly equation: Equation;
  readonly load: Load;
}

function stateOf({ system, load }: Loaded, u: Float64Array): State {
  return { u, differences: addDifferences(system, u, load.offsets.slice()) };
}

/** The right side of each interior balance minus its left side. */
function residualOf(problem: Loaded, u: Float64Array): Float64Array {
  const { system, equation, load } = problem;
  const { shape } = system.lattice;
  const state = stateOf(problem, u);
  const residual = new Float64Array(u.length);
  multiplySystem(system, u, state.differences, residual);
  addNonlinear(system, equation, state, residual);
  forEachLine(shape, (first) => {
    for (let n = first + 1; n < first + shape[0] - 1; n++)
      residual[n] = load.sources[n] - residual[n];
  });
  return residual;
}

/**
 * Adds to `u` the correction for a residual, which it overwrites. The cycle is applied on the left,
 * so what is driven down is close to the error itself, whatever the contrast.
 */
function correct(
  system: GridSystem,
  cycle: Cycle,
  u: Float64Array,
  residual: Float64Array,
  options: IterationOptions & { readonly tolerance: number },
): void {
  const preconditioned = new Float64Array(u.length);
  cycle(residual, preconditioned);
  const differences = new Float64Array(system.ghosts.names.length);
  const apply = (vector: Float64Array, out: Float64Array): void => {
    multiplySystem(system, vector, addDifferences(system, vector, differences.fill(0)), residual);
    cycle(residual, out);
  };
  const reached = bicgstab(apply, u, preconditioned, { ...options, maxIterations: MAX_ITERATIONS });
  if (!(reached <= options.tolerance)) {
    throw new NotConverged(
      `the grid solver did not converge: its residual is ${reached.toPrecision(2)} of the first. ` +
        "A negative k, or parts thinner than a cell at a high contrast, can cause this.",
    );
  }
}

/**
 * Newton's method, with steps shortened until the next correction is smaller than this one
 * (Deuflhard's natural monotonicity test), which needs no scale for the residual.
 */
function newton(
  problem: Loaded,
  u: Float64Array,
  options: IterationOptions & { readonly tolerance: number },
): void {
  const [step, scratch] = [new Float64Array(u.length), new Float64Array(u.length)];
  let first: number | undefined;
  for (let count = 0; count < MAX_NEWTON_STEPS; count++) {
    const jacobian = linearize(problem.system, problem.equation, stateOf(problem, u));
    const cycle = cycleOf(jacobian);
    const sizeOf = (residual: Float64Array): number => {
      cycle(residual, scratch);
      return Math.sqrt(dot(scratch, scratch));
    };
    const residual = residualOf(problem, u);
    const size = sizeOf(residual);
    first ??= size;
    const scale = Math.max(first, Math.sqrt(dot(u, u)));
    if (size <= options.tolerance * scale) return;
    const onIteration = (relative: number): void =>
      options.onIteration?.((relative * size) / scale);
    correct(jacobian, cycle, step.fill(0), residual, { tolerance: STEP_TOLERANCE, onIteration });
    u.set(descend(u, step, (trial) => sizeOf(residualOf(problem, trial)) < size));
  }
  throw new Error(`${NO_SOLUTION} in ${MAX_NEWTON_STEPS} steps`);
}

const NO_SOLUTION = "Newton's method found no solution of the nonlinear problem";

function descend(
  u: Float64Array,
  step: Float64Array,
  isBetter: (trial: Float64Array) => boolean,
): Float64Array {
  for (let length = 1; length >= SHORTEST_STEP; length /= 2) {
    const trial = u.map((value, node) => value + length * step[node]);
    try {
      if (isBetter(trial)) return trial;
    } catch (error) {
      // The term overflowed, or left its domain: the step was too long.
      if (!(error instanceof InputError)) throw error;
    }
  }
  throw new Error(`${NO_SOLUTION}; there may be none`);
}
