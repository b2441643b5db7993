import type { Vec3 } from "@jumpcut/geometry";
import type { Integrand, Zone } from "../../problem/model.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { mediumAt } from "../functions/probes.ts";
import { addLoad } from "../functions/space.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Sites } from "../mesh/sites.ts";
import type { Solved } from "../solver/solved.ts";
import type { Adjoint, Place } from "./measurement.ts";

const JET = new Float64Array(4);
/** How many numbers an integrand takes at each point. */
export const ROW = 8;

/** A function at some points. */
export interface Jets {
  readonly points: Float64Array;
  readonly values: Float64Array;
  readonly gradients: Float64Array;
}

export function jetsAt(
  { cells, cover: { tree } }: Mesh,
  polynomials: Polynomials,
  { elements, local }: Sites,
  withGradient = true,
): Jets {
  const [points, gradients] = [new Float64Array(local.length), new Float64Array(local.length)];
  const values = new Float64Array(elements.length);
  for (let i = 0; i < elements.length; i++) {
    const cell = cells[elements[i]];
    if (withGradient) polynomials.jetAt(elements[i], local, 3 * i, JET);
    else
      JET[3] = polynomials.valueAt(elements[i], local[3 * i], local[3 * i + 1], local[3 * i + 2]);
    values[i] = JET[3];
    for (let axis = 0; axis < 3; axis++) {
      points[3 * i + axis] = tree.coordinate(cell, axis, local[3 * i + axis]);
      if (withGradient)
        gradients[3 * i + axis] =
          tree.levels.inverses[3 * tree.level.data[cell] + axis] * JET[axis];
    }
  }
  return { points, values, gradients };
}

/** What an integrand takes at each point: x, y, z, u, ux, uy, uz and μ. */
export function rowsOf(zone: Zone, { points, values, gradients }: Jets): Float64Array {
  const rows = new Float64Array(ROW * values.length);
  const mu = zone.mu.values({ points, u: values });
  for (let i = 0; i < values.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      rows[ROW * i + axis] = points[3 * i + axis];
      rows[ROW * i + 4 + axis] = gradients[3 * i + axis];
    }
    rows[ROW * i + 3] = values[i];
    rows[ROW * i + 7] = mu[i];
  }
  return rows;
}

const zoneAt = ({ geometry }: Mesh, { medium }: Sites): Zone => geometry.media[medium].zone as Zone;

export function valuesAt(
  { grid: { mesh }, polynomials }: Solved,
  integrand: Integrand,
  sites: Sites,
): Float64Array {
  const u = jetsAt(mesh, polynomials, sites, integrand.usesGradient);
  return integrand.values(rowsOf(zoneAt(mesh, sites), u));
}

/** Adds the derivative of a weighted sum of an integrand over some sites. */
export function addDerivative(
  solved: Solved,
  integrand: Integrand,
  sites: Sites,
  weights: ArrayLike<number>,
  factor: number,
  adjoint: Adjoint,
): void {
  const { mesh, basis } = solved.grid;
  const { level, levels } = mesh.cover.tree;
  const { elements, local } = sites;
  const [zone, u] = [
    zoneAt(mesh, sites),
    jetsAt(mesh, solved.polynomials, sites, integrand.usesGradient),
  ];
  const partials = integrand.partials(rowsOf(zone, u));
  const slopes = zone.mu.slopes?.({ points: u.points, u: u.values });
  for (let i = 0; i < elements.length; i++) {
    if (i === 0 || elements[i] !== elements[i - 1]) basis.loads.start("sum");
    const at = 3 * level.data[mesh.cells[elements[i]]];
    const value = partials[ROW * i + 3] + (slopes ? slopes[i] * partials[ROW * i + 7] : 0);
    const a = partials[ROW * i + 4] * levels.inverses[at];
    const b = partials[ROW * i + 5] * levels.inverses[at + 1];
    const c = partials[ROW * i + 6] * levels.inverses[at + 2];
    // |∇u| has no derivative where ∇u is 0.
    if (Number.isFinite(value + a + b + c))
      basis.loads.add(local, 3 * i, value, a, b, c, factor * weights[i]);
    if (i + 1 === elements.length || elements[i + 1] !== elements[i])
      addLoad(solved.grid, elements[i], basis.loads.finish(), 0, adjoint);
  }
}

/** Adds the derivative of the mean of an integrand over some points, on any grid. */
export function addDerivativeAt(
  solved: Solved,
  integrand: Integrand,
  places: readonly Place[],
  adjoint: Adjoint,
): void {
  for (const place of places) {
    const sites = siteAt(solved, place);
    if (sites) addDerivative(solved, integrand, sites, [1], 1 / places.length, adjoint);
  }
}

/** It is 0 where a grid has no material. */
export function valueAt(solved: Solved, integrand: Integrand, place: Place): number {
  const sites = siteAt(solved, place);
  return sites ? valuesAt(solved, integrand, sites)[0] : 0;
}

/** The site of a point of the domain, in whichever material is there. */
export function siteOfPoint(solved: Solved, at: Vec3): Sites | undefined {
  return siteAt(solved, { medium: mediumAt(solved.grid.mesh.geometry, at), at });
}

export function siteAt({ atlas, grid }: Solved, { medium, at }: Place): Sites | undefined {
  const element = atlas.locate(...at, medium);
  if (element < 0) return undefined;
  return { medium: grid.mesh.media[element], elements: [element], local: atlas.local.slice() };
}

/** The integrand u. */
export const U: Integrand = {
  usesGradient: false,
  values: (rows) => new Float64Array(rows.length / ROW).map((_, i) => rows[ROW * i + 3]),
  partials: (rows) => rows.map((_, at) => Number(at % ROW === 3)),
};
