import { longestSide } from "@jumpcut/geometry/internal";
import { subtract } from "../../problem/manufactured.ts";
import type { Boundary } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";
import { conditionOf, type Law, lawOf } from "../form/laws.ts";
import { isHeld } from "../form/sheets.ts";
import type { NodalFunction } from "../functions/space.ts";
import { dot } from "../lists.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Sites } from "../mesh/sites.ts";
import { rangeOf } from "../outputs/domains.ts";
import { boundaryOf, numbersOf } from "../outputs/flows.ts";
import { type Jets, jetsAt } from "../outputs/sites.ts";
import type { Dual } from "./duals.ts";
import { densitiesOf, rangesOver, slopesOf } from "./integrands.ts";
import { type Tally, type Variant, zoneOf } from "./tally.ts";
import { netSource } from "./volumes.ts";

/** Points on facets that have one medium within, and one thing across. */
export interface SkinPoints {
  /** Each point's. */
  readonly facets: Int32Array;
  /** On the true surface. */
  readonly feet: Float64Array;
  readonly normals: Float64Array;
}

/** A material beside the points. */
interface Side {
  readonly medium: number;
  readonly sites: Sites;
  /** With the normal slope that the flux has. */
  readonly u: Jets;
  readonly mu: Float64Array;
}

/** What one adjoint says of the points. */
interface Weights {
  /** The Lagrangian loses these for each unit of the inner flux, and of its jump. */
  readonly ofFlux: Float64Array;
  readonly ofJump: Float64Array;
  /** z_outer − z_inner, as the adjoint's own law has it. */
  readonly gaps: Float64Array;
  readonly sides: readonly Jets[];
  /** Whether the output is an integral over the points' surface. */
  readonly isCounted: Uint8Array;
}

/** As a share of the domain. */
const GAP_STEP = 1e-8;

/** The surface terms of the Lagrangian at some points. The fluxes are Nitsche's, as in the weak form. */
export class Skin {
  private readonly mesh: Mesh;
  private readonly sides: Side[];
  private readonly across: number;
  private readonly isPeriodic: boolean;
  private readonly law: Law;
  /** For each point: the outer side's κ; ρ; the mean of μ∂ₙu, and u_outer − u_inner. */
  private readonly shares: Float64Array;
  private readonly rho: Float64Array;
  private readonly means: Float64Array;
  private readonly gaps: Float64Array;
  private readonly fluxes: Float64Array;
  private readonly weights: Weights[];

  constructor(
    private readonly tally: Tally,
    private readonly at: SkinPoints,
  ) {
    const { grid, system, u } = tally.on;
    const { mesh } = grid;
    const { facets, feet, normals } = at;
    const { inner, outer } = mesh.facets;
    this.mesh = mesh;
    this.across = mesh.facets.across[facets[0]];
    this.isPeriodic = conditionOf(mesh.geometry, this.across)?.kind === "periodic";
    const names = mesh.geometry.media[this.across]?.zone ? BOTH : BOTH.slice(0, 1);
    this.sides = names.map((name) => {
      const sites = sitesOf(mesh, facets, feet, name);
      const jets = { ...jetsAt(mesh, tally.u, sites), points: feet };
      const mu = zoneOf(tally.base, sites.medium).mu.values({ points: feet, u: jets.values });
      return { medium: sites.medium, sites, u: jets, mu };
    });
    const jets = this.sides.map((side) => side.u);
    this.law = this.lawIn(tally.base, feet, normals, jets[0].values);
    const { resistance, jump } = this.law;
    const traceOf = (element: number): number => system.traces[element] ?? 0;
    const totals = Float64Array.from(
      facets,
      (facet) => traceOf(inner[facet]) + traceOf(outer[facet]),
    );
    this.shares = totals.map((total, i) => traceOf(outer[facets[i]]) / total || 0);
    this.rho = totals.map((total, i) =>
      resistance[i] < 0 ? 0 : Math.max(total / 2 - resistance[i], 0),
    );
    this.means = this.meanFluxOf(jets).map((mean, i) => mean - this.shares[i] * jump[i]);
    this.gaps = this.gapsOf(jets, u);
    this.fluxes = this.fluxesBy(this.law, this.gaps);
    this.weights = tally.duals.map((dual) => this.weightsOf(dual));
    this.sides.forEach(({ u: { gradients }, mu }, side) => {
      for (let i = 0; i < mu.length; i++) {
        const lack = (this.fluxes[i] + side * jump[i]) / mu[i] - dotAt(gradients, normals, i);
        if (this.isLawless(i)) continue;
        for (let own = 3 * i; own < 3 * i + 3; own++) gradients[own] += lack * normals[own];
      }
    });
  }

  /** The surface terms themselves, for each unit of area. */
  densities(index: number): Float64Array {
    const { ofJump, gaps } = this.weights[index];
    return this.counted(index, this.tally.base, this.sides[0].u).map(
      (own, i) => own - this.fluxes[i] * gaps[i] - this.law.jump[i] * ofJump[i],
    );
  }

