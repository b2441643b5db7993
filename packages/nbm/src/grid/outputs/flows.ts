import type { Boundary } from "../../problem/model.ts";
import { areaOf } from "../cutting/polygons.ts";
import { rampResidualOf, residualOf } from "../form/assemble.ts";
import { isHeld } from "../form/sheets.ts";
import { addRampLoads, gather, rampAt } from "../functions/space.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { condense, FACES_AT, hang } from "../mesh/nodes.ts";
import { GAUSS } from "../mesh/rules.ts";
import { SurfaceRule } from "../mesh/surface-rule.ts";
import type { Solved } from "../solver/solved.ts";
import type { Adjoint, Measurement } from "./measurement.ts";

/** Boundaries are numbered: the six walls, and then the regions. */
export const FIRST_REGION = 6;

export function numbersOf(boundary: Boundary): readonly number[] {
  return "walls" in boundary ? boundary.walls : [FIRST_REGION + boundary.region];
}

const AREA = new Float64Array(3);

/** The wall or void that a facet lies on, within the domain; or −1. */
export function boundaryOf({ facets, media, geometry }: Mesh, facet: number): number {
  const inner = geometry.media[media[facets.inner[facet]]];
  const across = facets.across[facet];
  const outer = geometry.media[across];
  if (!outer?.zone) return inner.isOutside ? -1 : outer ? FIRST_REGION + outer.region : -1 - across;
  if (inner.isOutside === outer.isOutside) return -1;
  const polygon = facets.starts[facet];
  areaOf(facets.points, facets.corners[polygon], facets.corners[polygon + 1], AREA);
  const sizes = AREA.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return 2 * axis + Number(AREA[axis] > 0 !== inner.isOutside);
}

/** What flows into an element past an open wall has left the domain. */
export function inflowSign({ geometry, media, facets }: Mesh, facet: number): number {
  return geometry.media[media[facets.inner[facet]]].isOutside ? -1 : 1;
}

/**
 * What flows into the materials through each boundary. These are the very fluxes that the weak form
 * balances, so they sum to the sources as closely as the system was solved.
 */
export class Flows {
  /** By boundary; and whether a material touches each. */
  readonly totals: Float64Array;
  readonly isTouched: Uint8Array;
  private gross = 0;
  private readonly mesh: Mesh;

  constructor(private readonly solved: Solved) {
    const { mesh } = solved.grid;
    this.mesh = mesh;
    this.totals = new Float64Array(FIRST_REGION + mesh.geometry.model.regions.length);
    this.isTouched = new Uint8Array(this.totals.length);
    const held: number[] = [];
    for (let facet = 0; facet < mesh.facets.inner.length; facet++) {
      const boundary = boundaryOf(mesh, facet);
      const wall = mesh.facets.wraps[facet];
      if (wall >= 0) this.addPeriodic(wall >> 1, (wall & 1 ? 1 : -1) * this.inflow(facet));
      if (isHeld(mesh, facet)) held.push(facet);
      if (boundary < 0) continue;
      this.isTouched[boundary] = 1;
      this.add(boundary, inflowSign(mesh, facet) * this.inflow(facet));
    }
    if (held.length > 0) this.addReactions(held);
    this.addRamps();
  }

  through(boundary: Boundary): Measurement {
    const numbers = numbersOf(boundary);
    return {
      value: numbers.reduce((sum, number) => sum + this.totals[number], 0),
      typical: this.gross,
      addTo: (adjoint) => this.differentiate(numbers, adjoint),
    };
  }

  private add(boundary: number, flow: number): void {
    this.totals[boundary] += flow;
    this.gross += Math.abs(flow) / 2;
  }

  private addPeriodic(axis: number, throughUpper: number): void {
    this.add(2 * axis + 1, throughUpper);
    this.add(2 * axis, -throughUpper);
  }

  /** Into a facet's inner element. */
  inflow(facet: number): number {
    const { grid, system, u } = this.solved;
    const { inner, outer } = this.mesh.facets;
    const { size } = grid.dofs;
    const first = system.inflowAt[facet];
    if (first < 0) return 0;
    const count = outer[facet] < 0 ? size : 2 * size;
    gather(grid, u, inner[facet], CORNERS);
    if (outer[facet] >= 0) gather(grid, u, outer[facet], CORNERS, size);
    let sum = system.inflows.data[first + count];
    for (let i = 0; i < count; i++) sum += system.inflows.data[first + i] * CORNERS[i];
    return sum;
  }

