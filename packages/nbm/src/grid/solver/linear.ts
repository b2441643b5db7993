import { HeapVector, type Workspace } from "@jumpcut/autodiff/internal";
import { VOLUME } from "../cutting/moments.ts";
import type { Grid, System } from "../form/system.ts";
import { conjugateGradients, type Iteration } from "../multigrid/conjugate-gradients.ts";
import { Multigrid } from "../multigrid/cycle.ts";
import { Floating } from "./floating.ts";

/** With fewer unknowns times the size of an element, waking threads costs more than they save. */
const THREADED = 400_000;

/** Solves one system for any loads. It is symmetric, so it is its own adjoint. */
export class LinearSolver {
  readonly floating: Floating;
  readonly multigrid: Multigrid;
  private readonly masses: Float32Array;
  private readonly workspace: Workspace;

  /** Its matrices stay in the engine's heap until it is released, or `owner` is. */
  constructor(
    readonly system: System,
    owner: Workspace,
  ) {
    const { grid, operator } = system;
    this.workspace = owner.child(grid.dofs.free * grid.dofs.size < THREADED ? 1 : owner.threads);
    this.floating = new Floating(system);
    this.masses = massesOf(grid);
    const trilinear = grid.basis.order === 3 ? grid.nodes : undefined;
    const level = { topology: grid.mesh, nodes: grid.dofs, operator, trilinear };
    this.multigrid = this.floating.withSprings(() => new Multigrid(this.workspace, level));
  }

  /** The change in the free nodes that takes a residual away. It is written over the residual. */
  async solve(residual: Float64Array, iteration: Omit<Iteration, "masses">): Promise<Float64Array> {
    const vectors = this.workspace.child();
    try {
      const masses = new HeapVector(vectors, this.masses.length);
      masses.values.set(this.masses);
      const b = this.balanced(vectors, residual);
      const x = await conjugateGradients(vectors, this.multigrid, b, { ...iteration, masses });
      residual.set(x.values);
      return residual.subarray(0, x.length);
    } finally {
      vectors.release();
    }
  }

  /** About the size of that change, from one cycle. */
  sizeOfChange(residual: Float64Array): number {
    const vectors = this.workspace.child();
    const change = new HeapVector(vectors, this.masses.length);
    this.multigrid.cycle(this.balanced(vectors, residual), change);
    const size = this.sizeOf(change.values);
    vectors.release();
    return size;
  }

  /** The root mean square of values at the free nodes. */
  sizeOf(values: Float64Array): number {
    const { masses } = this;
    let sum = 0;
    for (let i = 0; i < masses.length; i++) sum += masses[i] * values[i] * values[i];
    return Math.sqrt(sum);
  }

  /** Gives its matrices back. After that it has only `sizeOf` and `floating`. */
  release(): void {
    this.workspace.release();
  }

  private balanced(workspace: Workspace, residual: Float64Array): HeapVector {
    const free = new HeapVector(workspace, this.masses.length);
    free.values.set(residual.subarray(0, free.length));
    this.floating.balance(free.values, this.masses);
    return free;
  }
}

/** Each free node's share of the materials' volume within the domain. None is quite zero; a bend has none. */
function massesOf({ mesh, nodes, dofs }: Grid): Float32Array {
  const { level, levels } = mesh.cover.tree;
  const masses = new Float32Array(dofs.free);
  let total = 0;
  for (let element = 0; element < mesh.count; element++) {
    if (mesh.geometry.media[mesh.media[element]].isOutside) continue;
    const share = mesh.shapes[mesh.shapeAt[element] + VOLUME];
    const volume =
      levels.volumes[level.data[mesh.cells[element]]] / levels.volumes[mesh.geometry.lattice.level];
    total += 8 * share * volume;
    // A small piece's far nodes mean little.
    for (let at = 8 * element; at < 8 * element + 8; at++) {
      if (nodes.corners[at] < nodes.free) masses[nodes.corners[at]] += share ** 3 * volume;
    }
  }
  for (let node = 0; node < nodes.free; node++) masses[node] = masses[node] / total + 1e-30;
  return masses;
}
