import type { Random } from "@jumpcut/autodiff";
import { type Box, type Field, indicesWith, pick } from "@jumpcut/geometry/internal";
import type { GridAnswer } from "../grid/answer.ts";
import { gridFields } from "../grid/fields.ts";
import type { Model } from "../problem/model.ts";
import { regionsAt } from "../problem/regions.ts";
import { weightedChoice } from "../training/random-points.ts";
import type { Place } from "./ranges.ts";

/** A solution at some points of one material. */
export interface Readings {
  readonly points: Float64Array;
  readonly values: Float64Array;
  /** So many come first that are spread evenly. The rest lie where the grid is fine. */
  readonly even: number;
  /** The material's share of the volume of them all. */
  readonly share: number;
}

/** One member, solved on the grid. */
export interface Snapshot {
  readonly place: Place;
  readonly model: Model;
  readonly answer: GridAnswer;
  /** For each region. A void's are empty. */
  readonly readings: readonly Readings[];
}

/** u in each region that is a material. */
export type Fields = readonly (Field | undefined)[];

const POINTS = { tried: 6000, even: 700, fine: 500 };

/** Reads a grid's answer at random points, of which small materials get as many as they can. */
export function snapshotOf(
  place: Place,
  model: Model,
  answer: GridAnswer,
  random: Random,
): Snapshot {
  const { regions, cells } = gridFields(model, answer.solution);
  const boxes = cells();
  const [even, fine] = [true, false].map((isEven) => {
    const points = pointsIn(boxes, model, isEven, random);
    return { points, labels: regionsAt(model, points) };
  });
  const solid = even.labels.filter((label) => regions[label]).length;
  const readings = regions.map((u, region): Readings => {
    const [spread, close] = [even, fine].map(({ labels }) =>
      u ? indicesWith(labels, region) : new Int32Array(0),
    );
    const first = pick(even.points, spread.subarray(0, POINTS.even));
    const points = Float64Array.of(...first, ...pick(fine.points, close.subarray(0, POINTS.fine)));
    const values = u ? u.values(points) : new Float64Array(0);
    return { points, values, even: first.length / 3, share: spread.length / (solid || 1) };
  });
  return { place, model, answer, readings };
}

/** Points in a grid's cells: evenly in space, or as many in each cell and some on its faces. */
function pointsIn(
  cells: Float64Array,
  { box, dimension }: Model,
  isEven: boolean,
  random: Random,
): Float64Array {
  const weights = new Float64Array(cells.length / 6).fill(1);
  for (let cell = 0; isEven && cell < weights.length; cell++) {
    for (let axis = 0; axis < dimension; axis++) {
      const [low, high] = spanOf(cells, cell, axis, box);
      weights[cell] *= high - low;
    }
  }
  const chooseCell = weightedChoice(weights, random);
  const overshoot = isEven ? 0 : 0.1;
  const points = new Float64Array(3 * POINTS.tried);
  for (let i = 0; i < POINTS.tried; i++) {
    const cell = chooseCell();
    for (let axis = 0; axis < dimension; axis++) {
      const [low, high] = spanOf(cells, cell, axis, box);
      const along = (1 + 2 * overshoot) * random.next() - overshoot;
      points[3 * i + axis] = Math.max(low, Math.min(high, low + along * (high - low)));
    }
  }
  return points;
}

/** The part of a cell that is in the box, along one axis. */
function spanOf(cells: Float64Array, cell: number, axis: number, { min, max }: Box): number[] {
  const within = (x: number): number => Math.max(min[axis], Math.min(max[axis], x));
  return [within(cells[6 * cell + axis]), within(cells[6 * cell + 3 + axis])];
}

/** The root of the mean over the materials' volume, from each one's mean square. */
export function overVolume(
  readings: readonly Readings[],
  evenRms: (own: Readings, region: number) => number,
): number {
  const parts = readings.map((own, region) =>
    own.even > 0 ? own.share * evenRms(own, region) ** 2 : 0,
  );
  return Math.sqrt(parts.reduce((sum, part) => sum + part));
}
