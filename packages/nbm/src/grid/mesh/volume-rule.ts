import { pointsOf, SIMPLICES, VOLUME } from "../cutting/moments.ts";
import { groupBy, List } from "../lists.ts";
import { type Mesh, turnAt } from "./mesh.ts";
import { GAUSS, type Quadrature, type Rule, TETRAHEDRA, TRIANGLES } from "./rules.ts";

/** Elements in a batch, by order. */
const BATCH = { 1: 1024, 3: 128 };

/** The elements of each medium that has any, in batches. */
export function* batchesOf(mesh: Mesh): Generator<{ medium: number; elements: Int32Array }> {
  const { media, order } = mesh.geometry;
  const { starts, members } = groupBy(mesh.media.subarray(0, mesh.count), media.length);
  for (let medium = 0; medium < media.length; medium++) {
    for (let start = starts[medium]; start < starts[medium + 1]; start += BATCH[order]) {
      const end = Math.min(start + BATCH[order], starts[medium + 1]);
      yield { medium, elements: members.subarray(start, end) };
    }
  }
}

/** The shares of its piece's volume from which a simplex takes the rules of degree 6 and 5. */
const LARGE = { six: 0.15, five: 0.01 };

/**
 * Points in some elements. A piece of a cell has those of its simplices, or for trilinear elements
 * eight that match its moments.
 */
export class VolumeRule {
  /** In the coordinates of each element's cell. */
  readonly local: Float64Array;
  readonly points: Float64Array;
  readonly weights: Float64Array;
  /** The points of element number i of the list run from `starts[i]`. */
  readonly starts: Int32Array;

  constructor(mesh: Mesh, elements: Int32Array, { line }: Quadrature = GAUSS[mesh.geometry.order]) {
    const { tree } = mesh.cover;
    const { dimension, sizes, volumes } = tree.levels;
    this.starts = new Int32Array(elements.length + 1);
    LOCAL.length = SHARES.length = 0;
    for (let i = 0; i < elements.length; i++) {
      const shape = mesh.shapeAt[elements[i]];
      if (shape === 0) addCell(line, dimension);
      else if (mesh.geometry.order === 1) addMoments(mesh.shapes, shape);
      else addSimplices(mesh, elements[i]);
      this.starts[i + 1] = SHARES.length;
    }
    const [local, weights] = [LOCAL.view().slice(), SHARES.view().slice()];
    const points = new Float64Array(local.length);
    for (let i = 0; i < elements.length; i++) {
      const cell = mesh.cells[elements[i]];
      const level = tree.level.data[cell];
      const end = this.starts[i + 1];
      for (let axis = 0; axis < 3; axis++) {
        const low = tree.coordinate(cell, axis, 0);
        const size = sizes[3 * level + axis];
        for (let at = 3 * this.starts[i] + axis; at < 3 * end; at += 3)
          points[at] = low + size * local[at];
      }
      for (let at = this.starts[i]; at < end; at++)
        weights[at] *= volumes[level] * turnAt(mesh, points[3 * at]);
    }
    this.local = local;
    this.points = points;
    this.weights = weights;
  }
}

/** The rule that is being made. */
const [LOCAL, SHARES] = [new List(Float64Array), new List(Float64Array)];
const EIGHT = new Float64Array(24);

function addCell(line: Rule, dimension: number): void {
  for (let k = 0; k < (dimension === 3 ? line.length : 1); k += 2) {
    for (let j = 0; j < line.length; j += 2) {
      for (let i = 0; i < line.length; i += 2) {
        LOCAL.push(line[i]);
        LOCAL.push(line[j]);
        LOCAL.push(dimension === 3 ? line[k] : 0.5);
        SHARES.push(line[i + 1] * line[j + 1] * (dimension === 3 ? line[k + 1] : 1));
      }
    }
  }
}

function addMoments(shapes: Float64Array, shape: number): void {
  pointsOf(shapes, shape, EIGHT);
  for (let at = 0; at < 24; at++) LOCAL.push(EIGHT[at]);
  for (let at = 0; at < 8; at++) SHARES.push(shapes[shape + VOLUME] / 8);
}

/** A simplex is its volume, a corner, and its edges from there. */
function addSimplices({ geometry, cells, shapes, shapeAt }: Mesh, element: number): void {
  const cut = geometry.cuts.get(cells[element]) as Float64Array;
  const shape = shapeAt[element];
  const edges = geometry.model.dimension;
  for (let at = shapes[shape + SIMPLICES] | 0; at < shapes[shape + SIMPLICES + 1]; ) {
    const share = cut[at] / shapes[shape + VOLUME];
    const degree = share > LARGE.six ? 6 : 5;
    const rule = edges === 2 ? TRIANGLES[degree] : TETRAHEDRA[share > LARGE.five ? degree : 2];
    let next = LOCAL.extend((3 * rule.length) / (edges + 1));
    const { data } = LOCAL;
    for (let point = 0; point < rule.length; point += edges + 1) {
      const third = edges === 3 ? rule[point + 2] : 0;
      for (let own = at + 1; own < at + 4; own++) {
        const inPlane = cut[own] + rule[point] * cut[own + 3] + rule[point + 1] * cut[own + 6];
        data[next++] = edges === 3 ? inPlane + third * cut[own + 9] : inPlane;
      }
      SHARES.push(cut[at] * rule[point + edges]);
    }
    at += 4 + 3 * edges;
  }
}
