import type { Zone } from "../../problem/model.ts";
import { type NodalFunction, valuesOn } from "../functions/space.ts";
import { append } from "../lists.ts";
import { isCurved, type Mesh } from "../mesh/mesh.ts";
import { GAUSS, LOBATTO } from "../mesh/rules.ts";
import { SurfaceRule } from "../mesh/surface-rule.ts";
import type { Invariants } from "./invariants.ts";
import { conditionOf, type Law, lawOf } from "./laws.ts";
import type { Grid } from "./system.ts";
import { type Coefficients, coefficientsOf } from "./volume.ts";

/** Facets between one medium and one other thing, with the data at their points. */
export interface Sheet {
  readonly rule: SurfaceRule;
  readonly law: Law;
  /** The inner side, and the outer one if that is a material. */
  readonly sides: readonly Side[];
}

export interface Side extends Coefficients {
  /** By facet. */
  readonly elements: Int32Array;
  /** The rule's points, in the coordinates of this side's cells. */
  readonly local: Float64Array;
}

/** Whether a facet lies on a wall whose value is given at the nodes. */
export function isHeld({ facets, held }: Mesh, facet: number): boolean {
  const wall = -1 - facets.across[facet];
  return wall >= 0 && (held[facets.inner[facet]] & (1 << wall)) !== 0;
}

/** Some facets, or all, in lists that have the same two sides. */
export function listsBySides(
  { facets, geometry, media }: Mesh,
  counts: (facet: number) => boolean = () => true,
): number[][] {
  const lists = new Map<number, number[]>();
  for (let facet = 0; facet < facets.inner.length; facet++) {
    const key = media[facets.inner[facet]] * (geometry.media.length + 6) + facets.across[facet];
    if (counts(facet)) append(lists, key, facet);
  }
  return [...lists.values()];
}

/** The lists of the facets that add to the weak form. */
export function sheetLists(mesh: Mesh): number[][] {
  const { facets, geometry } = mesh;
  return listsBySides(mesh, (facet) => {
    const kind = conditionOf(geometry, facets.across[facet])?.kind;
    const isIdle = kind === "periodic" || (kind === "insulated" && !isCurved(facets, facet));
    return !isIdle && !isHeld(mesh, facet);
  });
}

/** The square of a sliver's thickness, over that of the length in which u decays. */
const STEEPEST = 0.03;

/**
 * The slivers' load is not in the matrix, so their N(u) must stay the same from one of Newton's steps
 * to the next. It is taken at `frozen`, and is left out if that is false.
 */
export function sheetOf(
  grid: Grid,
  list: readonly number[],
  about: NodalFunction,
  frozen: NodalFunction | false,
  kept?: Invariants,
): Sheet {
  const { facets, geometry, media } = grid.mesh;
  const rule = kept?.rules.get(list[0]) ?? new SurfaceRule(grid.mesh, list);
  kept?.rules.set(list[0], rule);
  const medium = media[facets.inner[list[0]]];
  const across = facets.across[list[0]];
  const condition = conditionOf(geometry, across);
  const hasSlivers = rule.slivers.some((sliver) => sliver !== 0);
  const [points, zeros] = [rule.feet(), new Float64Array(rule.weights.length)];
  const sideOf = (name: "inner" | "outer", zone: Zone): Side & { u: Float64Array } => {
    const [elements, local] = [facets[name], name === "inner" ? rule.local : rule.localOn(name)];
    const valuesOf = (own: NodalFunction): Float64Array =>
      valuesOn(grid, own, (i) => elements[list[i]], rule.starts, local);
    const needsU = zone.mu.slopes || (condition?.kind === "flux" && condition.flux.slopes);
    const u = needsU ? valuesOf(about) : zeros;
    const data = hasSlivers
      ? coefficientsOf(
          zone,
          { points: rule.points, u },
          zone.nonlinear && frozen && valuesOf(frozen),
        )
      : { mu: zone.mu.values({ points, u }), k: zeros, f: zeros };
    // A guess may be wild on a small piece. Where N′ then acts within a sliver, its load means nothing.
    for (let at = 0; hasSlivers && zone.nonlinear && at < zeros.length; at++) {
      if (data.k[at] * rule.offsets[at] ** 2 > STEEPEST * data.mu[at]) data.k[at] = data.f[at] = 0;
    }
    return { ...data, elements, local, u };
  };
  const sides = [sideOf("inner", geometry.media[medium].zone as Zone)];
  const beyond = geometry.media[across]?.zone;
  if (beyond) sides.push(sideOf("outer", beyond));
  const { u, mu } = sides[0];
  const material = geometry.media[medium].region;
  const at = { points, normals: rule.normals, u, material };
  const law = kept?.laws.get(list[0]) ?? lawOf(geometry, medium, across, at, mu);
  if (!condition) kept?.laws.set(list[0], law);
  return { rule, law, sides };
}

/** For each element, how wrong the flux that a condition gives it may be, because the data has a step. */
export function stepsOf(grid: Grid, u: NodalFunction): Float64Array {
  const { mesh, basis } = grid;
  const steps = new Float64Array(mesh.count);
  for (const list of sheetLists(mesh)) {
    const condition = conditionOf(mesh.geometry, mesh.facets.across[list[0]]);
    if (condition?.kind !== "flux") continue;
    const { flux, transfer, ambient } = condition;
    if ([flux, transfer, ambient].every(({ constant }) => constant !== undefined)) continue;
    for (const [sign, rules] of [
      [1, GAUSS],
      [-1, LOBATTO],
    ] as const) {
      const rule = new SurfaceRule(mesh, list, rules[basis.order]);
      const elementOf = (i: number): number => mesh.facets.inner[list[i]];
      const own = valuesOn(grid, u, elementOf, rule.starts, rule.local);
      const at = { points: rule.feet(), normals: rule.normals, u: own };
      const [q, h, a] = [flux, transfer, ambient].map((datum) => datum.values(at));
      for (let i = 0; i < list.length; i++) {
        for (let point = rule.starts[i]; point < rule.starts[i + 1]; point++)
          steps[elementOf(i)] +=
            sign * rule.weights[point] * (q[point] + h[point] * (a[point] - own[point]));
      }
    }
  }
  return steps.map(Math.abs);
}
