import type { GridData } from "./grid-data.ts";

/** The size of an error. */
export interface ErrorNorms {
  readonly rmse: number;
  readonly max: number;
  /** The RMSE over the solution's own root mean square. */
  readonly relativeL2: number;
}

/** The error of u against an exact solution, and that of ∇u. */
export interface MeasuredError extends ErrorNorms {
  readonly gradient: ErrorNorms;
}

/** An error found without the exact solution. */
export interface ErrorEstimate extends ErrorNorms {
  /** The computed solution minus the true one, at the nodes of a lattice. */
  readonly map: GridData;
  /** Why it is not to be trusted, if it is not. */
  readonly warning?: string;
}

/** The norms of an error map, given the computed solution at its nodes. */
export function estimateOf(map: GridData, computed: Float64Array): ErrorEstimate {
  const truth = computed.map((value, node) => value - map.values[node]);
  return { ...new NormSum().add(computed, truth).norms(), map };
}

/** Gathers norms batch by batch. */
export class NormSum {
  private count = 0;
  private errorSquares = 0;
  private truthSquares = 0;
  private largestSquare = 0;

  /** Adds points with `width` components each. */
  add(computed: Float64Array, truth: Float64Array, width = 1): this {
    for (let i = 0; i < truth.length; i += width) {
      let square = 0;
      for (let c = i; c < i + width; c++) {
        square += (computed[c] - truth[c]) ** 2;
        this.truthSquares += truth[c] ** 2;
      }
      this.errorSquares += square;
      this.largestSquare = Math.max(this.largestSquare, square);
    }
    this.count += truth.length / width;
    return this;
  }

  /** Where the truth is zero throughout, any error counts as the whole. */
  norms(): ErrorNorms {
    return {
      rmse: Math.sqrt(this.errorSquares / this.count),
      max: Math.sqrt(this.largestSquare),
      relativeL2: Math.sqrt(this.errorSquares / (this.truthSquares || this.errorSquares || 1)),
    };
  }
}
