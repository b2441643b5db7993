import { byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import { isMaterial, type Model } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";
import type { Sites } from "../mesh/sites.ts";
import { jetsAt, siteAt, siteOfPoint } from "../outputs/sites.ts";
import type { Dual } from "./duals.ts";
import { densitiesOf } from "./integrands.ts";
import { type Motion, MovingPoints } from "./motion.ts";
import type { Tally } from "./tally.ts";

const between = (from: Vec3, to: Vec3): Float64Array =>
  Float64Array.from(byAxis((axis) => to[axis] - from[axis]));

/** Adds the changes of point sources, of conductors' totals, and of the points that outputs are read at. */
export function addPointChanges(tally: Tally, motion: Motion): void {
  const { mesh, dofs } = tally.on.grid;
  const { model } = tally.base;
  model.sources.forEach(({ at, strength }, source) => {
    const sites = siteOfPoint(tally.on, at) as Sites;
    tally.duals.forEach(({ polynomials }, dual) => {
      const { values, gradients } = jetsAt(mesh, polynomials, sites);
      tally.forEachVariant((variant, index) => {
        const now = variant.model.sources[source];
        tally.add(index, dual, (now.strength - strength) * values[0]);
        tally.add(index, dual, strength * dotAt(gradients, between(at, now.at), 0));
      });
    });
  });
  for (let conductor = mesh.count; conductor < mesh.cells.length; conductor++) {
    const { region } = mesh.geometry.media[mesh.media[conductor]];
    tally.forEachVariant((variant, index) => {
      const change = totalOf(variant.model, region) - totalOf(model, region);
      for (const [dual, { z }] of tally.duals.entries())
        tally.add(index, dual, change * z.values[dofs.corners[dofs.size * conductor]]);
    });
  }
  tally.duals.forEach((dual, i) => {
    const sites = dual.place && siteAt(tally.on, dual.place);
    if (sites) addReading(tally, motion, i, sites);
  });
}

function totalOf({ regions }: Model, index: number): number {
  const region = regions[index];
  return !isMaterial(region) && region.surface.kind === "total" ? region.surface.total : 0;
}

/** A probe moves as it is stated, and an extreme with the surfaces that it lies on. */
function addReading(tally: Tally, motion: Motion, i: number, sites: Sites): void {
  const { grid, polynomials } = tally.on;
  const { levels, level } = grid.mesh.cover.tree;
  const dual = tally.duals[i];
  const depth = level.data[grid.mesh.cells[sites.elements[0]]];
  const u = jetsAt(grid.mesh, polynomials, sites);
  const moving = new MovingPoints(motion, u.points, Float64Array.of(levels.longest(depth)));
  const [before] = densitiesOf(dual, tally.base, sites.medium, u);
  tally.forEachVariant((variant, index) => {
    const shift = shiftOf(dual, variant.model) ?? moving.movesIn(index)?.shifts;
    const local = sites.local.map(
      (x, axis) => x + (shift?.[axis] ?? 0) * levels.inverses[3 * depth + axis],
    );
    const moved = jetsAt(grid.mesh, polynomials, { ...sites, local });
    tally.add(index, i, densitiesOf(dual, variant, sites.medium, moved)[0] - before);
  });
}

function shiftOf({ output }: Dual, { outputs }: Model): Float64Array | undefined {
  const now = outputs.find(({ name }) => name === output.name);
  return output.kind === "at" && now?.kind === "at" ? between(output.at, now.at) : undefined;
}
