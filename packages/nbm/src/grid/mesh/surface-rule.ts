import { areaOf } from "../cutting/polygons.ts";
import { List } from "../lists.ts";
import { landRule } from "./landing.ts";
import { type Mesh, turnAt } from "./mesh.ts";
import { GAUSS, type Quadrature, type Rule } from "./rules.ts";

/** A facet with more triangles than this has small ones. */
const FEW = 3;

/** Points on some facets. Where those stand for a curved surface, the normals and areas are its own. */
export class SurfaceRule {
  /** On the flat facets, in the coordinates of the inner element's cell. */
  readonly local: Float64Array;
  readonly points: Float64Array;
  readonly normals: Float64Array;
  /** Areas, for the whole turn if the problem is axisymmetric. One that faces backwards is negative. */
  readonly weights: Float64Array;
  /** How far along its normal each point is from the true surface, and the volume between the two. */
  readonly offsets: Float64Array;
  readonly slivers: Float64Array;
  /** The divergence of the normal. */
  readonly curvatures: Float64Array;
  /** The points of facet number i of the list run from `starts[i]`. */
  readonly starts: Int32Array;

  constructor(
    readonly mesh: Mesh,
    readonly facets: ArrayLike<number>,
    rules: Quadrature = GAUSS[mesh.geometry.order],
  ) {
    this.starts = new Int32Array(facets.length + 1);
    const { inner, starts, corners, surfaces } = mesh.facets;
    for (const list of LISTS) list.length = 0;
    for (let i = 0; i < facets.length; i++) {
      const cell = mesh.cells[inner[facets[i]]];
      const first = starts[facets[i]];
      const end = starts[facets[i] + 1];
      const triangles = (corners[end] - corners[first]) / 3 - 2 * (end - first);
      for (let polygon = first; polygon < end; polygon++) {
        addPolygon(mesh, cell, polygon, rules, triangles > FEW ? rules.many : rules.few);
        while (SURFACES.length < WEIGHTS.length) SURFACES.push(surfaces[polygon]);
      }
      this.starts[i + 1] = WEIGHTS.length;
    }
    this.local = LOCAL.view().slice();
    this.points = POINTS.view().slice();
    this.normals = NORMALS.view().slice();
    this.weights = WEIGHTS.view().slice();
    this.offsets = new Float64Array(WEIGHTS.length);
    this.slivers = new Float64Array(WEIGHTS.length);
    this.curvatures = new Float64Array(WEIGHTS.length);
    if (mesh.geometry.isLanded) landRule(this, SURFACES.view());
    const { weights, slivers, points, normals, offsets } = this;
    for (let at = 0; mesh.geometry.model.axisymmetric && at < weights.length; at++) {
      weights[at] *= turnAt(mesh, points[3 * at] + offsets[at] * normals[3 * at]);
      this.curvatures[at] +=
        weights[at] && normals[3 * at] / (points[3 * at] + offsets[at] * normals[3 * at]);
      slivers[at] *= turnAt(mesh, points[3 * at] + (offsets[at] * normals[3 * at]) / 2);
    }
  }

  /** The points on the true surface. */
  feet(): Float64Array {
    const { normals, offsets } = this;
    const feet = this.points.slice();
    for (let at = 0; at < feet.length; at++) feet[at] += offsets[(at / 3) | 0] * normals[at];
    return feet;
  }

