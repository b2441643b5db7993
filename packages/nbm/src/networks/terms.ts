import type { Field } from "@jumpcut/geometry/internal";
import type { Datum, Samples } from "../problem/model.ts";
import type { Taps } from "../training/stencils.ts";

/** A weight for each row. */
type Weight = (row: number) => number;

/**
 * One part's share of some rows, Σ coefficient · u(point) + constant, summed term by term. A row's
 * first point is its centre. What is nonlinear is replaced by its tangent at the function `about`.
 */
export class Terms implements Taps {
  readonly coefficients: Float64Array;
  readonly totals: Float64Array;
  readonly constants: Float64Array;
  private readonly width: number;
  private u?: Float64Array;

  constructor(
    readonly points: Float64Array,
    private readonly rows: number,
    private readonly about?: Field,
  ) {
    this.width = points.length / 3 / rows;
    this.coefficients = new Float64Array(points.length / 3);
    this.totals = new Float64Array(rows);
    this.constants = new Float64Array(rows);
  }

  /** Adds u at the centre. */
  addValue(weight: Weight): void {
    for (let row = 0; row < this.rows; row++) {
      this.coefficients[row * this.width] += weight(row);
      this.totals[row] += weight(row);
    }
  }

  /** Adds a datum at the centre, which may depend on u. */
  addDatum(datum: Datum, at: Samples, weight: Weight): void {
    const u = datum.slopes && this.between(0, 0);
    const [values, slopes] = [datum.values({ ...at, u }), datum.slopes?.({ ...at, u })];
    for (let row = 0; row < this.rows; row++)
      this.constants[row] += weight(row) * (values[row] - (u && slopes ? slopes[row] * u[row] : 0));
    if (slopes) this.addValue((row) => weight(row) * slopes[row]);
  }

  /** μ midway between two of each row's points. */
  mu(mu: Datum, first: number, second: number): Float64Array {
    if (mu.constant !== undefined) return new Float64Array(this.rows).fill(mu.constant);
    return mu.values(this.midway(mu, first, second));
  }

  /** Adds μ · (u at the first point − u at the second). */
  addFlux(mu: Datum, first: number, second: number, weight: Weight): void {
    const { coefficients, constants, width } = this;
    const values = this.mu(mu, first, second);
    for (let row = 0; row < this.rows; row++) {
      const conductance = weight(row) * values[row];
      coefficients[row * width + first] += conductance;
      coefficients[row * width + second] -= conductance;
    }
    const [slopes, { u }] = [mu.slopes?.(this.midway(mu, first, second)), this];
    for (let row = 0; slopes && u && row < this.rows; row++) {
      const [a, b] = [row * width + first, row * width + second];
      const share = (weight(row) * slopes[row] * (u[a] - u[b])) / 2;
      coefficients[a] += share;
      coefficients[b] += share;
      this.totals[row] += 2 * share;
      constants[row] -= share * (u[a] + u[b]);
    }
  }

  /** Lets the terms so far act on a known field too, so that the unknown is u less that field. */
  absorb(known: Field | undefined): void {
    if (known) addSums(this.constants, this.coefficients, known.values(this.points));
  }

  private midway({ slopes }: Datum, first: number, second: number): Samples {
    const points = new Float64Array(3 * this.rows);
    for (let row = 0; row < this.rows; row++) {
      const [a, b] = [3 * (row * this.width + first), 3 * (row * this.width + second)];
      for (let axis = 0; axis < 3; axis++)
        points[3 * row + axis] = (this.points[a + axis] + this.points[b + axis]) / 2;
    }
    return { points, u: slopes && this.between(first, second) };
  }

  private between(first: number, second: number): Float64Array {
    this.u ??= this.about?.values(this.points);
    const { u, width } = this;
    if (!u) throw new TypeError("a nonlinear term needs a function to be linearized about");
    return this.constants.map((_, row) => (u[row * width + first] + u[row * width + second]) / 2);
  }
}

/** Adds to each row the sum of its coefficients times its values. */
export function addSums(
  sums: Float64Array,
  coefficients: Float64Array,
  values: Float64Array,
): void {
  const width = values.length / sums.length;
  for (let row = 0; row < sums.length; row++) {
    let sum = 0;
    for (let at = row * width; at < (row + 1) * width; at++) sum += coefficients[at] * values[at];
    sums[row] += sum;
  }
}
