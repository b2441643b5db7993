import { formatPoint, InputError } from "@jumpcut/geometry/internal";
import { isMaterial } from "../problem/model.ts";
import type { Stage } from "./adapt/stage.ts";
import type { GridWarning } from "./answer.ts";
import { mediumOf } from "./cutting/cut-cell.ts";
import type { Mesh } from "./mesh/mesh.ts";
import { forEachFarPoint } from "./solver/floating.ts";

/** Refuses what a mesh shows to be impossible, and returns warnings of what is likely a mistake. */
export function checkRegions(mesh: Mesh): GridWarning[] {
  const { model, media, tree, cuts } = mesh.geometry;
  if (mesh.count === 0) {
    const cause =
      "no material was found in the domain; check the signs, sizes and order of the shapes";
    throw new InputError(cause, { key: "regions" });
  }
  const meetings = new Set<string>();
  for (let facet = 0; facet < mesh.facets.inner.length; facet++) {
    const inner = media[mesh.media[mesh.facets.inner[facet]]].region;
    const outer = media[mesh.facets.across[facet]]?.region;
    if (outer !== undefined) meetings.add(`${inner},${outer}`).add(`${outer},${inner}`);
  }
  for (const { between, key, isImplied } of model.contacts) {
    if (isImplied || meetings.has(between.join())) continue;
    const [a, b] = between.map((region) => model.regions[region].name);
    throw new InputError(`${key} is between ${a} and ${b}, which never meet`, { key });
  }

  const found = new Set<number>();
  for (const medium of new Set(tree.medium.view()))
    if (medium >= 0) found.add(media[medium].region);
  for (const cut of cuts.values()) {
    for (let piece = 0; piece < cut[0]; piece++) found.add(media[mediumOf(cut, piece)].region);
  }
  return model.regions.flatMap((region, index) => {
    if (
      !isMaterial(region) &&
      region.surface.kind === "total" &&
      ![...meetings].some((pair) => pair.startsWith(`${index},`))
    ) {
      throw new InputError(`${region.name} has a total flow, but no material touches it`, {
        key: region.key,
      });
    }
    if (found.has(index) || region.name === "") return [];
    const text = `no part of ${region.name} was found: later regions cover it, or it lies outside the domain`;
    return { about: "regions", text };
  });
}

/** Far away, u − g may keep this share of its size within the domain and still count as decayed. */
const DECAYED = 0.05;

/** Refuses sources that cannot balance, and returns warnings of levels that had to be chosen. */
export function checkLevels({ coarse, fine, difference }: Stage, tolerance: number): GridWarning[] {
  const { regions } = fine.grid.mesh.geometry.model;
  const others = coarse.solver.floating.pieces;
  const { pieces } = fine.solver.floating;
  for (const { net, gross, region, at } of pieces) {
    // Curved surfaces and quadrature leave a little, which is known from how the grids differ.
    const change = Math.min(...others.map((other) => Math.abs(other.net - net)));
    if (!(Math.abs(net) > 3 * change + tolerance * gross)) continue;
    const { name, key } = regions[region];
    const cause = `nothing fixes the level of u in the piece of ${name} at ${formatPoint(at)}, so what flows into it must sum to 0`;
    const remedy = "Balance the sources and fluxes, or give a surface a value or a transfer.";
    throw new InputError(`${cause}, but the sum is ${Number(net.toPrecision(3))}. ${remedy}`, {
      key,
    });
  }
  const warnings: GridWarning[] = [];
  const bounded = pieces.filter(({ isUnbounded }) => !isUnbounded);
  if (bounded.length > 0) {
    const where =
      bounded.length > 1
        ? `${bounded.length} connected pieces, such as that`
        : "the connected piece";
    const { region, at } = bounded[0];
    warnings.push({
      about: "level",
      text: `nothing fixes the level of u in ${where} of ${regions[region].name} at ${formatPoint(at)}, so its mean is 0`,
    });
  }
  let far = 0;
  forEachFarPoint(fine.system, fine.u, (_, __, excess) => {
    if (Math.abs(excess) > Math.abs(far)) far = excess;
  });
  if (Math.abs(far) > DECAYED * difference.size) {
    warnings.push({
      about: "decay",
      text: `u − g does not decay past the open walls, but is ${Number(far.toPrecision(3))} far away. In a plane or a channel nothing flows to infinity; in space, g must solve the equation out there`,
    });
  }
  return warnings;
}
