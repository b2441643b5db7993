import { pick } from "@jumpcut/geometry/internal";
import type { Condition, Datum } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";
import { isSame } from "../../problem/variations.ts";
import { conditionOf } from "../form/laws.ts";
import { listsBySides } from "../form/sheets.ts";
import { risesOf } from "../functions/space.ts";
import { dot } from "../lists.ts";
import { repeated } from "../mesh/sites.ts";
import { SurfaceRule } from "../mesh/surface-rule.ts";
import type { Forces } from "./forces.ts";
import { tradesOf } from "./hadamard.ts";
import { hasSameDensities } from "./integrands.ts";
import { type Motion, MovingPoints } from "./motion.ts";
import { rimsOf, sizesOf } from "./rims.ts";
import { SurfaceTerms } from "./surface-terms.ts";
import { type Tally, type Variant, zoneOf } from "./tally.ts";

const BATCH = 512;

/**
 * Adds what the surfaces' data change, and Hadamard's terms for their motion. A surface that moves by v
 * along its normal trades one side's volume for the other's, and carries its own terms S along:
 *
 *     ∫ v (trade + ∂ₙS + curvature · S) + ∮ S · (the move of its edges, out of it)
 */
export function addSurfaceChanges(tally: Tally, motion: Motion, forces?: Forces): void {
  const { mesh } = tally.on.grid;
  for (const list of listsBySides(mesh)) {
    const [medium, across] = [mesh.media[mesh.facets.inner[list[0]]], mesh.facets.across[list[0]]];
    const wraps = list.some((facet) => mesh.facets.wraps[facet] >= 0);
    const differs = tally.variants.map(
      (variant) => wraps || hasOtherData(tally, variant, medium, across),
    );
    if (motion.isStill && !differs.includes(true)) continue;
    for (let start = 0; start < list.length; start += BATCH) {
      const facets = Int32Array.from(list.slice(start, start + BATCH));
      const isBare = addFaces(tally, motion, facets, differs, forces);
      if (!motion.isStill && !isBare) addEdges(tally, motion, facets);
    }
  }
}

function hasOtherData(
  { base, duals }: Tally,
  variant: Variant,
  medium: number,
  across: number,
): boolean {
  if (variant.media.length !== base.media.length) return false;
  const dataOf = (own: Variant): Datum[] => {
    const condition: Partial<Condition> | undefined = conditionOf(own, across);
    const regions = [medium, across].map((each) => own.media[each]?.region);
    const contact = own.model.contacts.find(({ between }) =>
      regions.every((one) => between.includes(one)),
    );
    const data = Object.values(condition ?? contact ?? {}).filter(
      (part) => part?.values instanceof Function && "key" in part,
    );
    return condition?.kind === "open" ? [...data, zoneOf(own, medium).mu] : data;
  };
  const [before, after] = [base, variant].map(dataOf);
  return (
    before.some((datum, i) => !isSame(datum, after[i])) ||
    duals.some((dual) => "on" in dual.output && !hasSameDensities(dual, base, variant, medium))
  );
}

/** Returns whether the surface is known to have no terms of its own, as a held one has none. */
function addFaces(
  tally: Tally,
  motion: Motion,
  list: Int32Array,
  differs: readonly boolean[],
  forces?: Forces,
): boolean {
  const { mesh } = tally.on.grid;
  const rule = new SurfaceRule(mesh, list);
  const { normals, weights, curvatures } = rule;
  if (weights.length === 0) return true;
  const [facets, feet] = [repeated(list, rule.starts), rule.feet()];
  const terms = new SurfaceTerms(tally, { facets, feet, normals });
  forces?.addSurface(terms, weights);
  const moving = motion.isStill ? undefined : new MovingPoints(motion, feet, sizesOf(mesh, facets));
  const densities = tally.duals.map((_, dual) => terms.densities(dual));
  let gains: Float64Array[] | undefined;
  tally.forEachVariant((variant, index) => {
    const moves = moving?.movesIn(index);
    if (moves?.hasParted) tally.giveUp(index);
    if (!moves && !differs[index]) return;
    const moved = moves && {
      distances: weights.map((_, i) => dotAt(moves.shifts, normals, i)),
      normals: normals.map((own, at) => {
        const i = Math.floor(at / 3);
        return own + moves.turnOf(i, normals.subarray(3 * i, 3 * i + 3), at % 3);
      }),
    };
    terms.changesIn(variant, risesOf(variant.model), moved).forEach((changes, dual) => {
      tally.add(index, dual, dot(changes, weights));
    });
    if (!moved) return;
    gains ??= densities.map((own, dual) =>
      tradesOf(terms, dual).map((trade, i) => weights[i] * (trade + curvatures[i] * own[i])),
    );
    for (const [dual, own] of gains.entries()) tally.add(index, dual, dot(own, moved.distances));
  });
  return densities.every((own) => own.every((density) => density === 0));
}

/** Between two polygons of one face, the terms cancel. */
function addEdges(tally: Tally, motion: Motion, list: Int32Array): void {
  const { mesh } = tally.on.grid;
  const rims = rimsOf(mesh, list);
  const moving = new MovingPoints(
    motion,
    rims.points,
    sizesOf(mesh, rims.facets),
    (i) => rims.surfaces[i],
  );
  const sliding = rims.facets.map((_, i) => i).filter((i) => moving.slides(i));
  if (sliding.length === 0) return;
  const [feet, normals] = [rims.feet, rims.normals].map((all) => pick(all, sliding));
  const terms = new SurfaceTerms(tally, {
    facets: sliding.map((i) => rims.facets[i]),
    feet,
    normals,
  });
  const densities = tally.duals.map((_, dual) => terms.densities(dual));
  tally.forEachVariant((_, index) => {
    const shifts = moving.movesIn(index)?.shifts;
    if (!shifts) return;
    const areas = Float64Array.from(sliding, (i) => dotAt(shifts, rims.outwards, i));
    for (const [dual, own] of densities.entries()) tally.add(index, dual, dot(own, areas));
  });
}
