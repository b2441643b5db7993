import type { Vec3 } from "@jumpcut/geometry/internal";
import type { System } from "../form/system.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { type NodalFunction, valuesOn } from "../functions/space.ts";
import { DisjointSets } from "../lists.ts";
import { centroidOf } from "../mesh/mesh.ts";
import { sitesIn } from "../mesh/sites.ts";
import { SurfaceRule } from "../mesh/surface-rule.ts";

/** A connected piece in which nothing fixes the level of u. */
export interface FloatingPiece {
  /** Its stiffest element. */
  readonly element: number;
  readonly region: number;
  readonly at: Vec3;
  /** What its sources and fluxes put in: their sum, which must be 0, and the sum of their sizes. */
  net: number;
  gross: number;
  /** Whether it reaches far past an open wall, which then sets its level. */
  isUnbounded: boolean;
}

/** The floating pieces of a system, whose matrix has a null vector for each. */
export class Floating {
  readonly pieces: FloatingPiece[] = [];
  /** The piece of each element and of each dof that is a value, or −1. Empty if nothing floats. */
  readonly ofElement: Int32Array = new Int32Array(0);
  private readonly ofNode: Int32Array = new Int32Array(0);

  constructor(private readonly system: System) {
    const { mesh, dofs } = system.grid;
    const { components, count } = componentsOf(system);
    const stiffest = new Int32Array(count).fill(-1);
    const isAnchored = new Uint8Array(count);
    for (let element = 0; element < mesh.count; element++) {
      const own = components[element];
      isAnchored[own] |= system.isAnchored[element];
      if (
        stiffest[own] < 0 ||
        system.operator.stiffnessOf(element) > system.operator.stiffnessOf(stiffest[own])
      ) {
        stiffest[own] = element;
      }
    }
    const numbers = stiffest.map((element, own) =>
      isAnchored[own] || element < 0 ? -1 : this.pieces.push(this.pieceAt(element)) - 1,
    );
    if (this.pieces.length === 0) return;
    this.ofElement = components.map((own) => numbers[own]);
    this.ofNode = new Int32Array(dofs.count).fill(-1);
    for (let slot = 0; slot < dofs.corners.length; slot++) {
      if (slot % dofs.size < 8)
        this.ofNode[dofs.corners[slot]] = this.ofElement[Math.floor(slot / dofs.size)];
    }
    for (let node = 0; node < dofs.count; node++) {
      const piece = this.pieces[this.ofNode[node]];
      if (!piece) continue;
      piece.net += system.load[node];
      piece.gross += Math.abs(system.load[node]);
    }
  }

  /** Runs `build` while a spring holds each piece. Under balanced loads a spring carries nothing. */
  withSprings<Result>(build: () => Result): Result {
    const { operator } = this.system;
    const before = operator.couplings.length;
    for (const { element } of this.pieces) {
      const at = operator.couple(element, element);
      for (let row = at; row < at + 8 * operator.size; row += operator.size)
        operator.blocks.data.fill(operator.stiffnessOf(element) / 64, row, row + 8);
    }
    const result = build();
    operator.couplings.length = before;
    return result;
  }

  /** For each piece, the sum of some numbers at its nodes. */
  netsOf(loads: ArrayLike<number>): Float64Array {
    const nets = new Float64Array(this.pieces.length);
    for (let node = 0; node < loads.length; node++)
      if (this.ofNode[node] >= 0) nets[this.ofNode[node]] += loads[node];
    return nets;
  }

  /** Spreads over each piece, as a sink, whatever its loads fail to balance by. */
  balance(loads: Float64Array, masses: Float32Array): void {
    if (this.pieces.length === 0) return;
    const [nets, totals] = [this.netsOf(loads), this.netsOf(masses)];
    for (let node = 0; node < loads.length; node++) {
      const piece = this.ofNode[node];
      if (piece >= 0) loads[node] -= (nets[piece] * masses[node]) / totals[piece];
    }
  }

  /** Shifts u and its polynomials so that each piece's mean is 0, or u − g is so far away. */
  level(u: NodalFunction, polynomials: Polynomials): void {
    if (this.pieces.length === 0) return;
    const { mesh } = this.system.grid;
    const [sums, totals] = [0, 1].map(() => new Float64Array(this.pieces.length));
    const add = (element: number, weight: number, value: number): void => {
      sums[this.ofElement[element]] += weight * value;
      totals[this.ofElement[element]] += weight;
    };
    forEachFarPoint(this.system, u, (element, weight, excess) => {
      if (this.ofElement[element] < 0) return;
      this.pieces[this.ofElement[element]].isUnbounded = true;
      add(element, weight, excess);
    });
    const isBounded = (element: number): boolean =>
      this.pieces[this.ofElement[element]]?.isUnbounded === false;
    for (const { elements, local, weights } of sitesIn(mesh, isBounded)) {
      for (let at = 0; at < weights.length; at++) {
        const value = polynomials.valueAt(
          elements[at],
          local[3 * at],
          local[3 * at + 1],
          local[3 * at + 2],
        );
        add(elements[at], weights[at], value);
      }
    }
    const means = sums.map((sum, piece) => sum / totals[piece] || 0);
    for (let node = 0; node < u.values.length; node++) {
      if (this.ofNode[node] >= 0) u.values[node] -= means[this.ofNode[node]];
    }
    for (let element = 0; element < mesh.count; element++) {
      if (this.ofElement[element] >= 0)
        polynomials.terms[polynomials.width * element] -= means[this.ofElement[element]];
    }
  }

  private pieceAt(element: number): FloatingPiece {
    const { mesh } = this.system.grid;
    const { region } = mesh.geometry.media[mesh.media[element]];
    return { element, region, at: centroidOf(mesh, element), net: 0, gross: 0, isUnbounded: false };
  }
}

function componentsOf({ grid, operator }: System): { components: Int32Array; count: number } {
  const { cells, links } = grid.mesh;
  const sets = new DisjointSets(cells.length);
  for (let at = 0; at < links.length; at += 2) sets.join(links[at], links[at + 1]);
  const couplings = operator.couplings.view();
  for (let at = 0; at < couplings.length; at += 3) sets.join(couplings[at], couplings[at + 1]);
  return { count: sets.number(), components: sets.parents };
}

/** Hands `take` u − g at the points of the far walls that stand for open ones. */
export function forEachFarPoint(
  { grid }: System,
  u: NodalFunction,
  take: (element: number, weight: number, excess: number) => void,
): void {
  const { facets, geometry } = grid.mesh;
  geometry.model.walls.forEach((condition, wall) => {
    if (condition?.kind !== "open") return;
    const list = [...facets.across.keys()].filter((facet) => facets.across[facet] === -1 - wall);
    const rule = new SurfaceRule(grid.mesh, list);
    const values = valuesOn(grid, u, (i) => facets.inner[list[i]], rule.starts, rule.local);
    const g = condition.value.values({ points: rule.points, normals: rule.normals });
    list.forEach((facet, i) => {
      for (let at = rule.starts[i]; at < rule.starts[i + 1]; at++) {
        take(facets.inner[facet], rule.weights[at], values[at] - g[at]);
      }
    });
  });
}
