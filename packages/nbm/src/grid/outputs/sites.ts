import type { Vec3 } from "@jumpcut/geometry";
import type { Integrand, Zone } from "../../problem/model.ts";
import { scatter } from "../functions/space.ts";
import type { Sites } from "../mesh/sites.ts";
import type { Solved } from "../solver/solved.ts";
import type { Adjoint } from "./measurement.ts";

const JET = new Float64Array(4);
const ROW = 8;

/** What an integrand takes at each site: x, y, z, u, ux, uy, uz and μ. */
export function rowsAt(
  { grid: { mesh }, polynomials }: Solved,
  { medium, elements, local }: Sites,
  withGradient: boolean,
): Float64Array {
  const { tree } = mesh.cover;
  const rows = new Float64Array(ROW * elements.length);
  const [points, u] = [new Float64Array(local.length), new Float64Array(elements.length)];
  for (let i = 0; i < elements.length; i++) {
    const cell = mesh.cells[elements[i]];
    if (withGradient) polynomials.jetAt(elements[i], local, 3 * i, JET);
    else
      JET[3] = polynomials.valueAt(elements[i], local[3 * i], local[3 * i + 1], local[3 * i + 2]);
    rows[ROW * i + 3] = u[i] = JET[3];
    for (let axis = 0; axis < 3; axis++) {
      rows[ROW * i + axis] = points[3 * i + axis] = tree.coordinate(
        cell,
        axis,
        local[3 * i + axis],
      );
      if (!withGradient) continue;
      const inverse = tree.levels.inverses[3 * tree.level.data[cell] + axis];
      rows[ROW * i + 4 + axis] = inverse * JET[axis];
    }
  }
  const mu = (mesh.geometry.media[medium].zone as Zone).mu.values({ points, u });
  for (let i = 0; i < mu.length; i++) rows[ROW * i + 7] = mu[i];
  return rows;
}

export function valuesAt(solved: Solved, integrand: Integrand, sites: Sites): Float64Array {
  return integrand.values(rowsAt(solved, sites, integrand.usesGradient));
}

/** Adds the derivative of a weighted sum of an integrand over some sites. */
export function addDerivative(
  solved: Solved,
  integrand: Integrand,
  sites: Sites,
  weights: ArrayLike<number>,
  factor: number,
  { load }: Adjoint,
): void {
  const { mesh, basis } = solved.grid;
  const { level, levels } = mesh.cover.tree;
  const { elements, local } = sites;
  const partials = integrand.partials(rowsAt(solved, sites, integrand.usesGradient));
  for (let i = 0; i < elements.length; i++) {
    if (i === 0 || elements[i] !== elements[i - 1]) basis.loads.start("sum");
    const at = 3 * level.data[mesh.cells[elements[i]]];
    const value = partials[ROW * i + 3];
    const a = partials[ROW * i + 4] * levels.inverses[at];
    const b = partials[ROW * i + 5] * levels.inverses[at + 1];
    const c = partials[ROW * i + 6] * levels.inverses[at + 2];
    // |∇u| has no derivative where ∇u is 0.
    if (Number.isFinite(value + a + b + c))
      basis.loads.add(local, 3 * i, value, a, b, c, factor * weights[i]);
    if (i + 1 === elements.length || elements[i + 1] !== elements[i])
      scatter(solved.grid, elements[i], basis.loads.finish(), 0, load);
  }
}

/** Adds the derivative of the mean of an integrand over some points, on any grid. */
export function addDerivativeAt(
  solved: Solved,
  integrand: Integrand,
  points: readonly { readonly medium: number; readonly at: Vec3 }[],
  adjoint: Adjoint,
): void {
  const { atlas, grid } = solved;
  for (const { medium, at } of points) {
    const own = atlas.locate(...at, medium);
    const element = own < 0 ? atlas.locate(...at, -1) : own;
    if (element < 0) continue;
    const sites = {
      medium: grid.mesh.media[element],
      elements: [element],
      local: atlas.local.slice(),
    };
    addDerivative(solved, integrand, sites, [1], 1 / points.length, adjoint);
  }
}

/** The integrand u. */
export const U: Integrand = {
  usesGradient: false,
  values: (rows) => new Float64Array(rows.length / ROW).map((_, i) => rows[ROW * i + 3]),
  partials: (rows) => rows.map((_, at) => Number(at % ROW === 3)),
};
