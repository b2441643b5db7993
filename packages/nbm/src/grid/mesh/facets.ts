import { areaOf, type Polygon } from "../cutting/polygons.ts";
import { groupBy, List } from "../lists.ts";
import type { Facets, Mesh } from "./mesh.ts";

/** Polygons of the same sides arrive close together, so only the last few facets are searched. */
const LOOK_BACK = 6;

/** Gathers polygons into facets. */
export class FacetWriter {
  private readonly inner = new List(Int32Array);
  private readonly outer = new List(Int32Array);
  private readonly across = new List(Int32Array);
  private readonly wraps = new List(Int32Array);
  private readonly owners = new List(Int32Array);
  private readonly ends = new List(Int32Array);
  private readonly points = new List(Float64Array);

  add(inner: number, outer: number, across: number, wraps: number, polygon: Polygon): void {
    const count = this.inner.length;
    let facet = Math.max(0, count - LOOK_BACK);
    for (; facet < count; facet++) {
      if (this.inner.data[facet] !== inner || this.outer.data[facet] !== outer) continue;
      if (this.across.data[facet] === across && this.wraps.data[facet] === wraps) break;
    }
    if (facet === count) {
      this.inner.push(inner);
      this.outer.push(outer);
      this.across.push(across);
      this.wraps.push(wraps);
    }
    this.owners.push(facet);
    for (let i = 0; i < polygon.length; i++) this.points.push(polygon[i]);
    this.ends.push(this.points.length);
  }

  finish(): Facets {
    const { starts, members } = groupBy(this.owners.view(), this.inner.length);
    const corners = new Int32Array(members.length + 1);
    const points = new Float64Array(this.points.length);
    const [ends, written] = [this.ends.data, this.points.data];
    for (let i = 0, next = 0; i < members.length; i++) {
      const polygon = members[i];
      for (let at = polygon ? ends[polygon - 1] : 0; at < ends[polygon]; at++) {
        points[next++] = written[at];
      }
      corners[i + 1] = next;
    }
    const [inner, outer] = [this.inner.view(), this.outer.view()];
    const [across, wraps] = [this.across.view(), this.wraps.view()];
    return { inner, outer, across, wraps, starts, corners, points };
  }
}

/** Gauss's points on [0, 1], and Gauss and Jacobi's for the weight 2s, with the first one's share. */
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
const JACOBI = [0.6 - Math.sqrt(0.06), 0.6 + Math.sqrt(0.06)];
const NEAR_SHARE = (JACOBI[1] - 2 / 3) / (JACOBI[1] - JACOBI[0]);

/** Points on facets that integrate cubics exactly. */
export class SurfaceRule {
  /** In the coordinates of the inner element's cell. */
  readonly local = new List(Float64Array);
  readonly points = new List(Float64Array);
  readonly normals = new List(Float64Array);
  /** Areas, for the whole turn if the problem is axisymmetric. */
  readonly weights = new List(Float64Array);
  /** The points of facet number i of the list run from `starts[i]`. */
  readonly starts: Int32Array;
  private readonly area = new Float64Array(3);

  constructor(
    private readonly mesh: Mesh,
    readonly facets: ArrayLike<number>,
  ) {
    this.starts = new Int32Array(facets.length + 1);
    const { inner, starts, corners } = mesh.facets;
    // Four points for each triangle.
    let most = 0;
    for (let i = 0; i < facets.length; i++) {
      const first = starts[facets[i]];
      const end = starts[facets[i] + 1];
      most += 4 * ((corners[end] - corners[first]) / 3 - 2 * (end - first));
    }
    for (const list of [this.local, this.points, this.normals]) list.reserve(3 * most);
    this.weights.reserve(most);
    for (let i = 0; i < facets.length; i++) {
      const cell = mesh.cells[inner[facets[i]]];
      for (let polygon = starts[facets[i]]; polygon < starts[facets[i] + 1]; polygon++) {
        this.addPolygon(cell, corners[polygon], corners[polygon + 1]);
      }
      this.starts[i + 1] = this.weights.length;
    }
  }

  private addPolygon(cell: number, start: number, end: number): void {
    const p = this.mesh.facets.points;
    let skew = end - start === 12 ? 0 : 1;
    for (let at = start; skew < 1 && at < start + 3; at++) {
      skew += Math.abs(p[at] - p[at + 3] + p[at + 6] - p[at + 9]);
    }
    if (skew < 1e-14) {
      this.addPatch(cell, start, start + 3, start + 9, true);
      return;
    }
    for (let at = start + 3; at + 3 < end; at += 3) this.addPatch(cell, start, at, at + 3, false);
  }

  /** The triangle abc, or the parallelogram on its sides ab and ac. */
  private addPatch(cell: number, a: number, b: number, c: number, isParallelogram: boolean): void {
    const { area, mesh } = this;
    const { tree } = mesh.cover;
    const p = mesh.facets.points;
    for (let axis = 0; axis < 3; axis++) {
      TRIANGLE[axis] = p[a + axis];
      TRIANGLE[3 + axis] = p[b + axis];
      TRIANGLE[6 + axis] = p[c + axis];
    }
    areaOf(TRIANGLE, 0, 9, area);
    const level = tree.level.data[cell];
    for (let axis = 0; axis < 3; axis++) {
      area[axis] *= tree.levels.volumes[level] * tree.levels.inverses[3 * level + axis];
    }
    const size = Math.sqrt(area[0] ** 2 + area[1] ** 2 + area[2] ** 2);
    if (size === 0) return;
    const first = this.local.extend(12);
    this.points.extend(12);
    this.normals.extend(12);
    for (let point = 0; point < 4; point++) {
      const across = GAUSS[point & 1];
      const along = (isParallelogram ? GAUSS : JACOBI)[point >> 1];
      const toB = isParallelogram ? across : along * across;
      const toC = isParallelogram ? along : along * (1 - across);
      for (let axis = 0, at = first + 3 * point; axis < 3; axis++, at++) {
        const local = p[a + axis] * (1 - toB - toC) + p[b + axis] * toB + p[c + axis] * toC;
        this.local.data[at] = local;
        this.points.data[at] = tree.coordinate(cell, axis, local);
        this.normals.data[at] = area[axis] / size;
      }
      const share = isParallelogram ? 1 : point >> 1 ? 1 - NEAR_SHARE : NEAR_SHARE;
      this.weights.push((size * share * turnAt(mesh, this.points.data[first + 3 * point])) / 2);
    }
  }
}

const TRIANGLE = new Float64Array(9);

/** What an area or a length of the plane is multiplied by: the circle that it sweeps, if any. */
export function turnAt({ geometry }: Mesh, x: number): number {
  return geometry.model.axisymmetric ? 2 * Math.PI * Math.max(x, 0) : 1;
}