  /** What the volumes' terms gain for each unit of volume that the inner side takes from the outer. */
  trades(index: number): Float64Array {
    const [inner, outer] = this.sides.map((_, side) => this.volumeTerms(index, side));
    return outer ? subtract(inner, outer) : inner;
  }

  /** The inner side's points. */
  get sites(): Sites {
    return this.sides[0].sites;
  }

  /**
   * The jump of Eshelby's tensor, times the normal, from the very terms that are traded. Where u is held
   * or continuous, the law says how its jump varies along the surface, far better than the elements do.
   */
  tractions(index: number): Float64Array {
    const { base, duals } = this.tally;
    const { normals } = this.at;
    const { resistance, jump } = this.law;
    const { ofFlux, isCounted, sides: z } = this.weights[index];
    const u = this.sides.map((side) => side.u);
    const trades = this.trades(index);
    const own = isCounted.includes(1)
      ? slopesOf(duals[index], base, this.sides[0].medium, u[0]).values
      : undefined;
    const stated = this.gapSlopes();
    const tractions = new Float64Array(normals.length);
    const [ofU, along] = [new Float64Array(3), new Float64Array(3)];
    for (let i = 0; i < trades.length; i++) {
      const mu = this.sides[0].mu[i];
      const isLawless = this.isLawless(i);
      const flux = isLawless ? mu * dotAt(u[0].gradients, normals, i) : this.fluxes[i];
      const dual = isLawless
        ? mu * dotAt(z[0].gradients, normals, i)
        : ofFlux[i] / (resistance[i] + this.rho[i]);
      const counted = isLawless ? 0 : isCounted[i] * (own?.[i] ?? 0);
      const loose = 1 / (1 + this.rho[i] / resistance[i]) || 0;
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
  private gapSlopes(): Float64Array {
    const { feet, normals } = this.at;
    const { gap } = this.law;
    const slopes = new Float64Array(feet.length);
    if (gap.every((own) => own === gap[0]) || !this.rho.some(Boolean)) return slopes;
    const { box, dimension } = this.tally.base.model;
    const step = GAP_STEP * longestSide(box);
    for (let axis = 0; axis < dimension; axis++) {
      const points = feet.map((x, at) => (at % 3 === axis ? x + step : x));
      const ahead = this.lawIn(this.tally.base, points, normals, this.sides[0].u.values).gap;
      for (let i = 0; i < gap.length; i++) slopes[3 * i + axis] = (ahead[i] - gap[i]) / step;
    }
    return slopes;
  }

  /** One side's. The product of the normal slopes cancels with the move of the flux's own term. */
  private volumeTerms(index: number, side: number): Float64Array {
    const { base, duals } = this.tally;
    const { normals, feet } = this.at;
    const { medium, sites, u, mu } = this.sides[side];
    const [dual, z] = [duals[index], this.weights[index].sides[side]];
    const own = rangesOver(dual, base, medium) ? densitiesOf(dual, base, medium, u) : undefined;
    return netSource(zoneOf(base, medium), { points: feet, u: u.values }).map((source, i) => {
      const normal = dotAt(u.gradients, normals, i) * dotAt(z.gradients, normals, i);
      const energy = mu[i] * (dotAt(u.gradients, z.gradients, i) - normal);
      const level = (dual.levelling?.[sites.elements[i]] ?? 0) * u.values[i];
      return source * z.values[i] - energy + (own?.[i] ?? 0) - level;
    });
  }

  /** For each dual, the change in the surface terms, where the points have moved along their normals. */
  changesIn(
    variant: Variant,
    rises: readonly number[],
    moved?: { distances: Float64Array; normals: Float64Array },
  ): Float64Array[] {
    const { feet, normals } = this.at;
    const points = moved
      ? feet.map((x, at) => x + moved.distances[Math.floor(at / 3)] * normals[at])
      : feet;
    const jets = this.sides.map(({ u }) => ({
      ...u,
      points,
      values: u.values.map(
        (own, i) => own + (moved?.distances[i] ?? 0) * dotAt(u.gradients, normals, i),
      ),
    }));
    const law = this.lawIn(variant, points, moved?.normals ?? normals, jets[0].values);
    const gaps = this.gapsOf(jets, { values: this.tally.on.u.values, rises });
    // A small resistance changes by much of itself, so the flux's change is taken to first order.
    const changes = this.fluxesBy(law, gaps).map((flux, i) => {
      const gain = (law.resistance[i] + this.rho[i]) / (this.law.resistance[i] + this.rho[i]);
      return (flux - this.fluxes[i]) * (gain > 0 && gain < Infinity ? gain : 1);
    });
    return this.weights.map(({ ofFlux, ofJump }, index) => {
      const before = this.counted(index, this.tally.base, this.sides[0].u);
      return this.counted(index, variant, jets[0]).map(
        (own, i) =>
          own - before[i] - changes[i] * ofFlux[i] - (law.jump[i] - this.law.jump[i]) * ofJump[i],
      );
    });
  }

  /** A wall that is held at its nodes, or is periodic, has no surface term. */
  private isLawless(i: number): boolean {
    return this.isPeriodic || isHeld(this.mesh, this.at.facets[i]);
  }

  private lawIn(
    variant: Variant,
    points: Float64Array,
    normals: Float64Array,
    u: Float64Array,
  ): Law {
    const { medium } = this.sides[0];
    const mu = zoneOf(variant, medium).mu.values({ points, u });
    const material = variant.media[medium].region;
    const law = lawOf(variant, medium, this.across, { points, normals, u, material }, mu);
    for (let i = 0; i < u.length; i++) if (this.isLawless(i)) law.resistance[i] = Infinity;
    return law;
  }

  private fluxesBy({ resistance, gap, flux }: Law, gaps: Float64Array): Float64Array {
    const { rho, means } = this;
    return flux.map(
      (own, i) => own + (gaps[i] - gap[i] + rho[i] * means[i]) / (resistance[i] + rho[i]),
    );
  }

  private meanFluxOf(jets: readonly Jets[]): Float64Array {
    return this.shares.map((share, i) => {
      let mean = 0;
      for (let side = 0; side < jets.length; side++)
        mean +=
          (side ? share : 1 - share) *
          this.sides[side].mu[i] *
          dotAt(jets[side].gradients, this.at.normals, i);
      return mean;
    });
  }

  /** Across the points there may be a material, its periodic image, a conductor, or nothing. */
  private gapsOf(jets: readonly Jets[], { values, rises }: NodalFunction): Float64Array {
    const { corners, size } = this.tally.on.grid.dofs;
    const { outer, wraps } = this.mesh.facets;
    return Float64Array.from(this.at.facets, (facet, i) => {
      const wall = wraps[facet];
      const rise = wall < 0 ? 0 : (wall & 1 ? 1 : -1) * (rises[wall >> 1] ?? 0);
      const beyond =
        jets[1]?.values[i] ?? (outer[facet] < 0 ? 0 : values[corners[size * outer[facet]]]);
      return beyond + rise - jets[0].values[i];
    });
  }

  private weightsOf({ output, z, polynomials }: Dual): Weights {
    const { mesh, rho, shares } = this;
    const { facets } = this.at;
    const sides = this.sides.map(({ sites }) => jetsAt(mesh, polynomials, sites));
    const means = this.meanFluxOf(sides);
    const own = this.gapsOf(sides, z);
    const raw =
      output.kind === "flow"
        ? own.map((gap, i) => gap - this.meterOf(output.through, facets[i]))
        : own;
    const ofFlux = raw.map((gap, i) => gap + rho[i] * means[i]);
    const gaps = ofFlux.map((weight, i) => weight / (1 + rho[i] / this.law.resistance[i]) || 0);
    const ofJump = raw.map((gap, i) => sides[0].values[i] + own[i] - shares[i] * (gap - gaps[i]));
    const isSum = (output.kind === "mean" || output.kind === "integral") && output.on;
    const counts = isSum ? rangeOf(mesh, output) : () => false;
    return {
      ofFlux,
      ofJump,
      gaps,
      sides,
      isCounted: Uint8Array.from(facets, (facet) => Number(counts(facet))),
    };
  }

  /** What the flux into a facet's inner side adds to a flow. */
  private meterOf(through: Boundary, facet: number): number {
    const { geometry, media, facets } = this.mesh;
    if (!numbersOf(through).includes(boundaryOf(this.mesh, facet))) return 0;
    return geometry.media[media[facets.inner[facet]]].isOutside ? -1 : 1;
  }

  private counted(index: number, variant: Variant, u: Jets): Float64Array {
    const { isCounted } = this.weights[index];
    if (!isCounted.includes(1)) return new Float64Array(isCounted.length);
    const all = densitiesOf(this.tally.duals[index], variant, this.sides[0].medium, u);
    return all.map((density, i) => isCounted[i] * density);
  }
}

const BOTH = ["inner", "outer"] as const;

/** Some points of facets, in the cells of one side. */
function sitesOf(
  mesh: Mesh,
  facets: Int32Array,
  points: Float64Array,
  side: (typeof BOTH)[number],
): Sites {
  const { tree } = mesh.cover;
  const elements = facets.map((facet) => mesh.facets[side][facet]);
  const local = points.map((x, at) => {
    const [i, axis] = [Math.floor(at / 3), at % 3];
    const cell = mesh.cells[elements[i]];
    const wall = side === "outer" ? mesh.facets.wraps[facets[i]] : -1;
    if (wall >> 1 === axis) return 1 - (wall & 1);
    if (axis >= tree.levels.dimension) return 0.5;
    return (
      (x - tree.coordinate(cell, axis, 0)) * tree.levels.inverses[3 * tree.level.data[cell] + axis]
    );
  });
  return { medium: mesh.media[elements[0]], elements, local };
}
