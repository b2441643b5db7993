import type { Field } from "@jumpcut/geometry";
import { rowTimes } from "../paper/rows/lists.ts";
import type { CellRows } from "../paper/rows/rows.ts";
import { type BySide, SIDES } from "../problem/sides.ts";

/** The residual of a pair of known functions in each row. */
export function exactResiduals(rows: CellRows, u: BySide<Field>): Float64Array {
  const values = SIDES.flatMap((side) => [...u[side].values(rows.points[side])]);
  const derivatives = SIDES.flatMap((side) => {
    const { points, normals } = rows.derivatives[side];
    const terms = u[side].gradients(points).map((slope, at) => slope * normals[at]);
    return Array.from(
      { length: points.length / 3 },
      (_, i) => terms[3 * i] + terms[3 * i + 1] + terms[3 * i + 2],
    );
  });
  const columns = Float64Array.from([...values, ...derivatives]);
  return rows.targets.map((target, row) => rowTimes(rows, row, columns) - target);
}
