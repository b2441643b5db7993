import { pointAt } from "@jumpcut/geometry/internal";
import type { Settings } from "../options/settings.ts";
import { pointsInBox } from "../points/point-set.ts";
import type { Equation } from "../problem/equation.ts";
import { SIDES, sidesOf } from "../problem/sides.ts";
import { type CellRows, WALL } from "../rows/rows.ts";
import { packRows } from "./written.ts";

/** The rows weight · (u − value), each for the side that its point is on. */
export function valueRows(
  { box, levelSet }: Equation,
  points: Float64Array,
  values: ArrayLike<number>,
  weight = 1,
): CellRows {
  const rows = Array.from(sidesOf(levelSet, points), (label, index) => {
    const side = SIDES[label];
    return {
      terms: [{ side, point: pointAt(points, index), weight }],
      target: weight * values[index],
      kind: WALL,
      side,
    };
  });
  return packRows(rows, box);
}

/** Measured values, as rows like those of the walls. */
export function observationRows(
  equation: Equation,
  { observations = [], observationWeight }: Settings,
): CellRows {
  const points = pointsInBox(equation.box, observations, "observations");
  return valueRows(
    equation,
    points,
    observations.map((entry) => entry[3]),
    observationWeight,
  );
}
