import type { Mesh } from "../mesh/mesh.ts";

/** A cut cell costs about as much as this many whole ones. */
export const CUT_COST = 5;
/** A cell is halved at most so many times in one stage. */
const MOST_HALVINGS = 3;

/** A stage is to cost at most this many times the last, however far the tolerance is. */
const MOST_GROWTH = 3.5;
/** Beyond this factor the indicators no longer foretell the errors. */
const MOST_FACTOR = 12;

/** Cells that are nearly as worthy as the last one taken are taken too, so that rounding splits no row. */
const TIED = 0.01;

export interface Marks {
  readonly cells: Int32Array;
  /** How many times to halve each. */
  readonly halvings: Uint8Array;
}

/** The cheapest refinement that should lower the sum of the indicators by a factor, or an equal step towards it. */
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
  const [total, cost] = [errors, costs].map((list) => list.reduce((sum, each) => sum + each));
  const outlookAt = (threshold: number): { fall: number; growth: number } => {
    let left = 0;
    let spent = 0;
    for (let i = 0; i < errors.length; i++) {
      const halvings = halvingsAt(i, threshold);
      left += errors[i] / (1 << (2 * halvings));
      // Half of a cut cell's children are cut.
      const each = costs[i] > 1 ? 0.6 * children : children;
      spent += costs[i] * (halvings === 0 ? 1 : each ** halvings);
    }
    return { fall: total / left, growth: spent / cost };
  };
  const highest = worth.reduce((most, each) => Math.max(most, each), -Infinity);
  const thresholdFor = (
    isEnough: (outlook: { fall: number; growth: number }) => boolean,
  ): number => {
    let [low, high] = [highest - 8, highest];
    for (let round = 0; round < 12; round++) {
      const middle = (low + high) / 2;
      if (isEnough(outlookAt(middle))) low = middle;
      else high = middle;
    }
    return low;
  };
  const reach = outlookAt(
    thresholdFor(({ fall, growth }) => fall >= MOST_FACTOR || growth >= MOST_GROWTH),
  ).fall;
  const steps = Math.ceil(Math.log(factor) / Math.log(Math.max(reach, 1.5)));
  const threshold = thresholdFor(({ fall }) => fall >= factor ** (1 / steps)) - TIED;
  const halvings = Uint8Array.from(cells, (_, i) => (total > 0 ? halvingsAt(i, threshold) : 1));
  return { cells: Int32Array.from(cells), halvings };
}
