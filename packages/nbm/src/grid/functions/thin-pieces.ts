import { CENTROID, SPREAD } from "../cutting/moments.ts";
import type { System } from "../form/system.ts";
import { type Polynomials, SQUARES } from "./polynomials.ts";
import { centralValue } from "./space.ts";

/** A piece is thin if it spans less than this share of its cell. */
const THIN = 0.95;

const NORMAL = new Float64Array(3);

/**
 * Gives thin pieces the parabola that their sources raise across them. A layer has a single element
 * across, on a coarse grid and on a fine one alike, so only the equation can tell of it.
 */
export function addBulges(system: System, polynomials: Polynomials): void {
  const { terms, width } = polynomials;
  const { sources, sinks } = system;
  const { mesh } = system.grid;
  const { shapes, shapeAt, cells } = mesh;
  const { tree } = mesh.cover;
  const { inverses, dimension } = tree.levels;
  for (let element = 0; element < mesh.count; element++) {
    const shape = shapeAt[element];
    if (shape === 0 || (sources[element] === 0 && sinks[element] === 0)) continue;
    const variance = thinnest(shapes, shape + SPREAD, dimension);
    if (12 * variance > THIN * THIN) continue;
    const at = width * element;
    const level = tree.level.data[cells[element]];
    const centre = shapes.subarray(shape + CENTROID, shape + CENTROID + 3);
    const conductance = system.conductanceOf(element);
    const u = centralValue(mesh, polynomials, element);
    // What ∇²u lacks, and the ∇² of the square of the distance along the normal.
    let lack = (sinks[element] * u - sources[element]) / conductance;
    let unit = (3 * variance * Math.abs(sinks[element])) / conductance;
    let middle = 0;
    for (let axis = 0; axis < dimension; axis++) {
      lack -= 2 * terms[at + SQUARES + 4 * axis] * inverses[3 * level + axis] ** 2;
      unit += 2 * (NORMAL[axis] * inverses[3 * level + axis]) ** 2;
      middle += NORMAL[axis] * (centre[axis] - 0.5);
    }
    const square = lack / unit || 0;
    terms[at] += square * (middle * middle - 3 * variance);
    for (let axis = 0; axis < dimension; axis++) {
      terms[at + (1 << axis)] -= 2 * square * middle * NORMAL[axis];
      terms[at + SQUARES + 4 * axis] += square * NORMAL[axis] ** 2;
      for (let other = 0; other < axis; other++) {
        terms[at + (1 << axis) + (1 << other)] += 2 * square * NORMAL[axis] * NORMAL[other];
      }
    }
  }
}

/** Sets `NORMAL` to the direction in which a shape is thinnest, and returns its variance along that. */
function thinnest(l: Float64Array, at: number, dimension: number): number {
  let [x, y, z, length] = [1, 0.7, dimension === 3 ? 0.4 : 0, 1];
  // Inverse iteration, with the covariance's own factor.
  for (let round = 0; round < 6; round++) {
    x /= l[at];
    y = (y - l[at + 1] * x) / l[at + 2];
    z = dimension === 3 ? (z - l[at + 3] * x - l[at + 4] * y) / l[at + 5] ** 2 : 0;
    y = (y - l[at + 4] * z) / l[at + 2];
    x = (x - l[at + 1] * y - l[at + 3] * z) / l[at];
    length = Math.sqrt(x * x + y * y + z * z);
    x /= length;
    y /= length;
    z /= length;
  }
  NORMAL[0] = x;
  NORMAL[1] = y;
  NORMAL[2] = z;
  return 1 / length;
}

/** As shares of a cell, by order: a piece that halving may leave whole, and one whose bends are lost in rounding. */
const UNSEEN = { 1: 0.5, 3: 2e-3 };

/**
 * The mean height of that parabola, in a piece so thin that both grids lack it alike. A trilinear
 * element is given it afterwards, unless k makes it depend on u.
 */
export function unseenBulge(system: System, element: number, u: number): number {
  const { mesh, basis } = system.grid;
  const net = system.sources[element] - system.sinks[element] * u;
  const isGiven = basis.order === 1 && system.sinks[element] === 0;
  if (mesh.shapeAt[element] === 0 || isGiven || net === 0) return 0;
  const { level, levels } = mesh.cover.tree;
  const variance = thinnest(mesh.shapes, mesh.shapeAt[element] + SPREAD, levels.dimension);
  if (12 * variance > UNSEEN[basis.order] ** 2) return 0;
  const at = 3 * level.data[mesh.cells[element]];
  const physical =
    variance / NORMAL.reduce((sum, n, axis) => sum + (n * levels.inverses[at + axis]) ** 2, 0);
  return (
    (net * physical) / (system.conductanceOf(element) + physical * Math.abs(system.sinks[element]))
  );
}
