import type { Polygon } from "../cutting/polygons.ts";
import { groupBy, List } from "../lists.ts";
import type { Facets } from "./mesh.ts";

/** Polygons of the same sides arrive close together, so only the last few facets are searched. */
const LOOK_BACK = 6;

/** Gathers polygons into facets. */
export class FacetWriter {
  private readonly inner = new List(Int32Array);
  private readonly outer = new List(Int32Array);
  private readonly across = new List(Int32Array);
  private readonly wraps = new List(Int32Array);
  private readonly owners = new List(Int32Array);
  private readonly surfaces = new List(Int32Array);
  private readonly ends = new List(Int32Array);
  private readonly points = new List(Float64Array);

  add(
    inner: number,
    outer: number,
    across: number,
    wraps: number,
    polygon: Polygon,
    surface = -1,
  ): void {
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
    this.surfaces.push(surface);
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
    const surfaces = members.map((polygon) => this.surfaces.data[polygon]);
    return { inner, outer, across, wraps, starts, corners, surfaces, points };
  }
}
