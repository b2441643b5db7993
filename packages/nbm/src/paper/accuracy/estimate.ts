import { nodeCount, spacingOf } from "@jumpcut/geometry/internal";
import { sumOf } from "../../grid/lists.ts";
import { NotConverged } from "../../grid/multigrid/conjugate-gradients.ts";
import { type Equation, isNonlinear } from "../../problem/equation.ts";
import { latticeOf, latticePoints } from "../../problem/lattice.ts";
import { type Projection, projectToInterface } from "../../problem/projection.ts";
import { INSIDE, piecewise, SIDES } from "../../problem/sides.ts";
import { type ErrorEstimate, estimateOf } from "../../solution/norms.ts";
import type { SideFunctions } from "../../solution/two-sided.ts";
import { type ModelPair, modelFunctions } from "../../training/models/pair.ts";
import { DIRECT_RESOLUTION, gridDataOf, ROUGH_ESTIMATE } from "../nodal/solve.ts";
import { cellVolume, discretize, type GridSystem } from "../nodal/system.ts";
import { UNCUT } from "../rows/rows.ts";
import { residualEquation } from "./residual.ts";

/** The grid has as many nodes as a cube with this resolution; the finer is for small inclusions. */
const RESOLUTIONS = [32, 48, 64];
/** The radius of the inside, as 3 · volume / area, should span this many cells. */
const CELLS_IN_RADIUS = 2;
const TOLERANCE = 1e-5;

type Estimator = (sides: SideFunctions) => ErrorEstimate;

/**
 * Estimates the error of any solution without the exact one. The error obeys the same equation,
 * with the solution's residuals as data, and a coarse grid solves that to a digit or so. The grid
 * is set up once, so that the function returned is cheap to call during training.
 */
export function errorEstimator(equation: Equation): Estimator {
  const fine = estimatorOn(equation, resolvingSystem(equation, RESOLUTIONS));
  let coarse: Estimator | undefined;
  return (sides) => {
    try {
      return fine(sides);
    } catch (error) {
      if (!(error instanceof NotConverged)) throw error;
    }
    coarse ??= estimatorOn(equation, resolvingSystem(equation, [DIRECT_RESOLUTION]));
    return { ...coarse(sides), warning: ROUGH_ESTIMATE };
  };
}

/** The same for a pair of networks. A run often asks twice about its last ones, so it remembers. */
export function modelEstimator(
  equation: Equation,
  threads: number,
): (models: ModelPair) => ErrorEstimate {
  const estimator = errorEstimator(equation);
  let last: { models: ModelPair; estimate: ErrorEstimate } | undefined;
  return (models) => {
    if (last && SIDES.every((side) => last?.models[side].parameters === models[side].parameters))
      return last.estimate;
    last = { models, estimate: estimator(modelFunctions(models, threads)) };
    return last.estimate;
  };
}

function estimatorOn(equation: Equation, system: GridSystem): Estimator {
  const { lattice } = system;
  const nodes = latticePoints(lattice);
  const reach = Math.hypot(...spacingOf(lattice));
  const projections = new WeakMap<Float64Array, Projection>();
  const project = (points: Float64Array): Projection => {
    const feet = projections.get(points) ?? projectToInterface(equation.levelSet, points, reach);
    projections.set(points, feet);
    return feet;
  };
  return (sides) => {
    const residual = residualEquation(equation, sides, project);
    const current = isNonlinear(equation) ? discretize(residual, lattice) : system;
    const map = gridDataOf(current, residual, { tolerance: TOLERANCE });
    return estimateOf(map, piecewise(equation.levelSet, sides).values(nodes));
  };
}

function resolvingSystem(
  equation: Equation,
  [resolution, ...finer]: readonly number[],
): GridSystem {
  const { box, levelSet } = equation;
  const stretch = resolution / Math.cbrt(nodeCount(latticeOf(box, resolution)));
  const system = discretize(equation, latticeOf(box, Math.round(resolution * stretch)));
  if (finer.length === 0 || levelSet.constant !== undefined) return system;
  const { parts, patches } = system.balance;
  const spacing = spacingOf(system.lattice);
  const uncut = system.sides.filter(
    (side, node) => side === INSIDE && system.kinds[node] === UNCUT,
  );
  const volume = sumOf(parts.inside.measures) + uncut.length * cellVolume(system.lattice);
  const isResolved = 3 * volume > CELLS_IN_RADIUS * Math.max(...spacing) * sumOf(patches.measures);
  return isResolved ? system : resolvingSystem(equation, finer);
}
