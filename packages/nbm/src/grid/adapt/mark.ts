import type { Mesh } from "../mesh/mesh.ts";

/** A cut cell costs about as much as this many whole ones. */
export const CUT_COST = 5;
/** A cell is halved at most so many times in one stage. */
const MOST_HALVINGS = 3;

export interface Marks {
  readonly cells: Int32Array;
  /** How many times to halve each. */
  readonly halvings: Uint8Array;
  /** By how many times the cost of a stage will grow. */
  readonly growth: number;
}

/** The cheapest refinement that should lower the sum of the indicators by a factor. */
export function mark(mesh: Mesh, indicators: Float64Array, factor: number): Marks {
  const cells: number[] = [];
  const [errors, costs]: number[][] = [[], []];
  for (let element = 0; element < mesh.count; element++) {
    if (cells.at(-1) !== mesh.cells[element]) {
      cells.push(mesh.cells[element]);
      errors.push(0);
      costs.push(mesh.shapeAt[element] === 0 ? 1 : CUT_COST);
    }
    errors[errors.length - 1] += indicators[element];
  }
  // Halving takes a cell's error to a quarter, and shares that among its children.
  const children = 2 ** mesh.geometry.model.dimension;
  const worth = errors.map((error, i) => Math.log(error / costs[i]) / Math.log(4 * children));
  const halvingsAt = (i: number, threshold: number): number =>
    Math.min(Math.max(Math.ceil(worth[i] - threshold), 0), MOST_HALVINGS);
  const total = errors.reduce((sum, error) => sum + error, 0);
  let high = worth.reduce((most, each) => Math.max(most, each), -Infinity);
  let low = high - 8;
  for (let round = 0; round < 16; round++) {
    const middle = (low + high) / 2;
    let left = 0;
    for (let i = 0; i < errors.length; i++) left += errors[i] / (1 << (2 * halvingsAt(i, middle)));
    if (left * factor <= total) low = middle;
    else high = middle;
  }
  const halvings = Uint8Array.from(cells, (_, i) => (total > 0 ? halvingsAt(i, low) : 1));
  const costAfter = costs.reduce(
    (sum, cost, i) => sum + cost * (cost > 1 ? children / 2 + 1 : children) ** halvings[i],
    0,
  );
  return {
    cells: Int32Array.from(cells),
    halvings,
    growth: costAfter / costs.reduce((a, b) => a + b),
  };
}
