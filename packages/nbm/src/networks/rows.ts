import type { Field } from "@jumpcut/geometry/internal";
import type { Condition, Contact, Zone } from "../problem/model.ts";
import type { Stencils } from "../training/stencils.ts";
import type { Layout } from "./layout.ts";
import { zoneOf } from "./parts.ts";
import { addSums, Terms } from "./terms.ts";

/** About −ℓ²∇²u / u for the smoothest error, which is what k competes with. */
const LOWEST_MODE = 20;
/** Weights, beside that of ℓ²·∇²u in the bulk. */
export const WEIGHTS = { value: 30, flux: 10 };

/** A function for each part that is a material. */
export type Fields = readonly (Field | undefined)[];

/** One row for each of some points, whose residual is about the error in u that it causes. */
export interface Rows extends Stencils {
  /** What each equation was multiplied by. */
  readonly weights: Float64Array;
}

/** A network, with its offset apart, since differences would lose digits to it. */
export interface Network {
  readonly offset: number;
  readonly rest: Field;
}

export type Networks = readonly (Network | undefined)[];

export interface Facing {
  readonly points: Float64Array;
  readonly normals: Float64Array;
}

/** Writes the model's equations as differences of values at a few points. */
export class RowMaker {
  constructor(
    readonly layout: Layout,
    /** The side of a cell, from the local length. */
    private readonly cellOf: (length: number) => number,
    /** The solution so far, if anything is nonlinear. */
    private readonly about: Fields = [],
  ) {}

  /** The balance of a small uncut cell, over its volume and the operator's size on the local length. */
  bulk(part: number, points: Float64Array): Rows {
    const { parts, shapes, lengthsAt } = this.layout;
    const { mu, k, f, nonlinear } = zoneOf(parts, part) as Zone;
    const lengths = lengthsAt(points);
    const cells = lengths.map(this.cellOf);
    const terms = new Terms(cross(points, cells, parts.dimension), cells.length, this.about[part]);
    const [mus, ks] = [terms.mu(mu, 0, 0), k.values({ points })];
    const weights = lengths.map(
      (length, i) => shapes[part].boost / (mus[i] / length ** 2 + Math.abs(ks[i]) / LOWEST_MODE),
    );
    terms.addValue((i) => weights[i] * ks[i]);
    terms.addDatum(f, { points }, (i) => -weights[i]);
    if (nonlinear) terms.addDatum(nonlinear, { points }, (i) => weights[i]);
    // The field of the point sources balances by itself, which differences would not show near one.
    terms.absorb(shapes[part].known);
    for (let tap = 1; tap <= 2 * parts.dimension; tap++) {
      // Round an axis, a face's area grows with its radius.
      const outwards = parts.axisymmetric && tap <= 2 ? 1.5 - tap : 0;
      terms.addFlux(mu, 0, tap, (i) => {
        const area = outwards === 0 ? 1 : 1 + (outwards * cells[i]) / points[3 * i];
        return (weights[i] * area) / cells[i] ** 2;
      });
    }
    return rowsOf(weights, [part, terms]);
  }

  /** weight · (u − value). */
  values(part: number, points: Float64Array, values: Float64Array, weight = WEIGHTS.value): Rows {
    const terms = new Terms(points, values.length);
    terms.addValue(() => weight);
    terms.constants.set(values.map((value) => -weight * value));
    terms.absorb(this.layout.shapes[part].known);
    return rowsOf(new Float64Array(values.length).fill(weight), [part, terms]);
  }

  /** The condition of a wall or a void. The normals point out of the part. */
  condition(part: number, condition: Condition, facing: Facing): Rows {
    const { parts, shapes, lengthsAt } = this.layout;
    const at = { ...facing, material: parts.origins[part] };
    if (condition.kind === "value") return this.values(part, at.points, condition.value.values(at));
    const lengths = lengthsAt(at.points);
    const cells = lengths.map(this.cellOf);
    const terms = new Terms(across(at, cells), cells.length, this.about[part]);
    const { mu } = zoneOf(parts, part) as Zone;
    const mus = terms.mu(mu, 0, 0);
    const transfers = condition.kind === "flux" ? condition.transfer.values(at) : mus.map(() => 0);
    const weights = lengths.map(
      (length, i) =>
        1 / (mus[i] / shapes[part].boost / (WEIGHTS.flux * length) + transfers[i] / WEIGHTS.value),
    );
    terms.addFlux(mu, 1, 2, (i) => weights[i] / cells[i]);
    if (condition.kind === "flux") {
      terms.addValue((i) => weights[i] * transfers[i]);
      terms.addDatum(condition.ambient, at, (i) => -weights[i] * transfers[i]);
      terms.addDatum(condition.flux, at, (i) => -weights[i]);
    }
    terms.absorb(shapes[part].known);
    return rowsOf(weights, [part, terms]);
  }

