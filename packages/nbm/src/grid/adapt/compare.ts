import { longestSide } from "@jumpcut/geometry/internal";
import type { ErrorNorms } from "../../solution/norms.ts";
import { CENTROID, pointsOf, VOLUME } from "../cutting/moments.ts";
import { Polynomials } from "../functions/polynomials.ts";
import { centralValue } from "../functions/space.ts";
import type { Transfer } from "../functions/transfer.ts";
import type { Mesh } from "../mesh/mesh.ts";

/** u is unbounded at a point source, so this share of the domain around one is left out of norms. */
const NEAR_SOURCE = 0.01;

/** What an element weighs in the norm of the field: its volume, if it is within the domain. */
export function weightOf(mesh: Mesh, element: number): number {
  const { cover, cells, shapes, shapeAt, geometry } = mesh;
  const { tree } = cover;
  if (geometry.media[mesh.media[element]].isOutside) return 0;
  const { sources, box } = geometry.model;
  for (let i = 0; i < sources.length; i++) {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const x = tree.coordinate(cells[element], axis, shapes[shapeAt[element] + CENTROID + axis]);
      squared += (x - sources[i].at[axis]) ** 2;
    }
    if (squared < (NEAR_SOURCE * longestSide(box)) ** 2) return 0;
  }
  return shapes[shapeAt[element] + VOLUME] * tree.levels.volumes[tree.level.data[cells[element]]];
}

/** How a function on a mesh differs from one on another. */
export interface Difference extends ErrorNorms {
  /** The root mean square of the function itself. */
  readonly size: number;
  /** The root mean square of the difference on each element, with the sign of its mean. */
  readonly byElement: Float32Array;
  readonly means: Float32Array;
}

const LOCAL = new Float64Array(24);

/** Some polynomials less the other mesh's. */
export function compare(
  mesh: Mesh,
  polynomials: Polynomials,
  transfer: Transfer,
  others: Polynomials,
): Difference {
  const means = new Float32Array(mesh.count);
  const byElement = new Float32Array(mesh.count);
  let squares = 0;
  let own = 0;
  let total = 0;
  let max = 0;
  const difference = new Polynomials(polynomials.width);
  for (let element = 0; element < mesh.count; element++) {
    transfer.read(others, element, difference);
    difference.subtractFrom(polynomials, element);
    const weight = weightOf(mesh, element);
    pointsOf(mesh.shapes, mesh.shapeAt[element], LOCAL);
    let sum = 0;
    let square = 0;
    for (let point = 0; point < 24; point += 3) {
      const change = difference.valueAt(0, LOCAL[point], LOCAL[point + 1], LOCAL[point + 2]);
      sum += change;
      square += (change * change) / 8;
      if (weight > 0 && Math.abs(change) > max) max = Math.abs(change);
    }
    byElement[element] = (sum < 0 ? -1 : 1) * Math.sqrt(square);
    means[element] = sum / 8;
    own += weight * centralValue(mesh, polynomials, element) ** 2;
    squares += weight * square;
    total += weight;
  }
  const rmse = Math.sqrt(squares / total);
  const size = Math.sqrt(own / total);
  return { rmse, max, relativeL2: rmse / (size || rmse || 1), size, byElement, means };
}

/** The cosine between two differences on one mesh. */
export function likeness(mesh: Mesh, one: Difference, other: Difference): number {
  let [sum, total] = [0, 0];
  for (let element = 0; element < mesh.count; element++) {
    const weight = weightOf(mesh, element);
    sum += weight * one.means[element] * other.means[element];
    total += weight;
  }
  return sum / (total * one.rmse * other.rmse) || 0;
}
