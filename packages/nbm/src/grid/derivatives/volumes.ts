import { subtract } from "../../problem/manufactured.ts";
import type { Samples, Zone } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";
import { isSame } from "../../problem/variations.ts";
import { dot } from "../lists.ts";
import { sitesIn } from "../mesh/sites.ts";
import { jetsAt } from "../outputs/sites.ts";
import { densitiesOf, hasSameDensities, rangesOver } from "./integrands.ts";
import { type Tally, type Variant, zoneOf } from "./tally.ts";

/** f − k u − N(u), which z weighs. */
export function netSource(
  { f, k, nonlinear }: Zone,
  at: Required<Pick<Samples, "points" | "u">>,
): Float64Array {
  const [sinks, others] = [k.values(at), nonlinear?.values(at)];
  return f.values(at).map((source, i) => source - sinks[i] * at.u[i] - (others?.[i] ?? 0));
}

function hasSameSource(one: Zone, other: Zone): boolean {
  return (["f", "k", "nonlinear"] as const).every((name) => isSame(one[name], other[name]));
}

/** Adds the change of ∫ (f − k u − N(u)) z − μ∇u·∇z + the output's formula, where the data vary. */
export function addVolumeChanges(tally: Tally): void {
  const { base, duals, variants } = tally;
  const { mesh } = tally.on.grid;
  const differs = base.media.map(({ zone }, medium) =>
    variants.map((variant) => {
      const own = variant.media[medium]?.zone;
      if (!zone || !own) return { any: false };
      const densities = duals.map(
        (dual) => rangesOver(dual, base, medium) && !hasSameDensities(dual, base, variant, medium),
      );
      const [mu, source] = [!isSame(zone.mu, own.mu), !hasSameSource(zone, own)];
      return { mu, source, densities, any: mu || source || densities.includes(true) };
    }),
  );
  const isVaried = differs.map((all) => all.some(({ any }) => any));
  for (const sites of sitesIn(mesh, (element) => isVaried[mesh.media[element]])) {
    const { medium, weights } = sites;
    const u = jetsAt(mesh, tally.u, sites);
    const at = { points: u.points, u: u.values };
    const adjoints = duals.map(({ polynomials }) => {
      const { values, gradients } = jetsAt(mesh, polynomials, sites);
      return {
        source: weights.map((weight, i) => weight * values[i]),
        mu: weights.map((weight, i) => -weight * dotAt(u.gradients, gradients, i)),
      };
    });
    const dataOf = {
      mu: (variant: Variant) => zoneOf(variant, medium).mu.values(at),
      source: (variant: Variant) => netSource(zoneOf(variant, medium), at),
    };
    const before = { mu: dataOf.mu(base), source: dataOf.source(base) };
    tally.forEachVariant((variant, index) => {
      const own = differs[medium][index];
      for (const name of ["mu", "source"] as const) {
        if (!own[name]) continue;
        const change = subtract(dataOf[name](variant), before[name]);
        for (const [dual, z] of adjoints.entries()) tally.add(index, dual, dot(change, z[name]));
      }
      duals.forEach((dual, i) => {
        if (!own.densities?.[i]) return;
        const [now, then] = [variant, base].map((each) => densitiesOf(dual, each, medium, u));
        tally.add(index, i, dot(subtract(now, then), weights));
      });
    });
  }
}
