import { CENTROID, VOLUME } from "../cutting/moments.ts";
import type { Atlas } from "../functions/atlas.ts";
import { rampAt, type Space } from "../functions/trilinear.ts";
import { turnAt } from "../mesh/facets.ts";
import { Operator } from "./operator.ts";

/** A space, and the way to find its elements. */
export interface Grid extends Space {
  readonly atlas: Atlas;
}

/** The numbers of a facet's inflow: weights of the inner corners, of the outer ones, and a constant. */
export const INFLOW_SIZE = 17;

/** The weak form on a grid, made linear about some u: operator · u = load. */
export class System {
  readonly operator: Operator;
  /** For all nodes, the hanging ones too. */
  readonly load: Float64Array;
  /** The load on the ramp of each periodic axis. */
  readonly rampLoads = [0, 0, 0];
  /** For each element: its least μ; ∫ f and ∫ k; whether anything fixes u's level there. */
  readonly leastMu: Float64Array;
  readonly sources: Float64Array;
  readonly sinks: Float64Array;
  /** What data puts in through each element's surface. */
  readonly fluxes: Float64Array;
  /** How wrong that may be, where the data has a step. */
  readonly steps: Float64Array;
  /** The volume that each element lacks, because its facets are flat. */
  readonly slivers: Float64Array;
  readonly isAnchored: Uint8Array;
  /** What flows into the inner element through each facet that is not held at its nodes. */
  readonly inflows: Float64Array;
  private readonly periodic: readonly number[];

  constructor(readonly grid: Grid) {
    const { cells, facets, cover } = grid.mesh;
    this.operator = new Operator(cells.length, cells.length + facets.inner.length);
    this.load = new Float64Array(grid.nodes.count);
    this.leastMu = new Float64Array(cells.length);
    this.sources = new Float64Array(cells.length);
    this.sinks = new Float64Array(cells.length);
    this.fluxes = new Float64Array(cells.length);
    this.steps = new Float64Array(cells.length);
    this.slivers = new Float64Array(cells.length);
    this.isAnchored = new Uint8Array(cells.length);
    this.inflows = new Float64Array(INFLOW_SIZE * facets.inner.length);
    this.periodic = [0, 1, 2].filter((axis) => cover.tree.levels.frame.periodic[axis]);
  }

  /** About ∫ μ over an element. */
  conductanceOf(element: number): number {
    const { mesh } = this.grid;
    const { tree } = mesh.cover;
    const cell = mesh.cells[element];
    const shape = mesh.shapeAt[element];
    const turn = turnAt(mesh, tree.coordinate(cell, 0, mesh.shapes[shape + CENTROID]));
    const volume = mesh.shapes[shape + VOLUME] * tree.levels.volumes[tree.level.data[cell]];
    return this.leastMu[element] * turn * volume;
  }

  /** Adds the loads on an element's corners. */
  addLoad(element: number, loads: Float64Array, at = 0): void {
    const { mesh, nodes } = this.grid;
    for (let corner = 0; corner < 8; corner++) {
      this.load[nodes.corners[8 * element + corner]] += loads[at + corner];
      for (let i = 0; i < this.periodic.length; i++) {
        const axis = this.periodic[i];
        this.rampLoads[axis] += loads[at + corner] * rampAt(mesh, element, corner, axis);
      }
    }
  }
}
