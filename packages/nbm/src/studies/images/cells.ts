import { HeapVector, Workspace } from "@jumpcut/autodiff/internal";
import { conjugateGradients } from "../../grid/multigrid/conjugate-gradients.ts";
import { Aggregation, type Network } from "./aggregation.ts";
import { type Paths, type Reader, type Scheme, stridesOf, type Voxels } from "./voxels.ts";

/** What lies across a face, where that is no unknown. */
const [NOTHING, HELD] = [-1, -2];

/**
 * Seven-point volumes, for u less the coordinate along an axis. A face conducts as the harmonic mean of
 * its two voxels, and a held wall is half a voxel away.
 */
export class Cells implements Network {
  readonly count: number;
  readonly shape: readonly number[];
  readonly widest = 7;
  readonly isRepetitive = true;
  /** Each voxel's unknown, and each unknown's voxel. */
  private readonly nodes: Int32Array;
  private readonly places: Int32Array;
  private readonly strides: readonly number[];
  /** By the two phases, and for a held wall by one and 0. */
  private readonly means: Float64Array;
  private readonly pins: Set<number>;
  /** For the node last looked at: what is across each face, and its conductance for each unit of volume. */
  private readonly across = new Int32Array(6);
  private readonly conductances = new Float64Array(6);

  constructor(
    private readonly paths: Paths,
    private readonly axis: number,
  ) {
    const { phases, mu, shape } = paths;
    this.shape = shape;
    this.strides = stridesOf(shape);
    this.nodes = new Int32Array(phases.length);
    let count = 0;
    for (let at = 0; at < phases.length; at++) this.nodes[at] = phases[at] > 0 ? count++ : NOTHING;
    this.count = count;
    this.places = new Int32Array(count);
    for (let at = 0; at < phases.length; at++) if (phases[at] > 0) this.places[this.nodes[at]] = at;
    this.means = new Float64Array(mu.length ** 2).map((_, pair) => {
      const [one, other] = [mu[pair % mu.length], mu[Math.floor(pair / mu.length)]];
      return other === 0 ? 2 * one : (2 * one * other) / (one + other);
    });
    // Nothing fixes the level of a periodic piece. A spring does, and carries nothing.
    this.pins = new Set(paths.isPeriodic ? paths.seeds.map((at) => this.nodes[at]) : []);
  }

  placeOf(node: number): number {
    return this.places[node];
  }

  rowOf(node: number, columns: Int32Array, values: Float64Array): number {
    const { across, conductances } = this;
    this.lookAt(node);
    let length = 1;
    let diagonal = 0;
    for (let face = 0; face < 6; face++) {
      if (across[face] === node) continue;
      diagonal += conductances[face];
      if (across[face] < 0) continue;
      columns[length] = across[face];
      values[length++] = -conductances[face];
    }
    columns[0] = node;
    values[0] = this.pins.size > 0 && this.pins.has(node) ? 2 * diagonal || 1 : diagonal;
    return length;
  }

  /** Writes what the coordinate itself drives into each voxel. */
  loadInto(loads: Float64Array): void {
    const { axis, conductances } = this;
    for (let node = 0; node < this.count; node++) {
      this.lookAt(node);
      loads[node] =
        conductances[2 * axis + 1] * this.distanceAcross(2 * axis + 1) -
        conductances[2 * axis] * this.distanceAcross(2 * axis);
    }
  }

  /** The mean flux along each axis. Along the driven one it is the energy, whose error is the square of u's. */
  meanFluxes(u: Float64Array): number[] {
    const { across, conductances } = this;
    const sums = [0, 0, 0];
    for (let node = 0; node < this.count; node++) {
      this.lookAt(node);
      for (let face = 0; face < 6; face++) {
        const isCounted = across[face] === HELD || (face & 1 && across[face] >= 0);
        if (!isCounted) continue;
        const rise = this.riseAcross(u, node, face);
        const flow = conductances[face] * rise;
        sums[this.axis] += flow * rise;
        if (face >> 1 !== this.axis) sums[face >> 1] += flow * this.distanceAcross(face);
      }
    }
    return sums.map((sum) => sum / this.nodes.length);
  }

  /** u runs straight from the centre to each face, and the flux from each face to the one opposite. */
  read(u: Float64Array, voxel: number, local: Float64Array, jet: Float64Array): void {
    const { phases, mu, spacing, shape } = this.paths;
    const node = this.nodes[voxel];
    this.lookAt(node);
    const index = Math.floor(voxel / this.strides[this.axis]) % shape[this.axis];
    jet[3] = u[node] + (index + 0.5) * spacing[this.axis];
    for (let axis = 0; axis < (shape[2] > 1 ? 3 : 2); axis++) {
      const scale = spacing[axis] / mu[phases[voxel]];
      const low = -scale * this.conductances[2 * axis] * this.riseAcross(u, node, 2 * axis);
      const high = scale * this.conductances[2 * axis + 1] * this.riseAcross(u, node, 2 * axis + 1);
      jet[axis] = low + local[axis] * (high - low);
      jet[3] += (local[axis] - 0.5) * spacing[axis] * (local[axis] < 0.5 ? low : high);
    }
  }

  /** By how much the whole of u, with the coordinate, is higher across a face. */
  private riseAcross(u: Float64Array, node: number, face: number): number {
    const other = this.across[face];
    const ramp = face >> 1 === this.axis ? (face & 1 ? 1 : -1) * this.distanceAcross(face) : 0;
    return (other < 0 ? 0 : u[other]) - u[node] + ramp;
  }

  private distanceAcross(face: number): number {
    return this.paths.spacing[face >> 1] / (this.across[face] === HELD ? 2 : 1);
  }

  private lookAt(node: number): void {
    const { across, conductances, nodes, means, strides, shape } = this;
    const { phases, mu, spacing, isPeriodic } = this.paths;
    const at = this.places[node];
    const own = phases[at];
    for (let axis = 0, rest = at; axis < 3; axis++) {
      const size = shape[axis];
      const index = rest % size;
      rest = (rest / size) | 0;
      const scale = 1 / (spacing[axis] * spacing[axis]);
      for (let side = 0; side < 2; side++) {
        const step = side ? strides[axis] : -strides[axis];
        const isWall = index === side * (size - 1);
        const other = isWall ? at - (size - 1) * step : at + step;
        const face = 2 * axis + side;
        across[face] = isWall && !isPeriodic ? (axis === this.axis ? HELD : NOTHING) : nodes[other];
        const pair = own + (across[face] === HELD ? 0 : mu.length * phases[other]);
        conductances[face] = across[face] === NOTHING ? 0 : scale * means[pair];
      }
    }
  }
}

export function cellReader(voxels: Voxels, axis: number, u: Float64Array): Reader {
  const cells = new Cells({ ...voxels, seeds: [] }, axis);
  return (voxel, local, jet) => cells.read(u, voxel, local, jet);
}

export const byCells: Scheme = async (paths, axis, controls) => {
  const { reduction, threads, onCycle, keepsValues } = controls;
  const cells = new Cells(paths, axis);
  const workspace = new Workspace(threads);
  try {
    const cycle = new Aggregation(workspace, cells);
    const loads = new HeapVector(workspace, cells.count);
    cells.loadInto(loads.values);
    const u = await conjugateGradients(workspace, cycle, loads, { reduction, floor: 0, onCycle });
    const values = keepsValues ? { cells: u.values.slice() } : undefined;
    return { fluxes: cells.meanFluxes(u.values), unknowns: cells.count, values };
  } finally {
    workspace.release();
  }
};
