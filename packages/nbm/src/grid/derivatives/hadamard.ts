import { longestSide } from "@jumpcut/geometry/internal";
import { subtract } from "../../problem/manufactured.ts";
import { dotAt } from "../../problem/projection.ts";
import { dot } from "../lists.ts";
import { densitiesOf, rangesOver, slopesOf } from "./integrands.ts";
import type { Skin } from "./skin.ts";
import { zoneOf } from "./tally.ts";
import { netSource } from "./volumes.ts";

/** As a share of the domain. */
const GAP_STEP = 1e-8;

/** What the volumes' terms gain for each unit of volume that the inner side takes from the outer. */
export function tradesOf(skin: Skin, index: number): Float64Array {
  const [inner, outer] = skin.sides.map((_, side) => volumeTerms(skin, index, side));
  return outer ? subtract(inner, outer) : inner;
}

/**
 * The jump of Eshelby's tensor, times the normal, from the very terms that are traded. Where u is held
 * or continuous, the law says how its jump varies along the surface, far better than the elements do.
 */
export function tractionsOf(skin: Skin, index: number): Float64Array {
  const { base, duals } = skin.tally;
  const { normals } = skin.at;
  const { resistance, jump } = skin.law;
  const { ofFlux, isCounted, sides: z } = skin.weights[index];
  const u = skin.sides.map((side) => side.u);
  const trades = tradesOf(skin, index);
  const own = isCounted.includes(1)
    ? slopesOf(duals[index], base, skin.sides[0].medium, u[0]).values
    : undefined;
  const stated = gapSlopes(skin);
  const tractions = new Float64Array(normals.length);
  const [ofU, along] = [new Float64Array(3), new Float64Array(3)];
  for (let i = 0; i < trades.length; i++) {
    const mu = skin.sides[0].mu[i];
    const isLawless = skin.isLawless(i);
    const flux = isLawless ? mu * dotAt(u[0].gradients, normals, i) : skin.fluxes[i];
    const dual = isLawless
      ? mu * dotAt(z[0].gradients, normals, i)
      : ofFlux[i] / (resistance[i] + skin.rho[i]);
    const counted = isLawless ? 0 : isCounted[i] * (own?.[i] ?? 0);
    const loose = 1 / (1 + skin.rho[i] / resistance[i]) || 0;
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
function gapSlopes(skin: Skin): Float64Array {
  const { feet, normals } = skin.at;
  const { gap } = skin.law;
  const slopes = new Float64Array(feet.length);
  if (gap.every((own) => own === gap[0]) || !skin.rho.some(Boolean)) return slopes;
  const { box, dimension } = skin.tally.base.model;
  const step = GAP_STEP * longestSide(box);
  for (let axis = 0; axis < dimension; axis++) {
    const points = feet.map((x, at) => (at % 3 === axis ? x + step : x));
    const ahead = skin.lawIn(skin.tally.base, points, normals, skin.sides[0].u.values).gap;
    for (let i = 0; i < gap.length; i++) slopes[3 * i + axis] = (ahead[i] - gap[i]) / step;
  }
  return slopes;
}

/** One side's. The product of the normal slopes cancels with the move of the flux's own term. */
function volumeTerms(skin: Skin, index: number, side: number): Float64Array {
  const { base, duals } = skin.tally;
  const { normals, feet } = skin.at;
  const { medium, sites, u, mu } = skin.sides[side];
  const [dual, z] = [duals[index], skin.weights[index].sides[side]];
  const own = rangesOver(dual, base, medium) ? densitiesOf(dual, base, medium, u) : undefined;
  return netSource(zoneOf(base, medium), { points: feet, u: u.values }).map((source, i) => {
    const normal = dotAt(u.gradients, normals, i) * dotAt(z.gradients, normals, i);
    const energy = mu[i] * (dotAt(u.gradients, z.gradients, i) - normal);
    const level = (dual.levelling?.[sites.elements[i]] ?? 0) * u.values[i];
    return source * z.values[i] - energy + (own?.[i] ?? 0) - level;
  });
}
