import type { Integrand, Zone } from "../../problem/model.ts";
import { slopeAt, TERMS, valueAt } from "../functions/polynomials.ts";
import { shapesAt, slopesAt } from "../functions/trilinear.ts";
import type { Solved } from "../solver/solved.ts";
import type { Adjoint } from "./measurement.ts";

/** Points within the elements of one medium. */
export interface Sites {
  readonly medium: number;
  readonly elements: ArrayLike<number>;
  /** In the coordinates of each element's cell. */
  readonly local: Float64Array;
}

const ROW = 8;

/** What an integrand takes at each site: x, y, z, u, ux, uy, uz and μ. */
export function rowsAt(
  { grid: { mesh }, terms }: Solved,
  { medium, elements, local }: Sites,
  withGradient: boolean,
): Float64Array {
  const { tree } = mesh.cover;
  const rows = new Float64Array(ROW * elements.length);
  const [points, u] = [new Float64Array(local.length), new Float64Array(elements.length)];
  for (let i = 0; i < elements.length; i++) {
    const cell = mesh.cells[elements[i]];
    const at = TERMS * elements[i];
    const x = local[3 * i];
    const y = local[3 * i + 1];
    const z = local[3 * i + 2];
    rows[ROW * i + 3] = u[i] = valueAt(terms, at, x, y, z);
    for (let axis = 0; axis < 3; axis++) {
      rows[ROW * i + axis] = points[3 * i + axis] = tree.coordinate(
        cell,
        axis,
        local[3 * i + axis],
      );
      if (!withGradient) continue;
      const inverse = tree.levels.inverses[3 * tree.level.data[cell] + axis];
      rows[ROW * i + 4 + axis] = inverse * slopeAt(terms, at, axis, x, y, z);
    }
  }
  const mu = (mesh.geometry.media[medium].zone as Zone).mu.values({ points, u });
  for (let i = 0; i < mu.length; i++) rows[ROW * i + 7] = mu[i];
  return rows;
}

export function valuesAt(solved: Solved, integrand: Integrand, sites: Sites): Float64Array {
  return integrand.values(rowsAt(solved, sites, integrand.usesGradient));
}

const [SHAPES, SLOPES] = [new Float64Array(8), new Float64Array(8)];

/** Adds the derivative of a weighted sum of an integrand over some sites. */
export function addDerivative(
  solved: Solved,
  integrand: Integrand,
  sites: Sites,
  weights: ArrayLike<number>,
  factor: number,
  { load }: Adjoint,
): void {
  const { mesh, nodes } = solved.grid;
  const { level, levels } = mesh.cover.tree;
  const { elements, local } = sites;
  const partials = integrand.partials(rowsAt(solved, sites, integrand.usesGradient));
  for (let i = 0; i < elements.length; i++) {
    const at = 3 * level.data[mesh.cells[elements[i]]];
    const x = local[3 * i];
    const y = local[3 * i + 1];
    const z = local[3 * i + 2];
    const a = partials[ROW * i + 4] * levels.inverses[at];
    const b = partials[ROW * i + 5] * levels.inverses[at + 1];
    const c = partials[ROW * i + 6] * levels.inverses[at + 2];
    shapesAt(x, y, z, SHAPES);
    slopesAt(x, y, z, a, b, c, SLOPES);
    for (let corner = 0; corner < 8; corner++) {
      const slope = partials[ROW * i + 3] * SHAPES[corner] + SLOPES[corner];
      // |∇u| has no derivative where ∇u is 0.
      if (Number.isFinite(slope))
        load[nodes.corners[8 * elements[i] + corner]] += factor * weights[i] * slope;
    }
  }
}

/** The integrand u. */
export const U: Integrand = {
  usesGradient: false,
  values: (rows) => new Float64Array(rows.length / ROW).map((_, i) => rows[ROW * i + 3]),
  partials: (rows) => rows.map((_, at) => Number(at % ROW === 3)),
};
