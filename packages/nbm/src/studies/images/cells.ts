import { HeapVector, Workspace } from "@jumpcut/autodiff/internal";
import { stridesOf } from "@jumpcut/geometry/internal";
import { conjugateGradients } from "../../grid/multigrid/conjugate-gradients.ts";
import { Aggregation, type Network } from "./aggregation.ts";
import type { Paths, Reader, Scheme, Voxels } from "./voxels.ts";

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
  /** Each voxel's unknown, and each unknown's voxel. */
  private readonly nodes: Int32Array;
  private readonly places: Int32Array;
  private readonly strides: readonly number[];
  /** By the two phases. */
  private readonly means: Float64Array;
  private readonly pins: Set<number>;
  /** For the node last looked at: what is across each face, and its conductance for each unit of volume. */
  private readonly across = new Int32Array(6);
  private readonly conductances = new Float64Array(6);
  /** For its voxel: how far the one across each face is, or 0 and what the wall is. */
  private readonly steps = new Int32Array(6);
  private readonly walls = new Int32Array(6);
  /** The first voxel of its row. */
  private rowStart = -(2 ** 29);
  /** Its place in that row, where 1 stands for all between the ends. */
  private stand = -1;
  /** 1 / h², for each face. */
  private readonly scales: Float64Array;

  constructor(
    private readonly paths: Paths,
    private readonly axis: number,
  ) {
    const { phases, mu, shape } = paths;
    this.shape = shape;
    this.strides = stridesOf({ shape });
    this.nodes = new Int32Array(phases.length);
    let count = 0;
    for (let at = 0; at < phases.length; at++) this.nodes[at] = phases[at] > 0 ? count++ : NOTHING;
    this.count = count;
    this.places = new Int32Array(count);
    for (let at = 0; at < phases.length; at++) if (phases[at] > 0) this.places[this.nodes[at]] = at;
    this.means = new Float64Array(mu.length ** 2).map((_, pair) => {
      const [one, other] = [mu[pair % mu.length], mu[Math.floor(pair / mu.length)]];
      return 2 / (1 / one + 1 / other);
    });
    this.scales = new Float64Array(6).map((_, face) => paths.spacing[face >> 1] ** -2);
    // Nothing fixes the level of a periodic piece. A spring does, and carries nothing.
    this.pins = new Set(paths.isPeriodic ? paths.seeds.map((at) => this.nodes[at]) : []);
  }

  placeOf(node: number): number {
    return this.places[node];
  }

  rowOf(node: number, columns: Int32Array, values: Float64Array): number {
    const { across, conductances } = this;
    this.lookAt(node);
    let diagonal = 0;
    // A closed face keeps its place, with a zero, since rows of one length are quicker to make.
    for (let face = 0; face < 6; face++) {
      const other = across[face];
      const conductance = other === node ? 0 : conductances[face];
      diagonal += conductance;
      columns[face + 1] = other < 0 ? node : other;
      values[face + 1] = other === HELD ? 0 : -conductance;
    }
    columns[0] = node;
    values[0] = this.pins.size > 0 && this.pins.has(node) ? 2 * diagonal || 1 : diagonal;
    return 7;
  }

  /** Writes what the coordinate itself drives into each voxel. */
  loadInto(loads: Float64Array): void {
    const { axis, conductances } = this;
    for (let node = 0; node < this.count; node++) {
      this.lookAt(node, 2 * axis, 2 * axis + 2);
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

  private lookAt(node: number, firstFace = 0, endFace = 6): void {
    const { across, conductances, nodes, means, steps, walls, scales, shape } = this;
    const { phases, mu } = this.paths;
    const at = this.places[node];
    if (at < this.rowStart || at >= this.rowStart + shape[0]) {
      const row = Math.floor(at / shape[0]);
      this.rowStart = row * shape[0];
      this.moveTo(1, row % shape[1]);
      this.moveTo(2, Math.floor(row / shape[1]));
    }
    const x = at - this.rowStart;
    // Between the ends of a row, nothing changes.
    const stand = x === 0 || x === shape[0] - 1 ? x : 1;
    if (stand !== this.stand) this.moveTo(0, stand);
    this.stand = stand;
    const pairs = mu.length * phases[at];
    for (let face = firstFace; face < endFace; face++) {
      const other = at + steps[face];
      const mean = scales[face] * means[pairs + phases[other]];
      const wall = walls[face];
      across[face] = wall === 0 ? nodes[other] : wall;
      conductances[face] = wall === 0 ? mean : wall === HELD ? 2 * mean : 0;
    }
  }

  private moveTo(axis: number, index: number): void {
    const { steps, walls } = this;
    const last = this.shape[axis] - 1;
    const stride = this.strides[axis];
    const wall = this.paths.isPeriodic ? 0 : axis === this.axis ? HELD : NOTHING;
    const wrap = wall === 0 ? last * stride : 0;
    steps[2 * axis] = index > 0 ? -stride : wrap;
    steps[2 * axis + 1] = index < last ? stride : -wrap | 0;
    walls[2 * axis] = index > 0 ? 0 : wall;
    walls[2 * axis + 1] = index < last ? 0 : wall;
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
