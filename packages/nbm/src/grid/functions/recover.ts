import { CENTROID, VOLUME, varianceOf } from "../cutting/moments.ts";
import type { System } from "../form/system.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { type Polynomials, SQUARES, WIDTHS } from "./polynomials.ts";
import { addBulges } from "./thin-pieces.ts";

const TERMS = WIDTHS[1];

/**
 * Gives trilinear polynomials the curvature that they leave out. They are far better at their
 * nodes than between them, and the change of slope from one to the next tells what is missing.
 * Only links are crossed, so kinks and jumps between media stay sharp.
 */
export function recover(system: System, polynomials: Polynomials): void {
  const { mesh } = system.grid;
  const { terms } = polynomials;
  const curvatures = curvaturesOf(mesh, terms);
  addTwists(mesh, terms);
  const { levels } = mesh.cover.tree;
  for (let element = 0; element < mesh.count; element++) {
    const at = TERMS * element;
    const shape = mesh.shapeAt[element];
    for (let axis = 0; axis < levels.dimension; axis++) {
      // The parabola that vanishes at both ends of the piece.
      const square = curvatures[3 * element + axis] / 2;
      const centre = mesh.shapes[shape + CENTROID + axis] - 0.5;
      terms[at] += square * (centre * centre - 3 * varianceOf(mesh.shapes, shape, axis));
      terms[at + (1 << axis)] -= 2 * square * centre;
      terms[at + SQUARES + 4 * axis] = square;
      for (let other = 0; other < 3; other++) {
        if (other !== axis) terms[at + (1 << other)] -= terms[at + SQUARES + 3 * axis + other] / 4;
      }
    }
  }
  addBulges(system, polynomials);
}

/** Sets the terms such as x²y, from how the term xy changes along x between whole cells of one size. */
function addTwists({ cells, links, axes, shapeAt, count, cover }: Mesh, terms: Float64Array): void {
  const { level } = cover.tree;
  const counts = new Uint8Array(3 * count);
  for (let end = 0; end < links.length; end++) {
    const own = links[end];
    const next = links[end ^ 1];
    if (shapeAt[own] + shapeAt[next] > 0 || level.data[cells[own]] !== level.data[cells[next]])
      continue;
    const axis = axes[end >> 1] & 3;
    const share = 1 / ++counts[3 * own + axis];
    for (let other = 0; other < 3; other++) {
      if (other === axis) continue;
      const mixed = (1 << axis) + (1 << other);
      const change =
        (terms[TERMS * next + mixed] - terms[TERMS * own + mixed]) * (end & 1 ? -1 : 1);
      const at = TERMS * own + SQUARES + 3 * axis + other;
      terms[at] += share * (change / 2 - terms[at]);
    }
  }
}

/** A place in the smaller of two linked cells, and the same in the other. */
const near = new Float64Array(3);
const far = new Float64Array(3);

/** The second derivatives along the axes, in each cell's coordinates: a weighted mean over its links. */
function curvaturesOf(mesh: Mesh, terms: Float64Array): Float32Array {
  const { cells, links, axes, shapes, shapeAt } = mesh;
  const { level, index, levels } = mesh.cover.tree;
  const sums = new Float32Array(3 * mesh.count);
  const weights = new Float32Array(3 * mesh.count);
  for (let link = 0; link < axes.length; link++) {
    const axis = axes[link] & 3;
    const isUpperSmall =
      level.data[cells[links[2 * link + 1]]] > level.data[cells[links[2 * link]]];
    const small = links[2 * link + (isUpperSmall ? 1 : 0)];
    const large = links[2 * link + (isUpperSmall ? 0 : 1)];
    const smallAt = 3 * level.data[cells[small]];
    const largeAt = 3 * level.data[cells[large]];
    for (let other = 0; other < 3; other++) {
      const isHalved = smallAt > largeAt && levels.strides[largeAt + other] > 0;
      near[other] = shapes[shapeAt[small] + CENTROID + other];
      far[other] = isHalved
        ? ((index.data[3 * cells[small] + other] & 1) + near[other]) / 2
        : near[other];
    }
    const largeCentroid = shapes[shapeAt[large] + CENTROID + axis];
    const smallSize = levels.sizes[smallAt + axis];
    const largeSize = levels.sizes[largeAt + axis];
    const gap = isUpperSmall
      ? -(near[axis] * smallSize + (1 - largeCentroid) * largeSize)
      : (1 - near[axis]) * smallSize + largeCentroid * largeSize;
    const change =
      slopeAt(terms, TERMS * large, axis, far) / largeSize -
      slopeAt(terms, TERMS * small, axis, near) / smallSize;
    // A small piece's slope is poorly known, and so is a change over a short way.
    const share = Math.min(shapes[shapeAt[small] + VOLUME], shapes[shapeAt[large] + VOLUME]);
    const weight = Math.fround(share * Math.min((gap / smallSize) ** 2, 1));
    const largeWeight = smallAt > largeAt ? weight / 2 ** (levels.dimension - 1) : weight;
    sums[3 * small + axis] += (weight * change * smallSize * smallSize) / gap;
    weights[3 * small + axis] += weight;
    sums[3 * large + axis] += (largeWeight * change * largeSize * largeSize) / gap;
    weights[3 * large + axis] += largeWeight;
  }
  for (let element = 0, at = 0; element < mesh.count; element++) {
    const least = LEAST_WEIGHT * shapes[shapeAt[element] + VOLUME];
    for (let axis = 0; axis < 3; axis++, at++) sums[at] /= Math.max(weights[at], least);
  }
  // At the end of a row of cells, the one change of slope is half a cell off. The next says by how much.
  for (let end = 0; end < links.length; end++) {
    const at = 3 * links[end] + (axes[end >> 1] & 3);
    const next = 3 * links[end ^ 1] + (axes[end >> 1] & 3);
    if (weights[at] !== 1 || weights[next] !== 2) continue;
    const isAlike = level.data[cells[links[end]]] === level.data[cells[links[end ^ 1]]];
    if (isAlike) sums[at] += sums[at] - sums[next];
  }
  return sums;
}

const LEAST_WEIGHT = 0.05;

/** A trilinear polynomial's derivative along an axis. */
function slopeAt(p: Float64Array, at: number, axis: number, point: Float64Array): number {
  const one = axis === 0 ? 1 : 0;
  const two = axis === 2 ? 1 : 2;
  const own = at + (1 << axis);
  const b = point[one] - 0.5;
  return (
    p[own] + b * p[own + (1 << one)] + (point[two] - 0.5) * (p[own + (1 << two)] + b * p[at + 7])
  );
}
