import { grad, type Tensor, where } from "@jumpcut/autodiff";
import {
  type Expression,
  expressionField,
  type Field,
  gradientOf,
} from "@jumpcut/geometry/internal";
import type { Data, Equation, Jump, Nonlinear } from "./equation.ts";
import type { Demand, Support } from "./guard.ts";
import { dotAt } from "./projection.ts";
import type { BySide } from "./sides.ts";

/** The terms of one side that act on u. */
export interface Operator {
  readonly mu: Data;
  readonly k: Data;
  readonly nonlinear?: Pick<Nonlinear, "values"> & Partial<Nonlinear>;
  /** Whether x is a radius, which adds (μ/x) ∂u/∂x to the divergence. */
  readonly axisymmetric?: boolean;
}

/** Of the box. It balances the rounding in a difference of differences against its truncation. */
const DIFFERENCE_STEP = 1e-4;

/** What is asked of the source that is derived for the material at `place`. */
export function derivedDemand(place: string, support: Support): Demand {
  const key = `${place}.exact`;
  return { key, support, subject: `the f derived from ${key}` };
}

/**
 * The source for which `u` solves a material's equation: by AD if all is formulas, and otherwise by
 * differences. `size` is that of the box.
 */
export function sourceOf(operator: Operator, u: Field, size: number): Data {
  const { mu, k, nonlinear, axisymmetric } = operator;
  if (!(u.expression && mu.expression && k.expression) || (nonlinear && !nonlinear.expression)) {
    return { values: (points) => applyOperator(operator, u, points, DIFFERENCE_STEP * size) };
  }
  const [uAt, muAt, kAt] = [u.expression, mu.expression, k.expression];
  const divergence = (points: Tensor): Tensor =>
    [0, 1, 2]
      .map((axis) => {
        const flux: Expression = (at) => muAt(at).mul(gradientOf(uAt)(at).at(axis, 1));
        const change = grad((at: Tensor) => flux(at).sum())(points).at(axis, 1);
        if (!axisymmetric || axis > 0) return change;
        // On the axis, flux / x has the derivative for its limit.
        const x = points.at(0, 1);
        return change.add(where(x, flux(points).div(x), change));
      })
      .reduce((sum, term) => sum.add(term));
  return expressionField((points) => {
    const value = uAt(points);
    const linear = kAt(points).mul(value).sub(divergence(points));
    return nonlinear?.expression ? linear.add(nonlinear.expression(value, points)) : linear;
  });
}

/** k u + N(u) − ∇·(μ∇u) at the points, from central differences of the flux, `step` to each side. */
export function applyOperator(
  { mu, k, nonlinear, axisymmetric }: Operator,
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
  if (!axisymmetric) return result;
  const offAxis = points.map((x, at) => (at % 3 === 0 ? Math.max(x, step) : x));
  const [mus, gradients] = [mu.values(offAxis), u.gradients(offAxis)];
  return result.map((value, i) => value - (mus[i] * gradients[3 * i]) / offAxis[3 * i]);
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
