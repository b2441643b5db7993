import { longestSide } from "@jumpcut/geometry/internal";
import type { Equation, Jump, SideEquation } from "../../problem/equation.ts";
import { applyOperator, jumpsOf, subtract } from "../../problem/manufactured.ts";
import type { Projection } from "../../problem/projection.ts";
import { bySide, piecewise, type Side } from "../../problem/sides.ts";
import type { SideFunctions } from "../../solution/two-sided.ts";

/** Of the box. A difference of gradients is then good to about 1e-10, in rounding and truncation. */
const DIFFERENCE_STEP = 1e-5;
/** Of the box. Farther than this from the interface, a jump condition says nothing. */
const ON_INTERFACE = 1e-10;

/**
 * The equation that the error of `u` obeys: the same operator, with the residual of `u` in each
 * condition as its data. `project` carries the points of a coarse grid onto the true interface.
 */
export function residualEquation(
  equation: Equation,
  u: SideFunctions,
  project: (points: Float64Array) => Projection,
): Equation {
  const size = longestSide(equation.box);
  const made = jumpsOf(equation, u);
  const jump = (name: "value" | "flux"): Jump => ({
    values(near) {
      const { points, normals, misses } = project(near);
      const given = equation.jump[name].values(points, normals);
      const residuals = subtract(made[name].values(points, normals), given);
      // At a crease of the level set there may be no foot, and no normal.
      return residuals.map((residual, i) => (misses[i] < ON_INTERFACE * size ? residual : 0));
    },
  });
  const whole = piecewise(equation.levelSet, u);
  return {
    ...equation,
    ...bySide((side) => residualSide(equation, u, side, DIFFERENCE_STEP * size)),
    jump: { value: jump("value"), flux: jump("flux") },
    boundary: { values: (at) => subtract(whole.values(at), equation.boundary.values(at)) },
  };
}

function residualSide(
  equation: Equation,
  u: SideFunctions,
  side: Side,
  step: number,
): SideEquation {
  const { mu, k, f, nonlinear } = equation[side];
  // To first order in the error, N(u) is a further reaction N′(u).
  const linearized = nonlinear && {
    values(at: Float64Array): Float64Array {
      const slopes = nonlinear.derivatives(u[side].values(at), at);
      return k.values(at).map((reaction, i) => reaction + slopes[i]);
    },
  };
  return {
    mu,
    k: linearized ?? k,
    f: { values: (at) => subtract(applyOperator(equation[side], u[side], at, step), f.values(at)) },
  };
}
