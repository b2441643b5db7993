import { longestSide, spacingOf } from "@jumpcut/geometry/internal";
import { gridDataOf } from "../grid/solve.ts";
import { discretize } from "../grid/system.ts";
import type { Equation, Jump, SideEquation } from "../problem/equation.ts";
import { applyOperator, jumpsOf, subtract } from "../problem/manufactured.ts";
import { type Projection, projectToInterface } from "../problem/projection.ts";
import { bySide, piecewise } from "../problem/sides.ts";
import { latticeOf, latticePoints } from "../rows/lattice.ts";
import type { SideFunctions } from "../solution/solution.ts";
import { type ErrorEstimate, estimateOf } from "./norms.ts";

const RESOLUTION = 32;

export function errorEstimator(
  equation: Equation,
  resolution = RESOLUTION,
): (sides: SideFunctions) => ErrorEstimate {
  const { box, levelSet } = equation;
  const lattice = latticeOf(box, resolution);
  const system = discretize(equation, lattice);
  const nodes = latticePoints(lattice);
  const step = 3e-5 * longestSide(box);
  const reach = Math.hypot(...spacingOf(lattice));
  const feet = new WeakMap<Float64Array, Projection>();
  const onInterface = (made: Jump, given: Jump): Jump => ({
    values(near) {
      const foot = feet.get(near) ?? projectToInterface(levelSet, near, reach);
      feet.set(near, foot);
      const { points, normals, misses } = foot;
      return subtract(made.values(points, normals), given.values(points, normals)).map((v, i) =>
        misses[i] < 1e-9 * reach ? v : 0,
      );
    },
  });
  return (sides) => {
    const made = jumpsOf(equation, sides);
    const u = piecewise(levelSet, sides);
    const leftover: Equation = {
      ...equation,
      ...bySide((side): SideEquation => {
        const { mu, k, f, nonlinear } = equation[side];
        return {
          mu,
          k,
          f: {
            values: (points) =>
              subtract(applyOperator(equation[side], sides[side], points, step), f.values(points)),
          },
        };
      }),
      jump: {
        value: onInterface(made.value, equation.jump.value),
        flux: onInterface(made.flux, equation.jump.flux),
      },
      boundary: {
        values: (points) => subtract(u.values(points), equation.boundary.values(points)),
      },
    };
    return estimateOf(gridDataOf(system, leftover, { tolerance: 1e-4 }), u.values(nodes));
  };
}

export function estimateError(equation: Equation, sides: SideFunctions): ErrorEstimate {
  return errorEstimator(equation)(sides);
}
