import { type Field, type Grid, spacingOf } from "@jumpcut/geometry/internal";
import { bySide } from "../../problem/sides.ts";
import type { GridData } from "../../solution/grid-data.ts";
import type { SideFunctions } from "../../solution/two-sided.ts";
import { SideValues } from "./extend.ts";

/**
 * Each side's tricubic interpolant, through that side's values only, so the jump stays sharp. It
 * is continuous, and exact for a linear function.
 */
export function gridFunctions(data: GridData): SideFunctions {
  return bySide((_, side): Field => {
    let values: SideValues | undefined;
    const evaluate = (points: Float64Array, width: 1 | 3): Float64Array => {
      values ??= new SideValues(data, side);
      return interpolate(data, values, points, width);
    };
    return { values: (points) => evaluate(points, 1), gradients: (points) => evaluate(points, 3) };
  });
}

/** Lagrange's weights for the nodes round a coordinate: four, or all three of a short axis. */
class Window {
  readonly count: number;
  readonly weights = new Float64Array(4);
  readonly slopes = new Float64Array(4);
  first = 0;
  private readonly origin: number;
  private readonly spacing: number;
  private readonly last: number;

  constructor(grid: Grid, axis: number) {
    this.count = Math.min(4, grid.shape[axis]);
    this.origin = grid.box.min[axis];
    this.spacing = spacingOf(grid)[axis];
    this.last = grid.shape[axis] - this.count;
  }

  moveTo(coordinate: number): void {
    const { weights, slopes, spacing } = this;
    const rough = (coordinate - this.origin) / spacing;
    // On a node the other weights are then exactly zero, and their values need no extrapolation.
    const position = Math.abs(rough - Math.round(rough)) < 1e-11 ? Math.round(rough) : rough;
    this.first = Math.max(0, Math.min(Math.floor(position) - 1, this.last)) | 0;
    const t = position - this.first;
    // Newton's form: the quadratic through three nodes, plus a third difference.
    const second = (t * (t - 1)) / 2;
    const third = this.count === 4 ? (second * (t - 2)) / 3 : 0;
    combine(weights, 1, t, second, third);
    const thirdSlope = this.count === 4 ? (t * (t - 2)) / 2 + 1 / 3 : 0;
    combine(slopes, 0, 1 / spacing, (t - 0.5) / spacing, thirdSlope / spacing);
  }
}

/** The weights of the nodes, from those of the forward differences of orders 0 to 3. */
function combine(weights: Float64Array, d0: number, d1: number, d2: number, d3: number): void {
  weights[0] = d0 - d1 + d2 - d3;
  weights[1] = d1 - 2 * d2 + 3 * d3;
  weights[2] = d2 - 3 * d3;
  weights[3] = d3;
}

/** Values (`width` 1) or gradients (`width` 3). */
function interpolate(
  grid: Grid,
  side: SideValues,
  points: Float64Array,
  width: 1 | 3,
): Float64Array {
  const [x, y, z] = [0, 1, 2].map((axis) => new Window(grid, axis));
  const [nx, ny] = grid.shape;
  const results = new Float64Array((width * points.length) / 3);
  for (let at = 0; at < points.length; at += 3) {
    x.moveTo(points[at]);
    y.moveTo(points[at + 1]);
    z.moveTo(points[at + 2]);
    for (let k = 0; k < z.count; k++) {
      for (let j = 0; j < y.count; j++) {
        if (width === 1 && y.weights[j] * z.weights[k] === 0) continue;
        const first = x.first + nx * (y.first + j + ny * (z.first + k));
        let value = 0;
        let slope = 0;
        for (let i = 0; i < x.count; i++) {
          if (width === 1 && x.weights[i] === 0) continue;
          const nodal = side.at(first + i);
          value += x.weights[i] * nodal;
          slope += x.slopes[i] * nodal;
        }
        if (width === 1) {
          results[at / 3] += y.weights[j] * z.weights[k] * value;
        } else {
          results[at] += y.weights[j] * z.weights[k] * slope;
          results[at + 1] += y.slopes[j] * z.weights[k] * value;
          results[at + 2] += y.weights[j] * z.slopes[k] * value;
        }
      }
    }
  }
  return results;
}
