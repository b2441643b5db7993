import { CENTROID, VOLUME } from "../cutting/moments.ts";
import type { Atlas } from "../functions/atlas.ts";
import { addLoad, type Space } from "../functions/space.ts";
import { List } from "../lists.ts";
import { turnAt } from "../mesh/mesh.ts";
import { Operator } from "./operator.ts";

/** A space, and the way to find its elements. */
export interface Grid extends Space {
  readonly atlas: Atlas;
}

/** The weak form on a grid, made linear about some u: operator · u = load. */
export class System {
  readonly operator: Operator;
  /** For all dofs, the hanging ones too. */
  readonly load: Float64Array;
  /** The load on the ramp of each periodic axis. */
  readonly rampLoads = [0, 0, 0];
  /** For each element: its least μ; ∫ f and ∫ k; whether anything fixes u's level there. */
  readonly leastMu: Float64Array;
  readonly sources: Float64Array;
  readonly sinks: Float64Array;
  readonly isAnchored: Uint8Array;
  /** What data puts in through each element's surface, and in the slivers there. */
  readonly fluxes: Float64Array;
  /** The volume of those slivers, signs aside, times μ. */
  readonly slivers: Float64Array;
  /**
   * What flows into the inner element through a facet: the weights of its dofs and of the outer one's,
   * and a constant. They start at `inflowAt`, which is −1 where no flow is asked for or the nodes are held.
   */
  readonly inflows = new List(Float64Array);
  readonly inflowAt: Int32Array;
  /** For each dof of cubic elements, the stiffness that ties it to a guess. */
  readonly ties: Float64Array;
  /** For each element with a surface term, its trace constant. */
  traces: Float64Array = new Float64Array(0);

  constructor(readonly grid: Grid) {
    const { cells, facets } = grid.mesh;
    this.operator = new Operator(grid.dofs.size, cells.length, cells.length + facets.inner.length);
    this.load = new Float64Array(grid.dofs.count);
    this.ties = new Float64Array(grid.basis.order === 3 ? grid.dofs.count : 0);
    this.leastMu = new Float64Array(cells.length);
    this.sources = new Float64Array(cells.length);
    this.sinks = new Float64Array(cells.length);
    this.fluxes = new Float64Array(cells.length);
    this.slivers = new Float64Array(cells.length);
    this.isAnchored = new Uint8Array(cells.length);
    this.inflowAt = new Int32Array(facets.inner.length).fill(-1);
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

  /** Adds the loads on an element's basis functions. */
  addLoad(element: number, loads: Float64Array, at = 0): void {
    addLoad(this.grid, element, loads, at, this);
  }
}
