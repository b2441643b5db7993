import { type Field, pick } from "@jumpcut/geometry/internal";
import type { GridSolution } from "../grid/answer.ts";
import { gridFields, polynomialsIn } from "../grid/fields.ts";
import { nonlinearityOf } from "../problem/model.ts";
import type { ErrorNorms } from "../solution/norms.ts";
import { type SideModel, sizeOf } from "../training/models/pair.ts";
import { fieldsOf, sumOfFields } from "./fields.ts";
import type { Layout } from "./layout.ts";
import { refusalOf, UNANCHORED } from "./obstacles.ts";
import type { Parts } from "./parts.ts";
import { byMaterial } from "./places.ts";
import { residualModel } from "./residual.ts";
import { solveOnTwoGrids, type TwoGridOptions } from "./two-grids.ts";

/** What to add to some networks, with the error that is then left. */
export interface Correction extends ErrorNorms {
  readonly solution: GridSolution;
  /** Its own root mean square. */
  readonly change: number;
  readonly warnings: readonly string[];
}

export interface CorrectionOptions extends Omit<TwoGridOptions, "cells"> {
  /** How many the networks were fitted at. */
  readonly points: number;
}

/** The size of the correction's grid. Small fits get a small one. */
const CELLS = { most: { 2: 16_000, 3: 25_000 }, perParameter: 20, perPoint: 6 };
/** Residuals are rough, so two grids differ partly by chance, which extrapolating does not remove. */
const CAUTION = 2;
/** As a share of u: what rounding may hide. */
const FLOOR = 1e-10;
/**
 * The residuals are differences, whose own error both grids share. It is a sixth of that in training,
 * which may be all that is corrected. So a share of the change counts, up to a share of u.
 */
const TRUNCATION = { ofChange: 0.1, most: 3e-8 };

/** Solves for the networks' error on the grid, whose own estimate is then that of the sum. */
export async function correct(
  layout: Layout,
  models: readonly SideModel[],
  { points, ...options }: CorrectionOptions,
): Promise<Correction> {
  const { parts } = layout;
  const { isCoarse } = options;
  const { networks, fields } = fieldsOf(parts, models, options.threads);
  const count = Math.min(
    CELLS.most[parts.dimension],
    CELLS.perParameter * sizeOf(models),
    CELLS.perPoint * points,
  );
  const residual = residualModel(layout, networks, fields, isCoarse);
  const { solution, error, warnings } = await solveOnTwoGrids(residual, {
    ...options,
    cells: count,
  });
  if (warnings.some(({ about }) => about === "level")) throw refusalOf(UNANCHORED);

  const { regions, cells } = gridFields(parts, solution);
  const sums = fields.map((own, part) => own && sumOfFields(own, regions[part]));
  const [size, change] = rootMeanSquares(parts, cells(), [sums, regions]);
  // The tangent is off by the square of the change, and with μ(u) frozen by the change itself.
  const nonlinearity = nonlinearityOf(parts);
  const ofTangent = nonlinearity.mu ? 1 : nonlinearity.any ? Math.min(change / size || 0, 1) : 0;
  // What two grids both pass over does not show in their difference.
  const doubt = change * (isCoarse ? CAUTION : ofTangent);
  const truncation = Math.min(TRUNCATION.ofChange * change, TRUNCATION.most * size);
  const rmse = Math.max(CAUTION * error.rmse, truncation) + doubt + FLOOR * size;
  return {
    solution,
    change,
    rmse,
    max: error.max * (rmse / error.rmse) || rmse,
    relativeL2: rmse / (size || rmse || 1),
    warnings: warnings.map(({ text }) => text),
  };
}

/** The same estimate for networks that are to stay as they are: their error is the whole change. */
export function withheld(correction: Correction): Correction {
  const { solution, rmse, max, relativeL2, change } = correction;
  const { terms, errors } = solution;
  const polynomials = polynomialsIn(solution);
  const own = errors.map((_, element) => -polynomials.valueAt(element, 0.5, 0.5, 0.5));
  return {
    ...correction,
    solution: { ...solution, terms: terms.map(() => 0), errors: own },
    rmse: rmse + change,
    max: own.reduce((most, error) => Math.max(most, Math.abs(error)), max),
    relativeL2: relativeL2 * (1 + change / rmse) || 0,
  };
}

const MOST_CELLS = 20_000;

/** Over the materials, from the centres of some of a grid's cells. */
export function rootMeanSquares(
  parts: Parts,
  cells: Float64Array,
  functions: readonly (readonly (Pick<Field, "values"> | undefined)[])[],
): number[] {
  const count = Math.min(cells.length / 6, MOST_CELLS);
  const [centres, volumes] = [new Float64Array(3 * count), new Float64Array(count).fill(1)];
  for (let i = 0; i < count; i++) {
    const at = 6 * Math.floor((i * cells.length) / 6 / count);
    for (let axis = 0; axis < parts.dimension; axis++) {
      const low = cells[at + axis];
      const high = Math.min(cells[at + 3 + axis], parts.box.max[axis]);
      centres[3 * i + axis] = (low + high) / 2;
      volumes[i] *= (high - low) * (parts.axisymmetric && axis === 0 ? low + high : 1);
    }
  }
  const groups = byMaterial(parts, centres);
  return functions.map((fields) => {
    let [squares, total] = [0, 0];
    for (const [part, own] of groups) {
      fields[part]?.values(pick(centres, own)).forEach((value, i) => {
        squares += volumes[own[i]] * value ** 2;
        total += volumes[own[i]];
      });
    }
    return Math.sqrt(squares / total) || 0;
  });
}
