import { type Field, formatPoint, InputError, pointAt } from "@jumpcut/geometry/internal";
import { isMaterial, type Model } from "../problem/model.ts";
import type { GridSolution } from "./answer.ts";
import { mediaOf } from "./cutting/media.ts";
import { Atlas } from "./functions/atlas.ts";
import type { Order } from "./functions/basis.ts";
import { Polynomials, WIDTHS } from "./functions/polynomials.ts";
import { mediaAt } from "./functions/probes.ts";

/** A grid solution as functions of space, for each region that is a material. */
export interface GridFields {
  readonly regions: readonly (Field | undefined)[];
  /** The computed solution minus the true one, as far as that is known. */
  readonly errors: readonly (((points: Float64Array) => Float64Array) | undefined)[];
  /** Six numbers for each cell: its lower corner and its upper one. */
  cells(): Float64Array;
}

export function orderOf({ terms, errors }: GridSolution): Order {
  return terms.length === WIDTHS[1] * errors.length ? 1 : 3;
}

export function polynomialsIn(solution: GridSolution): Polynomials {
  return new Polynomials(WIDTHS[orderOf(solution)], solution.terms);
}

export function gridFields(model: Model, solution: GridSolution): GridFields {
  const { atlas: data, errors } = solution;
  const polynomials = polynomialsIn(solution);
  const jet = new Float64Array(4);
  const atlas = new Atlas(data);
  const { media } = mediaOf(model);
  const { local, levels } = atlas;

  /** Fills `width` numbers for each point, from the element of a region that is there or nearest. */
  const reader =
    (region: number, width: number, read: (element: number, axis: number) => number) =>
    (points: Float64Array): Float64Array => {
      const own = mediaAt(media, region, points);
      const values = new Float64Array(width * own.length);
      for (let i = 0; i < own.length; i++) {
        const [x, y, z] = [points[3 * i], points[3 * i + 1], points[3 * i + 2]];
        const element = atlas.locate(x, y, z, own[i]);
        if (element < 0)
          throw new InputError(`the grid has no material near ${formatPoint(pointAt(points, i))}`);
        for (let axis = 0; axis < width; axis++) values[width * i + axis] = read(element, axis);
      }
      return values;
    };
  const value = (element: number): number =>
    polynomials.valueAt(element, local[0], local[1], local[2]);
  const slope = (element: number, axis: number): number => {
    if (axis === 0) polynomials.jetAt(element, local, 0, jet);
    return levels.inverses[3 * atlas.level + axis] * jet[axis];
  };
  const byMaterial = <T>(make: (region: number) => T): (T | undefined)[] =>
    model.regions.map((region, index) => (isMaterial(region) ? make(index) : undefined));
  return {
    regions: byMaterial((region) => ({
      values: reader(region, 1, value),
      gradients: reader(region, 3, slope),
    })),
    errors: byMaterial((region) => reader(region, 1, (element) => errors[element])),
    cells: () => atlas.boxes(),
  };
}
