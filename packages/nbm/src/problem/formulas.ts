import { grad, type Tensor } from "@jumpcut/autodiff";
import {
  atPlace,
  type Constants,
  compileBatches,
  onColumns,
  parseFormula,
} from "@jumpcut/geometry/internal";
import type { Jump, Nonlinear } from "./equation.ts";
import { type Demand, guarded } from "./guard.ts";
import type { JumpInput } from "./problem.ts";
import { pick } from "./sides.ts";

const JUMP_VARIABLES = ["x", "y", "z", "nx", "ny", "nz"];
const NONLINEAR_VARIABLES = ["x", "y", "z", "u"];

/** A jump from a number, a function, or a formula that may use the normal. */
export function jumpOf(input: JumpInput, constants: Constants | undefined): Jump {
  if (typeof input === "number") {
    return { values: (points) => new Float64Array(points.length / 3).fill(input) };
  }
  if (typeof input === "function") {
    return {
      values: (p, n) =>
        Float64Array.from({ length: p.length / 3 }, (_, i) =>
          input(p[3 * i], p[3 * i + 1], p[3 * i + 2], n[3 * i], n[3 * i + 1], n[3 * i + 2]),
        ),
    };
  }
  const formula = parseFormula(input, { variables: JUMP_VARIABLES, constants });
  if (formula.constant !== undefined) return jumpOf(formula.constant, constants);
  const evaluate = compileBatches(onColumns(formula, JUMP_VARIABLES), 6);
  return { values: (points, normals) => evaluate(besidePoints(points, normals, 3)) };
}

/**
 * A term N(u, x). It is checked at the values of u that a solver tries, so a solver that may
 * stray far should expect an `InputError`.
 */
export function nonlinearOf(
  text: string,
  constants: Constants | undefined,
  demand: Demand,
): Nonlinear {
  const formula = atPlace({ key: demand.key }, () =>
    parseFormula(text, { variables: NONLINEAR_VARIABLES, constants }),
  );
  const term = onColumns(formula, NONLINEAR_VARIABLES);
  const gradient = grad((rows: Tensor) => term(rows).sum());
  const batched = (perRow: (rows: Tensor) => Tensor): Nonlinear["values"] => {
    const evaluate = compileBatches(perRow, 4);
    return (u, points) =>
      guarded(
        points,
        (at, some) => evaluate(besidePoints(at, some ? pick(u, some, 1) : u, 1)),
        demand,
      );
  };
  return {
    values: batched(term),
    derivatives: batched((rows) => gradient(rows).at(3, 1)),
    expression: (u, at) => formula({ u, x: at.at(0, 1), y: at.at(1, 1), z: at.at(2, 1) }),
  };
}

/** Rows of a point followed by `width` more numbers. */
function besidePoints(points: Float64Array, more: Float64Array, width: number): Float64Array {
  const rows = new Float64Array(points.length + more.length);
  for (let i = 0, next = 0; next < rows.length; i++) {
    for (let c = 0; c < 3; c++) rows[next++] = points[3 * i + c];
    for (let c = 0; c < width; c++) rows[next++] = more[width * i + c];
  }
  return rows;
}
