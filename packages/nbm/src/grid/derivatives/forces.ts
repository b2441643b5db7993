import { dotAt } from "../../problem/projection.ts";
import type { Grid } from "../form/system.ts";
import { condense } from "../mesh/nodes.ts";
import { type Sites, sitesIn } from "../mesh/sites.ts";
import { type Jets, jetsAt, siteAt, siteOfPoint } from "../outputs/sites.ts";
import type { Dual } from "./duals.ts";
import { tractionsOf } from "./hadamard.ts";
import { densitiesOf, rangesOver, slopesOf } from "./integrands.ts";
import type { SurfaceTerms } from "./surface-terms.ts";
import { type Tally, zoneOf } from "./tally.ts";
import { netSource } from "./volumes.ts";

/** As a share of a cell: the step of the differences that give the data's own slopes. */
const STEP = 1e-5;

/**
 * Configurational forces. With the Lagrangian's density ℓ, and Eshelby's tensor T = ℓ I − ∇u ⊗ ∂ℓ/∂∇u −
 * ∇z ⊗ ∂ℓ/∂∇z, the true u and z have, for any field W:
 *
 *     ∫ T : ∇W + ∂ₓℓ · W  −  ∮ W · T n  =  0
 *
 * On a grid it is not 0, but is what the surface integral gets wrong, since the volume's is far better.
 * These are that remainder for each node's hat, along each axis.
 */
export class Forces {
  /** By dual and axis. */
  readonly byNode: Float64Array[][];
  private readonly grid: Grid;

  constructor(private readonly tally: Tally) {
    this.grid = tally.on.grid;
    this.byNode = tally.duals.map(() =>
      [0, 1, 2].map(() => new Float64Array(this.grid.nodes.count)),
    );
  }

  addSurface(terms: SurfaceTerms, weights: Float64Array): void {
    for (const dual of this.byNode.keys()) {
      const pulls = tractionsOf(terms, dual).map((own, at) => -own * weights[Math.floor(at / 3)]);
      this.add(dual, terms.sides[0].sites, pulls);
    }
  }

  /** Adds the volumes and the points. */
  finish(): void {
    const { tally, grid } = this;
    for (const sites of sitesIn(grid.mesh, () => true)) {
      const u = jetsAt(grid.mesh, tally.u, sites);
      for (const dual of this.byNode.keys()) this.addVolume(dual, sites, sites.weights, u);
    }
    for (const [index, dual] of tally.duals.entries()) this.addPoints(index, dual);
    for (const forces of this.byNode.flat()) condense(grid.nodes, forces);
  }

  private addVolume(index: number, sites: Sites, weights: Float64Array, u: Jets): void {
    const { base, duals } = this.tally;
    const dual = duals[index];
    const z = jetsAt(this.grid.mesh, dual.polynomials, sites);
    const zone = zoneOf(base, sites.medium);
    const isSummed = rangesOver(dual, base, sites.medium);
    const densitiesAt = (points: Float64Array): Float64Array => {
      const at = { points, u: u.values };
      const [sources, mu] = [netSource(zone, at), zone.mu.values(at)];
      const own = isSummed ? densitiesOf(dual, base, sites.medium, { ...u, points }) : undefined;
      return sources.map((source, i) => {
        const level = (dual.levelling?.[sites.elements[i]] ?? 0) * u.values[i];
        return (
          source * z.values[i] -
          mu[i] * dotAt(u.gradients, z.gradients, i) +
          (own?.[i] ?? 0) -
          level
        );
      });
    };
    const densities = densitiesAt(u.points);
    const pulls = new Float64Array(u.points.length);
    const varies =
      isSummed ||
      zone.nonlinear ||
      [zone.mu, zone.k, zone.f].some(({ constant }) => constant === undefined);
    for (let axis = 0; varies && axis < base.model.dimension; axis++) {
      const steps = weights.map((_, i) => STEP * this.sizeOf(sites.elements[i]));
      const ahead = densitiesAt(
        u.points.map((x, at) => (at % 3 === axis ? x + steps[(at - axis) / 3] : x)),
      );
      for (let i = 0; i < weights.length; i++)
        pulls[3 * i + axis] = (weights[i] * (ahead[i] - densities[i])) / steps[i];
    }
    const mu = zone.mu.values({ points: u.points, u: u.values });
    const slopes = isSummed ? slopesOf(dual, base, sites.medium, u).gradients : undefined;
    const stresses = new Float64Array(9 * weights.length);
    for (let i = 0; i < weights.length; i++) {
      if (base.model.axisymmetric)
        pulls[3 * i] += (weights[i] * densities[i]) / u.points[3 * i] || 0;
      for (let a = 3 * i; a < 3 * i + 3; a++) {
        for (let b = 3 * i; b < 3 * i + 3; b++) {
          const shear =
            u.gradients[a] * (mu[i] * z.gradients[b] - (slopes?.[b] ?? 0)) +
            z.gradients[a] * mu[i] * u.gradients[b];
          stresses[3 * a + b - 3 * i] = weights[i] * (shear + (a === b ? densities[i] : 0));
        }
      }
    }
    this.add(index, sites, pulls, stresses);
  }

