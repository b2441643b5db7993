import { VOLUME } from "../cutting/moments.ts";
import type { Grid, System } from "../form/system.ts";
import {
  conjugateGradients,
  type Iteration,
  weightedSquare,
} from "../multigrid/conjugate-gradients.ts";
import { Multigrid } from "../multigrid/cycle.ts";
import { Floating } from "./floating.ts";

/** Solves one system for any loads. It is symmetric, so it is its own adjoint. */
export class LinearSolver {
  readonly floating: Floating;
  readonly multigrid: Multigrid;
  private readonly masses: Float32Array;

  constructor(readonly system: System) {
    const { grid, operator } = system;
    this.floating = new Floating(system);
    this.masses = massesOf(grid);
    const level = { topology: grid.mesh, nodes: grid.nodes, operator };
    this.multigrid = this.floating.withSprings(() => new Multigrid(level));
  }

  /** The change in the free nodes that takes a residual away. It uses the residual up. */
  solve(residual: Float64Array, iteration: Omit<Iteration, "masses">): Promise<Float64Array> {
    const { multigrid, masses } = this;
    return conjugateGradients(multigrid, this.balanced(residual), { ...iteration, masses });
  }

  /** About the size of that change, from one cycle. */
  sizeOfChange(residual: Float64Array): number {
    const change = new Float64Array(this.masses.length);
    this.multigrid.cycle(this.balanced(residual.slice()), change);
    return this.sizeOf(change);
  }

  /** The root mean square of values at the free nodes. */
  sizeOf(values: Float64Array): number {
    return Math.sqrt(weightedSquare(this.masses, values));
  }

  private balanced(residual: Float64Array): Float64Array {
    const free = residual.subarray(0, this.masses.length);
    this.floating.balance(free, this.masses);
    return free;
  }
}

/** Each free node's share of the materials' volume within the domain. None is quite zero. */
function massesOf({ mesh, nodes }: Grid): Float32Array {
  const { level, levels } = mesh.cover.tree;
  const masses = new Float32Array(nodes.free);
  let total = 0;
  for (let element = 0; element < mesh.count; element++) {
    if (mesh.geometry.media[mesh.media[element]].isOutside) continue;
    const share = mesh.shapes[mesh.shapeAt[element] + VOLUME];
    const volume =
      levels.volumes[level.data[mesh.cells[element]]] / levels.volumes[mesh.geometry.lattice.level];
    total += 8 * share * volume;
    // A sliver's far nodes mean little.
    for (let at = 8 * element; at < 8 * element + 8; at++) {
      if (nodes.corners[at] < nodes.free) masses[nodes.corners[at]] += share ** 3 * volume;
    }
  }
  for (let node = 0; node < masses.length; node++) masses[node] = masses[node] / total + 1e-30;
  return masses;
}