  /**
   * The residual at the held nodes is what their walls put in. Where two walls share a node, each
   * takes what the slope of u says of it, and the rest goes by area.
   */
  private addReactions(held: readonly number[]): void {
    const { grid, system, u } = this.solved;
    const { mesh, nodes, dofs } = grid;
    const { weights, starts } = new SurfaceRule(mesh, held, GAUSS[1]);
    // The held values come first among the held dofs, in their nodes' order.
    const residual = residualOf(system, u);
    const rest = new Float64Array(nodes.count);
    for (let node = nodes.free; node < nodes.independent; node++)
      rest[node] = -residual[dofs.free + node - nodes.free];
    const areas = new Float64Array(nodes.count);
    const [direct, area] = [0, 1].map(() => new Float64Array(held.length));
    const forEachCorner = (
      visit: (i: number, element: number, corner: number, wall: number) => void,
    ): void => {
      for (let i = 0; i < held.length; i++) {
        const wall = -1 - mesh.facets.across[held[i]];
        for (let corner = 0; corner < 8; corner++) {
          if (FACES_AT[corner] & (1 << wall)) visit(i, mesh.facets.inner[held[i]], corner, wall);
        }
      }
    };
    forEachCorner((i, element, corner) => {
      if (area[i] === 0) {
        for (let at = starts[i]; at < starts[i + 1]; at++) area[i] += weights[at] / 4;
        gather(grid, u, element, CORNERS);
        system.operator.apply(element, CORNERS, FORCES);
      }
      direct[i] += FORCES[corner] / 4;
    });
    forEachCorner((i, element, corner) => {
      rest[nodes.corners[8 * element + corner]] -= direct[i];
      areas[nodes.corners[8 * element + corner]] += area[i];
    });
    condense(nodes, rest);
    condense(nodes, areas);
    for (let node = nodes.free; node < nodes.independent; node++) rest[node] /= areas[node] || 1;
    hang(nodes, rest);
    const periodic = [0, 1, 2].filter((axis) => mesh.cover.tree.levels.frame.periodic[axis]);
    forEachCorner((i, element, corner, wall) => {
      const flow = direct[i] + area[i] * rest[nodes.corners[8 * element + corner]];
      if (inflowSign(mesh, held[i]) > 0) this.add(wall, flow);
      for (const axis of periodic)
        this.addPeriodic(axis, -flow * rampAt(mesh, element, corner, axis));
    });
  }

  /** The weak form, tested with a ramp, leaves what flows in at the wall where the ramp is 1. */
  private addRamps(): void {
    const { system, u } = this.solved;
    this.mesh.cover.tree.levels.frame.periodic.forEach((isPeriodic, axis) => {
      if (isPeriodic) this.addPeriodic(axis, -rampResidualOf(system, u, axis));
    });
  }

  private differentiate(numbers: readonly number[], adjoint: Adjoint): void {
    const { grid, system } = this.solved;
    const { mesh, dofs } = grid;
    const { inner, outer } = mesh.facets;
    const { size, corners } = dofs;
    const held = new Set<number>();
    for (let facet = 0; facet < inner.length; facet++) {
      const boundary = boundaryOf(mesh, facet);
      if (!numbers.includes(boundary)) continue;
      const first = system.inflowAt[facet];
      if (first >= 0) addRampLoads(mesh, inner[facet], system.inflows.data, first, adjoint);
      for (let i = 0; i < (outer[facet] < 0 ? size : 2 * size); i++) {
        const dof = corners[size * (i < size ? inner : outer)[facet] + (i % size)];
        if (first >= 0)
          adjoint.load[dof] += inflowSign(mesh, facet) * system.inflows.data[first + i];
        if (i < 8 && isHeld(mesh, facet) && FACES_AT[i] & (1 << boundary)) held.add(dof);
      }
    }
    for (const node of held) adjoint.values[node] = -1;
    for (const wall of numbers) {
      if (mesh.geometry.model.walls[wall]?.kind === "periodic")
        adjoint.rises[wall >> 1] += wall & 1 ? -1 : 1;
    }
  }
}

const [CORNERS, FORCES] = [new Float64Array(64), new Float64Array(32)];
