import { byAxis } from "../box.ts";
import { type Grid, latticeOf, nodeCount } from "../grids/grid.ts";
import { decodeText } from "../input/text.ts";
import { Words } from "./words.ts";

/** Reads SDFGen's text: three node counts, the origin, the spacing, and the values, x fastest. */
export function parseSdf(bytes: Uint8Array): Grid {
  const words = new Words(decodeText(bytes));
  const shape = byAxis(() => words.finite("a node count of SDFGen's format"));
  if (!shape.every((count) => Number.isInteger(count) && count >= 2)) {
    words.fail(`node counts must be whole numbers, 2 or more, but are ${shape.join(", ")}`);
  }
  const min = byAxis(() => words.finite("a coordinate of the origin"));
  const spacing = words.finite("the spacing");
  if (spacing <= 0) words.fail(`the spacing must be positive, but is ${spacing}`);
  const box = { min, max: byAxis((axis) => min[axis] + spacing * (shape[axis] - 1)) };

  const count = nodeCount({ shape });
  if (2 * count > words.remaining) {
    words.fail(`the file is truncated: its header promises ${count} values, more than it holds`);
  }
  const lattice = latticeOf(box, shape);
  const values = new Float64Array(count).map(() =>
    words.finite("a value that the header promises"),
  );
  if (words.next())
    words.fail(`the file holds more than the ${count} values that its header counts`);
  return { ...lattice, values };
}
