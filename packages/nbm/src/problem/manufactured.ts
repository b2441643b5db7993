import { grad, type Tensor } from "@jumpcut/autodiff";
import {
  type Expression,
  expressionField,
  type Field,
  gradientOf,
} from "@jumpcut/geometry/internal";
import type { Data, Equation, Jump, SideEquation } from "./equation.ts";
import { dotAt } from "./projection.ts";
import type { BySide } from "./sides.ts";

/** The terms of one side that act on u. */
export type Operator = Omit<SideEquation, "f">;

/**
 * The source for which `u` solves a side's equation: by AD if all is formulas, and otherwise by
 * differences over `step`.
 */
export function sourceOf(operator: Operator, u: Field, step: number): Data {
  const { mu, k, nonlinear } = operator;
  if (!(u.expression && mu.expression && k.expression)) {
    return { values: (points) => applyOperator(operator, u, points, step) };
  }
  const [uAt, muAt, kAt] = [u.expression, mu.expression, k.expression];
  const divergence = (points: Tensor): Tensor =>
    [0, 1, 2]
      .map((axis) => {
        const flux: Expression = (at) => muAt(at).mul(gradientOf(uAt)(at).at(axis, 1));
        return grad((at: Tensor) => flux(at).sum())(points).at(axis, 1);
      })
      .reduce((sum, term) => sum.add(term));
  return expressionField((points) => {
    const value = uAt(points);
    const linear = kAt(points).mul(value).sub(divergence(points));
    return nonlinear ? linear.add(nonlinear.expression(value, points)) : linear;
  });
}

/** k u + N(u) − ∇·(μ∇u) at the points, from central differences of the flux, `step` to each side. */
export function applyOperator(
  { mu, k, nonlinear }: Operator,
  u: Field,
  points: Float64Array,
  step: number,
): Float64Array {
  const result = new Float64Array(points.length / 3);
  if (k.constant !== 0 || nonlinear) {
    const [values, reactions] = [u.values(points), k.values(points)];
    const terms = nonlinear?.values(values, points);
    for (let i = 0; i < result.length; i++)
      result[i] = reactions[i] * values[i] + (terms?.[i] ?? 0);
  }
  for (let axis = 0; axis < 3; axis++) {
    for (const shift of [step, -step]) {
      const shifted = points.slice();
      for (let at = axis; at < shifted.length; at += 3) shifted[at] += shift;
      const [mus, gradients] = [mu.values(shifted), u.gradients(shifted)];
      for (let i = 0; i < result.length; i++) {
        result[i] -= (mus[i] * gradients[3 * i + axis]) / (2 * shift);
      }
    }
  }
  return result;
}

/** The jumps that a pair of functions makes. */
export function jumpsOf(sides: BySide<Pick<Operator, "mu">>, u: BySide<Field>): Equation["jump"] {
  const flux = (side: keyof typeof u): Jump["values"] => {
    return (points, normals) => {
      const gradients = u[side].gradients(points);
      return sides[side].mu.values(points).map((mu, i) => mu * dotAt(gradients, normals, i));
    };
  };
  const across = (inside: Jump["values"], outside: Jump["values"]): Jump => ({
    values: (points, normals) => subtract(outside(points, normals), inside(points, normals)),
  });
  return {
    value: across(
      (points) => u.inside.values(points),
      (points) => u.outside.values(points),
    ),
    flux: across(flux("inside"), flux("outside")),
  };
}

export function subtract(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, i) => value - b[i]);
}