  /** The points, some share of the way to the true surface, in the coordinates of one side's cells. */
  localOn(side: "inner" | "outer", share = 0): Float64Array {
    const { facets, cells, cover } = this.mesh;
    const { level, levels } = cover.tree;
    const local = this.local.slice();
    for (let i = 0; i < this.facets.length; i++) {
      const from = cells[facets.inner[this.facets[i]]];
      const to = cells[facets[side][this.facets[i]]];
      const wall = side === "outer" ? facets.wraps[this.facets[i]] : -1;
      for (let axis = 0; axis < levels.dimension; axis++) {
        const isWrapped = wall >> 1 === axis;
        const ratio = isWrapped ? 0 : cover.tree.ratio(from, to, axis);
        const shift = isWrapped ? 1 - (wall & 1) : cover.tree.shift(from, to, axis);
        const step = share * levels.inverses[3 * level.data[to] + axis];
        for (let at = this.starts[i]; at < this.starts[i + 1]; at++) {
          const own = 3 * at + axis;
          local[own] = shift + ratio * local[own] + step * this.offsets[at] * this.normals[own];
        }
      }
    }
    return local;
  }
}

/** The rule that is being made. */
const [LOCAL, POINTS, NORMALS, WEIGHTS] = [0, 1, 2, 3].map(() => new List(Float64Array));
const SURFACES = new List(Int32Array);
const LISTS = [LOCAL, POINTS, NORMALS, WEIGHTS, SURFACES];
const [TRIANGLE, AREA] = [new Float64Array(9), new Float64Array(3)];

function addPolygon(
  mesh: Mesh,
  cell: number,
  polygon: number,
  { square, strip }: Quadrature,
  triangle: Rule,
): void {
  const p = mesh.facets.points;
  const start = mesh.facets.corners[polygon];
  const end = mesh.facets.corners[polygon + 1];
  let skew = end - start === 12 ? 0 : 1;
  for (let at = start; skew < 1 && at < start + 3; at++) {
    skew += Math.abs(p[at] - p[at + 3] + p[at + 6] - p[at + 9]);
  }
  if (skew >= 1e-14) {
    for (let at = start + 3; at + 3 < end; at += 3)
      addPatch(mesh, cell, start, at, at + 3, triangle, 1);
  } else if (mesh.geometry.model.dimension === 3) {
    addPatch(mesh, cell, start, start + 3, start + 9, square, 2);
  } else if (Math.abs(p[start + 5] - p[start + 2]) < 0.5) {
    addPatch(mesh, cell, start, start + 3, start + 9, strip, 2);
  } else {
    addPatch(mesh, cell, start + 3, start + 6, start, strip, 2);
  }
}

/** The triangle abc, or twice that: the parallelogram on its sides ab and ac. */
function addPatch(
  mesh: Mesh,
  cell: number,
  a: number,
  b: number,
  c: number,
  rule: Rule,
  times: number,
): void {
  const { tree } = mesh.cover;
  const p = mesh.facets.points;
  for (let axis = 0; axis < 3; axis++) {
    TRIANGLE[axis] = p[a + axis];
    TRIANGLE[3 + axis] = p[b + axis];
    TRIANGLE[6 + axis] = p[c + axis];
  }
  areaOf(TRIANGLE, 0, 9, AREA);
  const level = tree.level.data[cell];
  for (let axis = 0; axis < 3; axis++) {
    AREA[axis] *= tree.levels.volumes[level] * tree.levels.inverses[3 * level + axis];
  }
  const size = Math.sqrt(AREA[0] ** 2 + AREA[1] ** 2 + AREA[2] ** 2);
  if (size === 0) return;
  const first = LOCAL.extend(rule.length);
  POINTS.extend(rule.length);
  NORMALS.extend(rule.length);
  for (let axis = 0; axis < 3; axis++) {
    const low = tree.coordinate(cell, axis, 0);
    const length = tree.levels.sizes[3 * level + axis];
    const corner = p[a + axis];
    for (let point = 0, at = first + axis; point < rule.length; point += 3, at += 3) {
      const local =
        corner + rule[point] * (p[b + axis] - corner) + rule[point + 1] * (p[c + axis] - corner);
      LOCAL.data[at] = local;
      POINTS.data[at] = low + length * local;
      NORMALS.data[at] = AREA[axis] / size;
    }
  }
  for (let point = 2; point < rule.length; point += 3) WEIGHTS.push(times * size * rule[point]);
}
