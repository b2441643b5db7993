import { rowCount } from "../fields/batches.ts";
import type { Field } from "../fields/field.ts";
import { InputError } from "../input/error.ts";
import { type Grid, latticeOf, nodeCount, spacingOf, stridesOf } from "./grid.ts";

export type Interpolation = "linear" | "quadratic";

/** A field that interpolates a grid. `interpolate(grid, interpolation)` makes it again. */
export interface GridField extends Field {
  readonly grid: Grid;
  readonly interpolation: Interpolation;
}

/**
 * The continuous field through a grid's values: trilinear (second order), or with Min and Gibou's
 * non-oscillatory quadratic correction (third order). It is extrapolated for one cell past the
 * walls, and grows like a distance beyond.
 */
export function interpolate(grid: Grid, interpolation: Interpolation = "quadratic"): GridField {
  const nodes = nodeCount(latticeOf(grid.box, grid.shape));
  if (grid.values.length !== nodes) {
    throw new InputError(`the grid has ${nodes} nodes, but ${grid.values.length} values`);
  }
  const interpolant = new Interpolant(grid, interpolation === "quadratic");
  return {
    grid,
    interpolation,
    values(points) {
      const values = new Float64Array(rowCount(points));
      interpolant.forget();
      for (let i = 0; i < values.length; i++) values[i] = interpolant.evaluate(points, 3 * i);
      return values;
    },
    gradients(points) {
      const gradients = new Float64Array(3 * rowCount(points));
      interpolant.forget();
      for (let at = 0; at < points.length; at += 3) {
        interpolant.evaluate(points, at);
        for (let axis = 0; axis < 3; axis++) gradients[at + axis] = interpolant.slope(axis);
      }
      return gradients;
    },
  };
}

class Interpolant {
  /** The gradient at the point last evaluated, in steps of a cell. */
  private readonly gradient = new Float64Array(3);
  private readonly values: Float64Array;
  private readonly origin: Float64Array;
  private readonly spacing: Float64Array;
  private readonly shape: Int32Array;
  private readonly strides: Int32Array;
  private readonly quadratic: boolean;
  // The point at hand: its cell, its place in the cell, and how far it is out of reach.
  private readonly cell = new Int32Array(3);
  private readonly fraction = new Float64Array(3);
  private readonly excess = new Float64Array(3);
  // The limited second differences on the 12 edges of the last cell, which the next point often shares.
  private readonly bends = new Float64Array(12);
  private bentNode = -1;

  constructor(grid: Grid, quadratic: boolean) {
    this.values = grid.values;
    this.origin = Float64Array.from(grid.box.min);
    this.spacing = Float64Array.from(spacingOf(grid));
    this.shape = Int32Array.from(grid.shape);
    this.strides = Int32Array.from(stridesOf(grid));
    this.quadratic = quadratic;
  }

  /** The grid's values may have been changed since the last batch. */
  forget(): void {
    this.bentNode = -1;
  }

  evaluate(points: Float64Array, at: number): number {
    const node = this.locate(points, at);
    let value = this.trilinear(node);
    if (this.quadratic) {
      if (node !== this.bentNode) this.findBends(node);
      for (let axis = 0; axis < 3; axis++) value += this.correction(axis);
    }
    return value + this.beyond();
  }

  /** The derivative at the point last evaluated. */
  slope(axis: number): number {
    const excess = this.excess[axis];
    return excess ? excess / this.beyond() : this.gradient[axis] / this.spacing[axis];
  }

  private beyond(): number {
    const { excess } = this;
    return Math.sqrt(excess[0] * excess[0] + excess[1] * excess[1] + excess[2] * excess[2]);
  }

  /** Returns the lowest node of the point's cell. */
  private locate(points: Float64Array, at: number): number {
    let node = 0;
    for (let axis = 0; axis < 3; axis++) {
      const position = (points[at + axis] - this.origin[axis]) / this.spacing[axis];
      const reached = Math.max(-1, Math.min(this.shape[axis], position));
      this.cell[axis] = Math.max(0, Math.min(this.shape[axis] - 2, Math.floor(reached)));
      this.fraction[axis] = reached - this.cell[axis];
      this.excess[axis] = (position - reached) * this.spacing[axis];
      node += this.cell[axis] * this.strides[axis];
    }
    return node;
  }

  private trilinear(node: number): number {
    const { values, gradient } = this;
    const x = this.fraction[0];
    const y = this.fraction[1];
    const z = this.fraction[2];
    const b = node + this.strides[1];
    const c = node + this.strides[2];
    const d = b + this.strides[2];
    const slopeA = values[node + 1] - values[node];
    const slopeB = values[b + 1] - values[b];
    const slopeC = values[c + 1] - values[c];
    const slopeD = values[d + 1] - values[d];
    const onA = values[node] + x * slopeA;
    const onB = values[b] + x * slopeB;
    const onC = values[c] + x * slopeC;
    const onD = values[d] + x * slopeD;
    gradient[0] = mix(mix(slopeA, slopeB, y), mix(slopeC, slopeD, y), z);
    gradient[1] = mix(onB - onA, onD - onC, z);
    gradient[2] = mix(onC - onA, onD - onB, y);
    return mix(mix(onA, onB, y), mix(onC, onD, y), z);
  }

  /**
   * −φ″ t (1 − t) / 2 along one axis. φ″ is limited on each of the cell's four edges and blended,
   * where Min and Gibou limit it over the whole cell, so that it does not jump between cells.
   */
  private correction(axis: number): number {
    const u = axis === 2 ? 0 : axis + 1;
    const v = axis === 0 ? 2 : axis - 1;
    const a = this.bends[4 * axis];
    const b = this.bends[4 * axis + 1];
    const c = this.bends[4 * axis + 2];
    const d = this.bends[4 * axis + 3];
    const t = this.fraction[axis];
    const low = mix(a, b, this.fraction[u]);
    const high = mix(c, d, this.fraction[u]);
    const bend = mix(low, high, this.fraction[v]);
    const parabola = (t * (t - 1)) / 2;
    this.gradient[axis] += bend * (t - 0.5);
    this.gradient[u] += parabola * mix(b - a, d - c, this.fraction[v]);
    this.gradient[v] += parabola * (high - low);
    return parabola * bend;
  }

  private findBends(node: number): void {
    const { bends, strides } = this;
    this.bentNode = node;
    for (let axis = 0; axis < 3; axis++) {
      if (this.shape[axis] < 3) continue;
      const u = strides[(axis + 1) % 3];
      const v = strides[(axis + 2) % 3];
      bends[4 * axis] = this.bend(node, axis);
      bends[4 * axis + 1] = this.bend(node + u, axis);
      bends[4 * axis + 2] = this.bend(node + v, axis);
      bends[4 * axis + 3] = this.bend(node + u + v, axis);
    }
  }

  /** The minmod of the second differences at both ends of an edge. A wall has none of its own. */
  private bend(node: number, axis: number): number {
    const { values } = this;
    const stride = this.strides[axis];
    const low = this.cell[axis] === 0 ? node + stride : node;
    const high = this.cell[axis] === this.shape[axis] - 2 ? node : node + stride;
    const a = values[low - stride] - 2 * values[low] + values[low + stride];
    const b = values[high - stride] - 2 * values[high] + values[high + stride];
    if (a * b <= 0) return 0;
    return Math.abs(a) < Math.abs(b) ? a : b;
  }
}

function mix(a: number, b: number, t: number): number {
  return a + t * (b - a);
}
