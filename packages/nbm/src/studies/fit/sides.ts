import { isMaterial, type Model } from "../../problem/model.ts";
import { regionsAt } from "../../problem/regions.ts";
import { byLabel, type Values } from "../../solution/view.ts";
import type { Data } from "./data.ts";

/** A function for each region that is a material. It holds also a little past the surface. */
export type Fields = readonly (Values | undefined)[];

/** In which material each observation is read. */
export interface Sides {
  readonly regions: Int32Array;
  /** Whether one that is near a jump of u takes the side that matches it better, wherever it lies. */
  readonly isLenient?: boolean;
}

/** The value at each point, in the region that is given for it. */
export function readIn(fields: Fields, regions: Int32Array, points: Float64Array): Float64Array {
  return byLabel(fields, points, regions, (field, at) => field(at));
}

/** An observation that a void has moved over stays in its earlier material. */
export function sidesOf(model: Model, { points, values }: Data, u: Fields, earlier: Sides): Sides {
  const own = regionsAt(model, points).map((region, i) =>
    isMaterial(model.regions[region]) ? region : earlier.regions[i],
  );
  if (!earlier.isLenient) return { regions: own };
  const missesIn = (regions: Int32Array): Float64Array =>
    readIn(u, regions, points).map((value, i) => Math.abs(value - values[i]));
  const [regions, least] = [own.slice(), missesIn(own)];
  for (const {
    between: [a, b],
    value,
    resistance,
  } of model.contacts) {
    if (value.constant === 0 && resistance.constant === 0) continue;
    const across = own.map((region) => (region === a || region === b ? a + b - region : region));
    for (const [i, miss] of missesIn(across).entries())
      if (miss < least[i]) [regions[i], least[i]] = [across[i], miss];
  }
  return { regions, isLenient: true };
}
