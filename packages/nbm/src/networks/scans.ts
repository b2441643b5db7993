import { findThinParts, longestSide, type Surface, substitute } from "@jumpcut/geometry/internal";
import { startOf } from "../grid/adapt/start.ts";
import { isScan } from "../grid/cutting/geometry.ts";
import { isMaterial, type Model } from "../problem/model.ts";
import { allSurfaces } from "./landing.ts";

/** Nodes along the longest side of a uniform grid that passes over a scan's roughness. */
export const COARSE_RESOLUTION = 33;
/** The share of its area at which a scan may be thinner than that grid's cells. */
const MOST_THIN = 0.1;
/** It only sets the first cells of the survey. */
const TOLERANCE = 1e-3;

/**
 * Whether a model has scans, and a coarse uniform grid misses nothing but their roughness. Beside a
 * void, that grid would have no value in the little that it loses.
 */
export function hasOnlyScanDetail(model: Model): boolean {
  const scans = allSurfaces(model)
    .filter((surface) => surface.kind === "faceted")
    .filter(isScan);
  if (scans.length === 0 || !model.regions.every(isMaterial)) return false;
  const spacing = longestSide(model.box) / (COARSE_RESOLUTION - 1);
  return (
    [undefined, ...scans].every((full) => isResolved(without(model, scans, full), 2 * spacing)) &&
    scans.every(({ solid }) => (findThinParts(solid, spacing)?.share ?? 0) <= MOST_THIN)
  );
}

/** The model with all scans empty, but for one that fills the box. */
function without(model: Model, scans: readonly Surface[], full?: Surface): Model {
  const regions = model.regions.map((region) => ({
    ...region,
    body: substitute(region.body, (surface) =>
      scans.includes(surface) ? surface === full : surface,
    ),
  }));
  return { ...model, regions };
}

/** Whether cells of a size see every shape and every peak of the data. */
function isResolved(model: Model, size: number): boolean {
  const { cover } = startOf(model, TOLERANCE);

  return Array.from(cover.leaves()).every((cell) => cover.tree.sizeOf(cell) > 0.75 * size);
}
