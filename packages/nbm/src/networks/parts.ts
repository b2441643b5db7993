import { allOf } from "@jumpcut/geometry/internal";
import { contactBetween } from "../grid/form/laws.ts";
import {
  type Condition,
  type Contact,
  constantDatum,
  isMaterial,
  type Model,
  type Region,
  type Zone,
} from "../problem/model.ts";

/**
 * A model in which every material has one zone, and so smooth data. Each gets a network. Every two
 * of them have a contact.
 */
export interface Parts extends Model {
  /** For each region, the one of the stated model that it is a part of. */
  readonly origins: readonly number[];
}

export function partsOf(model: Model): Parts {
  const split = model.regions.map(zonesApart);
  const regions = split.flat();
  const origins = split.flatMap((own, origin) => own.map(() => origin));
  const materials = [...regions.keys()].filter((part) => isMaterial(regions[part]));
  const contactOf = (a: number, b: number): Contact => {
    const [first, second] = [origins[a], origins[b]];
    const stated = contactBetween(model, first, second);
    const zero = constantDatum("contacts", 0);
    const perfect = { key: "contacts", value: zero, resistance: zero, flux: zero };
    return {
      ...(stated ?? perfect),
      between: stated?.between[0] === second ? [b, a] : [a, b],
      isImplied: !stated || stated.isImplied || split[first].length + split[second].length > 2,
    };
  };
  return {
    ...model,
    regions,
    origins,
    contacts: materials.flatMap((b) => materials.filter((a) => a < b).map((a) => contactOf(a, b))),
    outputs: [],
  };
}

/** The last zone takes the whole body, and the others cover it. */
function zonesApart(region: Region): Region[] {
  if (!isMaterial(region)) return [region];
  return region.zones.toReversed().map((zone, i) => ({
    ...region,
    body: i === 0 ? region.body : allOf([region.body, zone.condition]),
    zones: [{ ...zone, condition: true }],
  }));
}

/** A void has none. */
export function zoneOf({ regions }: Parts, part: number): Zone | undefined {
  const region = regions[part];
  return isMaterial(region) ? region.zones[0] : undefined;
}

/** Whether the operator is one that the poles solve. */
export function isLaplacian({ axisymmetric }: Parts, { mu, k, nonlinear }: Zone): boolean {
  return mu.constant !== undefined && k.constant === 0 && !nonlinear && !axisymmetric;
}

/** The conditions of all walls and voids. */
export function conditionsOf({ walls, regions }: Model): Condition[] {
  const surfaces = regions.flatMap((region) => (isMaterial(region) ? [] : [region.surface]));
  return [...walls.filter((wall) => wall !== undefined), ...surfaces];
}

export function zonesOf({ regions }: Model): Zone[] {
  return regions.flatMap((region) => (isMaterial(region) ? region.zones : []));
}

/** Whose options a part takes: the first material counts as the outside, and all others as inside. */
export function sideOf(parts: Parts, part: number): "inside" | "outside" {
  const first = parts.origins[parts.regions.findIndex(isMaterial)];
  return parts.origins[part] === first ? "outside" : "inside";
}
