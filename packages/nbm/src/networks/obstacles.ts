import { InputError } from "@jumpcut/geometry";
import { isMaterial, type Model, type Source, WALL_NAMES } from "../problem/model.ts";
import type { Feature } from "../problem/two-sided.ts";
import { conditionsOf, type Parts, partsOf, zoneOf, zonesOf } from "./parts.ts";
import { holderOf } from "./sources.ts";

/** The first thing in a model that networks cannot take. */
export function obstacleOf(model: Model): Feature | undefined {
  for (const [wall, condition] of model.walls.entries()) {
    if (condition?.kind === "periodic" || condition?.kind === "open")
      return { key: "walls", what: `the ${condition.kind} wall ${WALL_NAMES[wall]}` };
  }
  for (const region of model.regions) {
    if (!isMaterial(region) && region.surface.kind === "total")
      return { key: `${region.key}.surface`, what: `the floating conductor ${region.name}` };
  }
  const parts = partsOf(model);
  for (const source of model.sources) {
    const fault = faultOf(parts, source);
    if (fault) return { key: source.key, what: `a point source ${fault}` };
  }
  return isAnchored(model) ? undefined : UNANCHORED;
}

export const UNANCHORED: Feature = {
  key: "walls",
  what: "a piece in which nothing fixes the level of u",
};

/** Why a source's own field has no closed form. */
function faultOf(parts: Parts, source: Source): string | undefined {
  if (parts.axisymmetric && source.at[0] !== 0) return "off the axis";
  const part = holderOf(parts, source);
  if (part === undefined) return "on a surface";
  return zoneOf(parts, part)?.mu.constant === undefined ? "where mu varies" : undefined;
}

function isAnchored(model: Model): boolean {
  return (
    zonesOf(model).some(({ k, nonlinear }) => k.constant !== 0 || nonlinear) ||
    conditionsOf(model).some(
      (each) =>
        each.kind === "value" ||
        (each.kind === "flux" && (each.transfer.constant !== 0 || each.flux.slopes)),
    )
  );
}

export function refusalOf({ key, what }: Feature): InputError {
  return new InputError(`method neural cannot take ${what}; use method grid`, { key });
}
