import type { Box, Field } from "@jumpcut/geometry";
import { spacingOf, stridesOf } from "@jumpcut/geometry/internal";
import type { Solution } from "@jumpcut/nbm";
import {
  type BySide,
  detailsOf,
  type ErrorEstimate,
  INSIDE,
  piecewise,
} from "@jumpcut/nbm/internal";

/** The computed solution minus the true one. */
export interface ErrorField {
  readonly kind: "true" | "estimated";
  /** Passing the solution at the points, where it is known already, saves evaluating it again. */
  values(points: Float64Array, u?: Float64Array): Float64Array;
}

/** The functions of space that the report draws and `export` writes. */
export interface Fields {
  readonly box: Box;
  readonly levelSet: Field;
  readonly solution: Field;
  readonly sides: BySide<Field>;
  readonly exact?: BySide<Field>;
  readonly error: ErrorField;
}

/**
 * Interpolates a map of the error trilinearly, among the nodes on the point's own side. An error is
 * rough, and an interpolant of higher order would overshoot it.
 */
export function estimatedError(map: ErrorEstimate["map"], levelSet: Field): ErrorField {
  const [spacing, strides] = [spacingOf(map), stridesOf(map)];
  const shares = [0, 0, 0];
  const at = (points: Float64Array, index: number, inside: boolean): number => {
    let first = 0;
    for (let axis = 0; axis < 3; axis++) {
      const place = (points[3 * index + axis] - map.box.min[axis]) / spacing[axis];
      const cell = Math.max(0, Math.min(map.shape[axis] - 2, Math.floor(place)));
      shares[axis] = place - cell;
      first += cell * strides[axis];
    }
    let [sum, total] = [0, 0];
    for (let corner = 0; corner < 8; corner++) {
      let [node, weight] = [first, 1];
      for (let axis = 0; axis < 3; axis++) {
        const far = (corner >> axis) & 1;
        node += far * strides[axis];
        weight *= far ? shares[axis] : 1 - shares[axis];
      }
      // The other side counts only in a part so thin that it has no node of its own nearby.
      if ((map.sides[node] === INSIDE) !== inside) weight *= 1e-12;
      sum += weight * map.values[node];
      total += weight;
    }
    return sum / total;
  };
  return {
    kind: "estimated",
    values: (points) => levelSet.values(points).map((phi, index) => at(points, index, phi < 0)),
  };
}

function trueError(solution: Field, exact: Field): ErrorField {
  return {
    kind: "true",
    values: (points, u = solution.values(points)) =>
      exact.values(points).map((truth, index) => u[index] - truth),
  };
}

export function fieldsOf(result: Solution): Fields {
  const { problem, sides, errorMap } = detailsOf(result);
  const { exact, equation } = problem;
  const { box, levelSet } = equation;
  const solution = piecewise(levelSet, sides);
  const error = exact
    ? trueError(solution, piecewise(levelSet, exact))
    : estimatedError(errorMap, levelSet);
  return { box, levelSet, solution, sides, exact, error };
}
