import {
  type Box,
  type Field,
  formatPoint,
  InputError,
  longestSide,
  OBLIQUE,
  pick,
  pointAt,
} from "@jumpcut/geometry/internal";
import type { Data } from "./equation.ts";
import { projectToInterface } from "./projection.ts";
import type { Side } from "./sides.ts";

/** Where a field has to be defined: in a box, and perhaps only on an interface or one side of it. */
export interface Support {
  readonly box: Box;
  /** How far the field must reach, if that is past some walls of the box. */
  readonly limits?: Box;
  readonly part?: { readonly name: Side | "interface"; readonly levelSet: Field };
}

/** What is asked of a field's values. */
export interface Demand {
  readonly key: string;
  readonly support: Support;
  readonly sign?: "positive" | "zero or more";
  /** Lets the values grow towards a singular point, as a level set or a gradient may. */
  readonly unbounded?: boolean;
  /** What messages call the values, if not by their key. */
  readonly subject?: string;
}

/** Evaluates at `points`, which stand in for the entries `indices` of the batch, if given. */
type Evaluate = (points: Float64Array, indices?: Int32Array) => Float64Array;

/** The data, with every value checked. */
export function guardData(data: Data, demand: Demand): Data {
  return { ...data, values: (points) => guarded(points, (at) => data.values(at), demand) };
}

/** The field, with every value and gradient checked. */
export function guardField(field: Field, demand: Demand): Field {
  const subject = `the gradient of ${demand.key}`;
  const ofGradient = { ...demand, subject, sign: undefined, unbounded: true };
  return {
    ...guardData(field, demand),
    gradients: (points) => guarded(points, (at) => field.gradients(at), ofGradient),
  };
}

/**
 * Evaluates, and refuses a value that is not finite, with two exceptions. A stencil may reach past
 * the field's support, and then gets the value at its edge. And 0/0 at an isolated point, as in
 * sin(r)/r, gets the mean of the values around it, if they do not grow as they come closer. A message names `u`,
 * if it is given.
 */
export function guarded(
  points: Float64Array,
  evaluate: Evaluate,
  demand: Demand,
  u?: Float64Array,
): Float64Array {
  const values = evaluate(points);
  const width = (3 * values.length) / points.length;
  const faults = faultsIn(values, width, floorOf(demand.sign));
  if (faults.length === 0) return values;

  const places = intoSupport(pick(points, faults), demand.support);
  const retried = evaluate(places, faults);
  const around = (distance: number): Float64Array =>
    evaluate(nudge(places, distance, demand.support), faults);
  const [ahead, behind, nearer] = [NUDGE, -NUDGE, NUDGE / 16].map(around);
  for (let i = 0; i < retried.length; i++) {
    const isRemovable = demand.unbounded
      ? !Number.isFinite(retried[i])
      : Number.isNaN(retried[i]) && Math.abs(nearer[i]) <= 1.1 * Math.abs(ahead[i]) + ROUNDING;
    const value = isRemovable ? (ahead[i] + behind[i]) / 2 : retried[i];
    const fault = Math.floor(i / width);
    if (!isAllowed(value, demand.sign)) {
      const [wanted, place] = [
        Number.isFinite(value) ? demand.sign : "finite",
        pointAt(places, fault),
      ];
      const found = `${Number(value.toPrecision(6))} at ${formatPoint(place)}`;
      const state = u ? `, where u = ${Number(u[faults[fault]].toPrecision(6))}` : "";
      const { key, subject = key } = demand;
      throw new InputError(`${subject} must be ${wanted}, but is ${found}${state}`, { key });
    }
    values[width * faults[fault] + (i % width)] = value;
  }
  return values;
}

/** As a share of the box: near enough for a mean, far enough that 0/0 keeps most of its digits. */
const NUDGE = 1e-4;
/** What is left of a cancellation whose limit is zero. */
const ROUNDING = 1e-4;

/** What allowed values lie above. */
function floorOf(sign: Demand["sign"]): number {
  if (!sign) return -Infinity;
  return sign === "positive" ? 0 : -Number.MIN_VALUE;
}

export function isAllowed(value: number, sign: Demand["sign"]): boolean {
  return value > floorOf(sign) && value < Infinity;
}

function faultsIn(values: Float64Array, width: number, floor: number): Int32Array {
  const faults: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] > floor && values[i] < Infinity) continue;
    const index = Math.floor(i / width);
    if (faults.at(-1) !== index) faults.push(index);
  }
  return Int32Array.from(faults);
}

function intoBox(points: Float64Array, { min, max }: Box): Float64Array {
  return points.map((value, i) => Math.min(Math.max(value, min[i % 3]), max[i % 3]));
}

function nudge(points: Float64Array, share: number, { box, limits = box }: Support): Float64Array {
  const distance = share * longestSide(box);
  const moved = points.map((value, i) => value + distance * OBLIQUE[i % 3]);
  return intoBox(moved, limits);
}

/** Moves each point that is not in the support to just within its edge. */
function intoSupport(points: Float64Array, { box, limits = box, part }: Support): Float64Array {
  const moved = intoBox(points, limits);
  if (!part || part.levelSet.constant !== undefined) return moved;
  const outwards = { inside: -1, interface: 0, outside: 1 }[part.name];
  const margin = 1e-9 * longestSide(box);
  const levels = part.levelSet.values(moved);
  const feet = projectToInterface(part.levelSet, moved, longestSide(box));
  for (let i = 0; i < moved.length; i++) {
    const index = Math.floor(i / 3);
    const isClear = outwards * levels[index] > 0 && !(Math.abs(feet.distances[index]) < margin);
    if (!isClear) moved[i] = feet.points[i] + outwards * margin * feet.normals[i];
  }
  return intoBox(moved, limits);
}
