import { byAxis, type Vec3 } from "@jumpcut/geometry/internal";
import { addLinks, forEachLine, type Stencil } from "./stencil.ts";

/** Along one axis, fine node i takes `lows[i]` of coarse node `parents[i]` and `highs[i]` of the next. */
interface Weights {
  readonly parents: Int32Array;
  readonly lows: Float64Array;
  readonly highs: Float64Array;
}

/** Linear interpolation along one axis, from a subset of its nodes. */
export interface AxisTransfer extends Weights {
  /** The positions of the coarse nodes. */
  readonly positions: Float64Array;
}

/** Keeps every `step`-th node and the last, so any count of nodes can be coarsened. */
export function axisTransfer(fine: Float64Array, step: number): AxisTransfer {
  const positions = fine.filter((_, i) => i % step === 0 || i === fine.length - 1);
  const parents = Int32Array.from(fine, (_, i) =>
    Math.min(Math.floor(i / step), positions.length - 2),
  );
  const highs = fine.map((position, i) => {
    const low = positions[parents[i]];
    return (position - low) / (positions[parents[i] + 1] - low);
  });
  return { positions, parents, lows: highs.map((high) => 1 - high), highs };
}

/** Trilinear interpolation between two lattices, and its transpose, one line along x at a time. */
export class Transfer {
  readonly fineShape: Vec3;
  readonly coarseShape: Vec3;
  private readonly coarseLine: Float64Array;

  constructor(readonly axes: readonly AxisTransfer[]) {
    this.fineShape = byAxis((axis) => axes[axis].parents.length);
    this.coarseShape = byAxis((axis) => axes[axis].positions.length);
    this.coarseLine = new Float64Array(this.coarseShape[0]);
  }

  /** Adds the interpolant of `coarse` to the interior of `fine`. */
  prolong(coarse: Float64Array, fine: Float64Array): void {
    const { coarseLine: line, axes } = this;
    const { parents, lows, highs } = axes[0];
    const gather = (start: number, weight: number): void => {
      for (let i = 0; i < line.length; i++) line[i] += weight * coarse[start + i];
    };
    forEachLine(this.fineShape, (first, j, k) => {
      line.fill(0);
      this.forCoarseLines(axes, j, k, gather);
      for (let i = 1; i < parents.length - 1; i++) {
        fine[first + i] += lows[i] * line[parents[i]] + highs[i] * line[parents[i] + 1];
      }
    });
  }

  /** Adds the restriction of the fine line (j, k), which `values` holds from `first`, to `coarse`. */
  restrictLine(
    values: Float64Array,
    first: number,
    j: number,
    k: number,
    coarse: Float64Array,
    weights: readonly Weights[] = this.axes,
  ): void {
    const line = this.coarseLine;
    const { parents, lows, highs } = weights[0];
    let carried = 0;
    for (let parent = 0, i = 0; parent < line.length; parent++) {
      let sum = carried;
      for (carried = 0; i < parents.length && parents[i] === parent; i++) {
        sum += lows[i] * values[first + i];
        carried += highs[i] * values[first + i];
      }
      line[parent] = sum;
    }
    this.forCoarseLines(weights, j, k, (start, weight) => {
      for (let i = 0; i < line.length; i++) coarse[start + i] += weight * line[i];
    });
  }

  /**
   * The coarse operator: Galerkin's PᵀAP, lumped back to seven points. Lumping can only raise its
   * energy, so a coarse correction never overshoots, whatever the contrast.
   */
  coarsen(fine: Stencil): Stencil {
    const links = fine.links.map((values, axis) =>
      this.restrict(
        values,
        this.axes.map((weights, other) => (other === axis ? ofLinks(weights) : weights)),
      ),
    );
    const reactions = fine.diagonal.slice();
    addLinks(fine, reactions, -1);
    const coarse = {
      shape: this.coarseShape,
      links,
      diagonal: this.restrict(reactions, this.axes),
    };
    addLinks(coarse, coarse.diagonal, 1);
    return coarse;
  }

  private restrict(values: Float64Array, weights: readonly Weights[]): Float64Array {
    const [nx, ny, nz] = this.fineShape;
    const coarse = new Float64Array(this.coarseShape.reduce((count, length) => count * length));
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++)
        this.restrictLine(values, nx * (j + ny * k), j, k, coarse, weights);
    }
    return coarse;
  }

  private forCoarseLines(
    weights: readonly Weights[],
    j: number,
    k: number,
    visit: (start: number, weight: number) => void,
  ): void {
    const y = weights[1];
    const z = weights[2];
    for (let corner = 0; corner < 4; corner++) {
      const weight = (corner & 1 ? y.highs : y.lows)[j] * (corner >> 1 ? z.highs : z.lows)[k];
      const line =
        y.parents[j] + (corner & 1) + this.coarseShape[1] * (z.parents[k] + (corner >> 1));
      if (weight !== 0) visit(this.coarseShape[0] * line, weight);
    }
  }
}

/** A fine link counts towards the coarse link that holds it by the square of its share in length. */
function ofLinks({ parents, highs }: Weights): Weights {
  const ends = highs.map((_, i) => (parents[i + 1] === parents[i] ? highs[i + 1] : 1));
  return { parents, lows: ends.map((end, i) => (end - highs[i]) ** 2), highs: highs.map(() => 0) };
}
