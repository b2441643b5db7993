import { type Box, InputError, type Vec3 } from "@jumpcut/geometry/internal";
import { firstOutside } from "../problem/domain.ts";
import { Sample, type View } from "./view.ts";

/**
 * A solution anywhere in its materials. Lists of points are flat: x, y, z, x, y, z, …, or in a
 * plane or axisymmetric problem x, y, x, y, …. A point in a void or outside the box throws.
 */
export interface Solution {
  /** In two dimensions it runs from z = 0 to z = 0. */
  readonly box: Box;
  /** The number of coordinates of a point. */
  readonly dimension: 2 | 3;
  /** u at one point. On the interface itself it is the outside value. */
  value(x: number, y: number, z?: number): number;
  /** ∇u at one point. */
  gradient(x: number, y: number, z: number): Vec3;
  gradient(x: number, y: number): readonly [number, number];
  /** u at many points, which is far faster than one at a time. */
  values(points: ArrayLike<number>): Float64Array;
  /** ∇u at many points, as many numbers for each as it has coordinates. */
  gradients(points: ArrayLike<number>): Float64Array;
}

/** Points at which there is no solution. */
export interface StrayPoints {
  /** The index of the first. */
  readonly first: number;
  /** How many have its fault. */
  readonly count: number;
  readonly message: string;
}

const COORDINATES = { 2: "x and y", 3: "x, y and z" };

/** Joins the materials into one function, which refuses points that are in none of them. */
export function createSolution(view: View): Solution {
  return { ...lazySolution(() => view) };
}

/** The same, of a view that is not asked for before it is needed. */
export function lazySolution(viewOf: () => View): Solution {
  const sample = (list: ArrayLike<number>): Sample => {
    const view = viewOf();
    const { dimension } = view;
    if (list.length % dimension !== 0 || (list.length > 0 && typeof list[0] !== "number")) {
      const each = `${COORDINATES[dimension]} for each point`;
      throw new InputError(`points must be a flat list of numbers, ${each}`);
    }
    const found = sampleAt(view, list instanceof Float64Array ? list : Float64Array.from(list));
    if (found instanceof Sample) return found;
    throw new InputError(found.message);
  };
  const onePoint = (...given: (number | undefined)[]): number[] => {
    const { dimension } = viewOf();
    const point = given.filter((coordinate) => coordinate !== undefined);
    if (point.length === dimension) return point;
    throw new InputError(`a point of this problem has the coordinates ${COORDINATES[dimension]}`);
  };
  const values = (points: ArrayLike<number>): Float64Array => sample(points).values();
  const gradients = (points: ArrayLike<number>): Float64Array =>
    regroup(sample(points).gradients(), 3, viewOf().dimension);

  function gradient(x: number, y: number, z: number): Vec3;
  function gradient(x: number, y: number): readonly [number, number];
  function gradient(x: number, y: number, z?: number): readonly number[] {
    return [...gradients(onePoint(x, y, z))];
  }
  const value = (x: number, y: number, z?: number): number => values(onePoint(x, y, z))[0];
  return {
    get box() {
      return viewOf().box;
    },
    get dimension() {
      return viewOf().dimension;
    },
    ...{ value, gradient, values, gradients },
  };
}

/** The fields at points with the problem's own number of coordinates, unless some point has none. */
export function sampleAt(view: View, list: Float64Array): Sample | StrayPoints {
  const { box, dimension, regions } = view;
  const points = regroup(list, dimension, 3);
  const text = (point: ArrayLike<number>): string =>
    `(${Array.from(point).slice(0, dimension).join(", ")})`;
  const pointAt = (index: number): Float64Array => points.subarray(3 * index, 3 * index + 3);
  const stray = (
    first: number,
    isStray: (index: number) => boolean,
    where: string,
  ): StrayPoints => {
    let count = 0;
    for (let index = first; 3 * index < points.length; index++) if (isStray(index)) count++;
    return { first, count, message: `the point ${text(pointAt(first))} is ${where}` };
  };

  const outside = firstOutside(box, points);
  if (outside >= 0) {
    const where = `outside the domain, ${text(box.min)} to ${text(box.max)}`;
    return stray(outside, (index) => firstOutside(box, pointAt(index)) === 0, where);
  }
  const labels = view.regionsAt(points);
  const hollow = labels.findIndex((label) => !regions[label].material);
  if (hollow < 0) return new Sample(view, points, labels);
  const { name } = regions[labels[hollow]];
  const where = name ? `in the void "${name}"` : "in a void that no region covers";
  return stray(
    hollow,
    (index) => !regions[labels[index]].material,
    `${where}, where nothing is solved`,
  );
}

/** A list of vectors with more or fewer components each. New ones are zero. */
function regroup(list: Float64Array, from: number, to: number): Float64Array {
  if (from === to) return list;
  const result = new Float64Array((list.length / from) * to);
  for (let i = 0; from * i < list.length; i++) {
    for (let c = 0; c < Math.min(from, to); c++) result[to * i + c] = list[from * i + c];
  }
  return result;
}
