import type { Boundary } from "../../problem/model.ts";
import { dotAt } from "../../problem/projection.ts";
import { conditionOf, type Law, lawOf } from "../form/laws.ts";
import { isHeld } from "../form/sheets.ts";
import { type NodalFunction, riseAcross } from "../functions/space.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Sites } from "../mesh/sites.ts";
import { domainOf } from "../outputs/domains.ts";
import { boundaryOf, inflowSign, numbersOf } from "../outputs/flows.ts";
import { type Jets, jetsAt } from "../outputs/sites.ts";
import type { Dual } from "./duals.ts";
import { densitiesOf } from "./integrands.ts";
import { type Tally, type Variant, zoneOf } from "./tally.ts";

/** Points on facets that have one medium within, and one thing across. */
export interface SurfacePoints {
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

/** The surface terms of the Lagrangian at some points. The fluxes are Nitsche's, as in the weak form. */
export class SurfaceTerms {
  private readonly mesh: Mesh;
  readonly sides: Side[];
  private readonly across: number;
  private readonly isPeriodic: boolean;
  readonly law: Law;
  /** For each point: the outer side's κ; ρ; the mean of μ∂ₙu, and u_outer − u_inner. */
  private readonly shares: Float64Array;
  readonly rho: Float64Array;
  private readonly means: Float64Array;
  private readonly gaps: Float64Array;
  readonly fluxes: Float64Array;
  readonly weights: Weights[];

  constructor(
    readonly tally: Tally,
    readonly at: SurfacePoints,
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
  isLawless(i: number): boolean {
    return this.isPeriodic || isHeld(this.mesh, this.at.facets[i]);
  }

  lawIn(variant: Variant, points: Float64Array, normals: Float64Array, u: Float64Array): Law {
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
    const { outer } = this.mesh.facets;
    return Float64Array.from(this.at.facets, (facet, i) => {
      const rise = riseAcross(this.mesh.facets, facet, rises);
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
    const counts = isSum ? domainOf(mesh, output) : () => false;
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
    const isCounted = numbersOf(through).includes(boundaryOf(this.mesh, facet));
    return isCounted ? inflowSign(this.mesh, facet) : 0;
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
