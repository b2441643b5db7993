import type { Tensor } from "@jumpcut/autodiff";
import type { Box, Field } from "@jumpcut/geometry";
import type { BySide } from "./sides.ts";

/** A function of position whose gradient nobody needs. */
export type Data = Pick<Field, "values" | "constant" | "expression">;

/** A function on the interface. */
export interface Jump {
  values(points: Float64Array, normals: Float64Array): Float64Array;
}

/** A term N(u, x). */
export interface Nonlinear {
  values(u: Float64Array, points: Float64Array): Float64Array;
  /** ∂N/∂u. */
  derivatives(u: Float64Array, points: Float64Array): Float64Array;
  /** The term in engine operations: u is [n], points are [n, 3], and the result is [n]. */
  expression(u: Tensor, points: Tensor): Tensor;
}

/** k u + N(u) − ∇·(μ∇u) = f. */
export interface SideEquation {
  readonly mu: Field;
  readonly k: Data;
  readonly f: Data;
  readonly nonlinear?: Nonlinear;
}

/**
 * All that a solver may know. Its fields throw an `InputError` rather than return a value that is
 * not finite, or a μ that is not positive. They may be asked a little past their side or the box.
 */
export interface Equation extends BySide<SideEquation> {
  readonly box: Box;
  /** Negative inside. Without an interface it is the constant 1, so that all is outside. */
  readonly levelSet: Field;
  /** u⁺ − u⁻ = value, and μ⁺∂ₙu⁺ − μ⁻∂ₙu⁻ = flux. */
  readonly jump: { readonly value: Jump; readonly flux: Jump };
  /** The value on the walls, of the side that each point is on. */
  readonly boundary: Data;
}

export function isNonlinear({ inside, outside }: Equation): boolean {
  return inside.nonlinear !== undefined || outside.nonlinear !== undefined;
}

/** A checked problem. The exact solution is kept apart, so that no solver can read it. */
export interface PreparedProblem {
  readonly equation: Equation;
  readonly exact?: BySide<Field>;
  readonly warnings: readonly string[];
}