  /** Sources and the points where outputs are read stay where they are. */
  private addPoints(index: number, dual: Dual): void {
    const { on, base } = this.tally;
    const { mesh } = this.grid;
    for (const { at, strength } of base.model.sources) {
      const sites = siteOfPoint(on, at) as Sites;
      this.add(
        index,
        sites,
        jetsAt(mesh, dual.polynomials, sites).gradients.map((slope) => -strength * slope),
      );
    }
    const sites = dual.place && siteAt(on, dual.place);
    if (!sites) return;
    const { level, levels } = mesh.cover.tree;
    const readAt = (axis: number): number => {
      const local = sites.local.map((x, own) => (own === axis ? x + STEP : x));
      return densitiesOf(
        dual,
        base,
        sites.medium,
        jetsAt(mesh, on.polynomials, { ...sites, local }),
      )[0];
    };
    const depth = level.data[mesh.cells[sites.elements[0]]];
    this.add(
      index,
      sites,
      sites.local.map(
        (_, axis) => ((readAt(-1) - readAt(axis)) / STEP) * levels.inverses[3 * depth + axis],
      ),
    );
  }

  private sizeOf(element: number): number {
    const { cover, cells } = this.grid.mesh;
    return cover.tree.sizeOf(cells[element]);
  }

  /** Adds pull · W + stress : ∇W at each site. */
  private add(
    dual: number,
    { elements, local }: Sites,
    pulls: Float64Array,
    stresses?: Float64Array,
  ): void {
    const { mesh, nodes } = this.grid;
    const { level, levels } = mesh.cover.tree;
    const forces = this.byNode[dual];
    for (let i = 0; i < elements.length; i++) {
      const own = 3 * level.data[mesh.cells[elements[i]]];
      for (let corner = 0; corner < 8; corner++) {
        const x = corner & 1 ? local[3 * i] : 1 - local[3 * i];
        const y = corner & 2 ? local[3 * i + 1] : 1 - local[3 * i + 1];
        const z = corner & 4 ? local[3 * i + 2] : 1 - local[3 * i + 2];
        const a = (corner & 1 ? 1 : -1) * levels.inverses[own] * y * z;
        const b = (corner & 2 ? 1 : -1) * levels.inverses[own + 1] * x * z;
        const c = (corner & 4 ? 1 : -1) * levels.inverses[own + 2] * x * y;
        const node = nodes.corners[8 * elements[i] + corner];
        for (let axis = 0; axis < 3; axis++) {
          const at = 9 * i + 3 * axis;
          const strain = stresses
            ? a * stresses[at] + b * stresses[at + 1] + c * stresses[at + 2]
            : 0;
          forces[axis][node] += x * y * z * pulls[3 * i + axis] + strain;
        }
      }
    }
  }
}