  /** The jump in u and the jump in flux. The normals point from its first part to its second. */
  contact({ between, resistance, value, flux }: Contact, at: Facing): [value: Rows, flux: Rows] {
    const { parts, shapes, lengthsAt } = this.layout;
    const lengths = lengthsAt(at.points);
    const cells = lengths.map(this.cellOf);
    const taps = across(at, cells);
    const mus = between.map((part) => (zoneOf(parts, part) as Zone).mu);
    const termsAt = (points: Float64Array): Terms[] =>
      between.map((part) => new Terms(points, cells.length, this.about[part]));
    const finish = (weights: Float64Array, both: Terms[]): Rows => {
      for (const [side, terms] of both.entries()) terms.absorb(shapes[between[side]].known);
      return rowsOf(weights, [between[0], both[0]], [between[1], both[1]]);
    };

    const fluxes = termsAt(taps);
    const [first, second] = fluxes.map((terms, side) =>
      terms.mu(mus[side], 0, 0).map((mu) => mu / shapes[between[side]].boost),
    );
    const ofFlux = lengths.map(
      (length, i) => (WEIGHTS.flux * length) / Math.max(first[i], second[i]),
    );
    fluxes[0].addFlux(mus[0], 1, 2, (i) => -ofFlux[i] / cells[i]);
    fluxes[1].addFlux(mus[1], 1, 2, (i) => ofFlux[i] / cells[i]);
    fluxes[0].addDatum(flux, at, (i) => -ofFlux[i]);

    const isPerfect = resistance.constant === 0;
    const [values, resistances] = [termsAt(isPerfect ? at.points : taps), resistance.values(at)];
    const ofValue = resistances.map((r, i) => 1 / (1 / WEIGHTS.value + r / ofFlux[i]));
    values[0].addValue((i) => -ofValue[i]);
    values[1].addValue((i) => ofValue[i]);
    values[0].addDatum(value, at, (i) => -ofValue[i]);
    if (!isPerfect)
      values[0].addFlux(mus[0], 1, 2, (i) => (-ofValue[i] * resistances[i]) / cells[i]);
    return [finish(ofValue, values), finish(ofFlux, fluxes)];
  }
}

function rowsOf(weights: Float64Array, ...shares: [part: number, terms: Terms][]): Rows {
  const [taps, targets]: [Terms[], Float64Array] = [[], new Float64Array(weights.length)];
  for (const [part, terms] of shares) {
    taps[part] = terms;
    for (let row = 0; row < targets.length; row++) targets[row] -= terms.constants[row];
  }
  return { taps, targets, weights };
}

/** The residuals that the parts' networks leave. */
export function residualsOf({ taps, targets }: Stencils, networks: Networks): Float64Array {
  const residuals = targets.map((target) => -target);
  networks.forEach((network, part) => {
    const own = taps[part];
    if (!own || !network) return;
    addSums(residuals, own.coefficients, network.rest.values(own.points));
    for (let row = 0; row < residuals.length; row++)
      residuals[row] += network.offset * (own.totals?.[row] ?? 0);
  });
  return residuals;
}

/** Each centre, then its neighbours above and below it along each axis. */
function cross(centres: Float64Array, cells: Float64Array, dimension: number): Float64Array {
  const width = 1 + 2 * dimension;
  const points = new Float64Array(3 * width * cells.length);
  for (let i = 0, at = 0; i < cells.length; i++) {
    for (let tap = 0; tap < width; tap++, at += 3) {
      for (let axis = 0; axis < 3; axis++) points[at + axis] = centres[3 * i + axis];
      if (tap > 0) points[at + ((tap - 1) >> 1)] += tap % 2 ? cells[i] : -cells[i];
    }
  }
  return points;
}

/** Each centre, then the points half a cell ahead of it and behind it. */
function across({ points, normals }: Facing, cells: Float64Array): Float64Array {
  const taps = new Float64Array(3 * points.length);
  for (let i = 0; i < cells.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const [x, step] = [points[3 * i + axis], (cells[i] * normals[3 * i + axis]) / 2];
      taps[9 * i + axis] = x;
      taps[9 * i + 3 + axis] = x + step;
      taps[9 * i + 6 + axis] = x - step;
    }
  }
  return taps;
}
