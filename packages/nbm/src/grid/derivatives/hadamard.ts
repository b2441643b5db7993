import { longestSide } from "@jumpcut/geometry/internal";
import { subtract } from "../../problem/manufactured.ts";
import { dotAt } from "../../problem/projection.ts";
import { dot } from "../lists.ts";
import { densitiesOf, rangesOver, slopesOf } from "./integrands.ts";
import type { SurfaceTerms } from "./surface-terms.ts";
import { zoneOf } from "./tally.ts";
import { netSource } from "./volumes.ts";

/** As a share of the domain. */
const GAP_STEP = 1e-8;

/** What the volumes' terms gain for each unit of volume that the inner side takes from the outer. */
export function tradesOf(terms: SurfaceTerms, index: number): Float64Array {
  const [inner, outer] = terms.sides.map((_, side) => volumeTerms(terms, index, side));
  return outer ? subtract(inner, outer) : inner;
}

/**
 * The jump of Eshelby's tensor, times the normal, from the very terms that are traded. Where u is held
 * or continuous, the law says how its jump varies along the surface, far better than the elements do.
 */
export function tractionsOf(terms: SurfaceTerms, index: number): Float64Array {
  const { base, duals } = terms.tally;
  const { normals } = terms.at;
  const { resistance, jump } = terms.law;
  const { ofFlux, isCounted, sides: z } = terms.weights[index];
  const u = terms.sides.map((side) => side.u);
  const trades = tradesOf(terms, index);
  const own = isCounted.includes(1)
    ? slopesOf(duals[index], base, terms.sides[0].medium, u[0]).values
    : undefined;
  const stated = gapSlopes(terms);
  const tractions = new Float64Array(normals.length);
  const [ofU, along] = [new Float64Array(3), new Float64Array(3)];
  for (let i = 0; i < trades.length; i++) {
    const mu = terms.sides[0].mu[i];
    const isLawless = terms.isLawless(i);
    const flux = isLawless ? mu * dotAt(u[0].gradients, normals, i) : terms.fluxes[i];
    const dual = isLawless
      ? mu * dotAt(z[0].gradients, normals, i)
      : ofFlux[i] / (resistance[i] + terms.rho[i]);
    const counted = isLawless ? 0 : isCounted[i] * (own?.[i] ?? 0);
    const loose = 1 / (1 + terms.rho[i] / resistance[i]) || 0;
    for (let axis = 0, at = 3 * i; axis < 3; axis++, at++) {
      const [inner, outer] = [u[0].gradients[at], u[1]?.gradients[at] ?? 0];
      const [ofZ, beyond] = [z[0].gradients[at], z[1]?.gradients[at] ?? 0];
      ofU[axis] = dual * (inner - outer) + counted * inner;
      along[axis] =
        loose * (dual * (inner - outer) + flux * (ofZ - beyond)) -
        (1 - loose) * dual * stated[at] +
        counted * inner -
        jump[i] * beyond;
    }
    const normal = normals.subarray(3 * i, 3 * i + 3);
    const across = trades[i] + dot(ofU, normal) - dot(along, normal);
    for (let axis = 0; axis < 3; axis++)
      tractions[3 * i + axis] = along[axis] + across * normal[axis];
  }
  return tractions;
}

/** The gradient of the law's gap. */
function gapSlopes(terms: SurfaceTerms): Float64Array {
  const { feet, normals } = terms.at;
  const { gap } = terms.law;
  const slopes = new Float64Array(feet.length);
  if (gap.every((own) => own === gap[0]) || !terms.rho.some(Boolean)) return slopes;
  const { box, dimension } = terms.tally.base.model;
  const step = GAP_STEP * longestSide(box);
  for (let axis = 0; axis < dimension; axis++) {
    const points = feet.map((x, at) => (at % 3 === axis ? x + step : x));
    const ahead = terms.lawIn(terms.tally.base, points, normals, terms.sides[0].u.values).gap;
    for (let i = 0; i < gap.length; i++) slopes[3 * i + axis] = (ahead[i] - gap[i]) / step;
  }
  return slopes;
}

/** One side's. The product of the normal slopes cancels with the move of the flux's own term. */
function volumeTerms(terms: SurfaceTerms, index: number, side: number): Float64Array {
  const { base, duals } = terms.tally;
  const { normals, feet } = terms.at;
  const { medium, sites, u, mu } = terms.sides[side];
  const [dual, z] = [duals[index], terms.weights[index].sides[side]];
  const own = rangesOver(dual, base, medium) ? densitiesOf(dual, base, medium, u) : undefined;
  return netSource(zoneOf(base, medium), { points: feet, u: u.values }).map((source, i) => {
    const normal = dotAt(u.gradients, normals, i) * dotAt(z.gradients, normals, i);
    const energy = mu[i] * (dotAt(u.gradients, z.gradients, i) - normal);
    const level = (dual.levelling?.[sites.elements[i]] ?? 0) * u.values[i];
    return source * z.values[i] - energy + (own?.[i] ?? 0) - level;
  });
}
