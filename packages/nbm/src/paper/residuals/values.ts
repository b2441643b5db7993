import { indicesWith, pick } from "@jumpcut/geometry/internal";
import { pointsInBox } from "../../options/point-lists.ts";
import type { Settings } from "../../options/settings.ts";
import type { Equation } from "../../problem/equation.ts";
import { bySide, INSIDE, sidesOf } from "../../problem/sides.ts";
import { type CellRows, WALL } from "../rows/rows.ts";
import { packRows } from "./written.ts";

/** The rows weight · (u − value), each for the side that its point is on. */
export function valueRows(
  { box, levelSet }: Equation,
  points: Float64Array,
  values: ArrayLike<number>,
  weight = 1,
): CellRows {
  const sides = sidesOf(levelSet, points);
  const count = sides.length;
  const owners = bySide((_, label) => indicesWith(sides, label));
  const [starts, columns] = [new Int32Array(count + 1), new Int32Array(count)];
  const targets = new Float64Array(count);
  for (let row = 0, inside = 0, outside = owners.inside.length; row < count; row++) {
    starts[row + 1] = row + 1;
    columns[row] = sides[row] === INSIDE ? inside++ : outside++;
    targets[row] = weight * values[row];
  }
  return {
    ...packRows([], box),
    points: bySide((side) => pick(points, owners[side])),
    starts,
    columns,
    coefficients: new Float64Array(count).fill(weight),
    targets,
    kinds: new Uint8Array(count).fill(WALL),
    sides,
    diagonals: new Float64Array(count).fill(1),
  };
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
