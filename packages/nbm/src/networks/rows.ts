import { normals as normalsOf } from "@jumpcut/geometry/internal";
import { pointsInBox } from "../options/point-lists.ts";
import type { Settings } from "../options/settings.ts";
import type { Equation } from "../problem/equation.ts";
import {
  type BySide,
  bySide,
  indicesOf,
  pick,
  SIDES,
  type Side,
  sidesOf,
} from "../problem/sides.ts";
import type { Stencils } from "../training/stencils.ts";
import type { Layout } from "./layout.ts";
import type { Region } from "./sampler.ts";

/** A cell's side over the local length: where truncation and rounding in float64 about balance. */
const CELL = 3e-4;
/** About −ℓ²∇²u / u for the smoothest error, which is what k competes with. */
const LOWEST_MODE = 20;
/** Weights, beside that of ℓ²·∇²u in the bulk. */
const WEIGHTS = { wall: 30, value: 30, flux: 10 };

/** Rows whose residuals are each about the error in u that they cause. */
export function rowsAt(
  equation: Equation,
  { cellSize }: Settings,
  { lengthsAt, boost }: Layout,
  region: Region,
  points: Float64Array,
): PointRows[] {
  if (points.length === 0) return [];
  if (region === "walls")
    return valueRows(equation, points, equation.boundary.values(points), WEIGHTS.wall);
  const lengths = lengthsAt(points);
  const cells = lengths.map((length) => cellSize ?? CELL * length);
  const owners = [...lengths.keys()];
  if (region !== "interface") {
    return [{ ...bulkRows(equation, region, points, lengths, cells, boost[region]), owners }];
  }
  const rows = jumpRows(equation, points, lengths, cells, boost);
  return [{ ...rows, owners: [...owners, ...owners] }];
}

export interface PointRows extends Stencils {
  /** The point that each row belongs to. */
  readonly owners: ArrayLike<number>;
}

/** Measured values count like wall values, times their own weight. */
export function observationRows(
  equation: Equation,
  { observations = [], observationWeight }: Settings,
): PointRows[] {
  const points = pointsInBox(equation.box, observations, "observations");
  const values = Float64Array.from(observations, (row) => row[3]);
  return values.length > 0
    ? valueRows(equation, points, values, observationWeight * WEIGHTS.wall)
    : [];
}

/** weight · (u − value), on whichever side each point is. */
function valueRows(
  { levelSet }: Equation,
  points: Float64Array,
  values: Float64Array,
  weight: number,
): PointRows[] {
  const sides = sidesOf(levelSet, points);
  return SIDES.flatMap((side, label) => {
    const owners = indicesOf(sides, label);
    const taps = {
      points: pick(points, owners),
      coefficients: new Float64Array(owners.length).fill(weight),
    };
    const targets = pick(values, owners, 1).map((value) => weight * value);
    return owners.length > 0 ? [{ [side]: taps, targets, owners }] : [];
  });
}

/** The centre, then its six neighbours at `reach` times the cell's side. */
function cross(centres: Float64Array, cells: Float64Array, reach: number): Float64Array {
  const points = new Float64Array(21 * cells.length);
  for (const [i, cell] of cells.entries()) {
    for (let tap = 0; tap < 7; tap++) {
      points.set(centres.subarray(3 * i, 3 * i + 3), 21 * i + 3 * tap);
      if (tap > 0) points[21 * i + 3 * tap + ((tap - 1) >> 1)] += (tap % 2 ? reach : -reach) * cell;
    }
  }
  return points;
}

/** The balance of a small uncut cell, over its volume and the operator's size on the local length. */
function bulkRows(
  equation: Equation,
  side: Side,
  centres: Float64Array,
  lengths: Float64Array,
  cells: Float64Array,
  boost: number,
): Stencils {
  const data = equation[side];
  const [mu, k, f] = [
    data.mu.values(cross(centres, cells, 0.5)),
    data.k.values(centres),
    data.f.values(centres),
  ];
  const weights = lengths.map(
    (length, i) => boost / (mu[7 * i] / length ** 2 + Math.abs(k[i]) / LOWEST_MODE),
  );
  const coefficients = mu.map(
    (value, at) => (-weights[Math.floor(at / 7)] * value) / cells[Math.floor(at / 7)] ** 2,
  );
  for (const [i, weight] of weights.entries()) {
    coefficients[7 * i] =
      weight * k[i] - coefficients.subarray(7 * i + 1, 7 * i + 7).reduce((a, b) => a + b);
  }
  const taps = {
    points: cross(centres, cells, 1),
    coefficients,
    nonlinear: data.nonlinear && weights,
  };
  return { [side]: taps, targets: f.map((value, i) => weights[i] * value) };
}

/** A row for the jump in u at every point, then one for the jump in flux, by central differences. */
function jumpRows(
  equation: Equation,
  centres: Float64Array,
  lengths: Float64Array,
  cells: Float64Array,
  boost: BySide<number>,
): Stencils {
  const count = lengths.length;
  const normals = normalsOf(equation.levelSet, centres);
  const mu = bySide((side) => equation[side].mu.values(centres));
  const weights = lengths.map(
    (length, i) =>
      (WEIGHTS.flux * length) /
      Math.max(mu.inside[i] / boost.inside, mu.outside[i] / boost.outside),
  );
  const points = new Float64Array(12 * count);
  for (let at = 0; at < 3 * count; at++) {
    const i = Math.floor(at / 3);
    for (const tap of [0, 1]) {
      points[at + 3 * (i + tap)] = centres[at];
      points[at + 3 * (i + tap) + 6 * count] = centres[at] + (0.5 - tap) * cells[i] * normals[at];
    }
  }
  const taps = bySide((side) => {
    const sign = side === "outside" ? 1 : -1;
    const coefficients = new Float64Array(4 * count);
    for (let i = 0; i < count; i++) {
      const slope = (sign * weights[i] * mu[side][i]) / cells[i];
      coefficients[2 * i] = sign * WEIGHTS.value;
      coefficients.set([slope, -slope], 2 * (count + i));
    }
    return { points, coefficients };
  });
  const targets = new Float64Array(2 * count);
  targets.set(equation.jump.value.values(centres, normals).map((jump) => WEIGHTS.value * jump));
  targets.set(
    equation.jump.flux.values(centres, normals).map((jump, i) => weights[i] * jump),
    count,
  );
  return { ...taps, targets };
}
