import { isCurved, type Mesh } from "./mesh.ts";
import type { Quadrature } from "./rules.ts";
import { SurfaceRule } from "./surface-rule.ts";
import { batchesOf, VolumeRule } from "./volume-rule.ts";

/** Points within the elements of one medium. */
export interface Sites {
  readonly medium: number;
  readonly elements: ArrayLike<number>;
  /** In the coordinates of each element's cell. */
  readonly local: Float64Array;
}

/** Some of the points of an integral. */
export interface WeightedSites extends Sites {
  readonly weights: Float64Array;
}

const BATCH = 256;

/** The points of an integral over some elements, with the slivers that their flat facets leave out. */
export function* sitesIn(
  mesh: Mesh,
  counts: (element: number) => boolean,
  rules?: Quadrature,
): Generator<WeightedSites> {
  for (const { medium, elements } of batchesOf(mesh)) {
    const own = elements.filter(counts);
    if (own.length === 0) continue;
    const { local, weights, starts } = new VolumeRule(mesh, own, rules);
    yield { medium, elements: repeated(own, starts), local, weights };
  }
  for (const side of ["inner", "outer"] as const) {
    const elements = mesh.facets[side];
    const hasSliver = (facet: number): boolean =>
      mesh.cells[elements[facet]] >= 0 && isCurved(mesh.facets, facet) && counts(elements[facet]);
    for (const { medium, facets } of facetsBy(mesh, elements, hasSliver)) {
      const rule = new SurfaceRule(mesh, facets);
      const weights = side === "inner" ? rule.slivers : rule.slivers.map((volume) => -volume);
      const own = facets.map((facet) => elements[facet]);
      yield {
        medium,
        elements: repeated(own, rule.starts),
        local: rule.localOn(side, 0.5),
        weights,
      };
    }
  }
}

/** The points of an integral over some facets, on the true surface. */
export function* sitesOn(
  mesh: Mesh,
  counts: (facet: number) => boolean,
  rules?: Quadrature,
): Generator<WeightedSites> {
  for (const { medium, facets } of facetsBy(mesh, mesh.facets.inner, counts)) {
    const rule = new SurfaceRule(mesh, facets, rules);
    const own = facets.map((facet) => mesh.facets.inner[facet]);
    const { weights, starts } = rule;
    yield { medium, elements: repeated(own, starts), local: rule.localOn("inner", 1), weights };
  }
}

/** Some facets, in batches whose elements on one side are of one medium. */
export function* facetsBy(
  mesh: Mesh,
  elements: Int32Array,
  counts: (facet: number) => boolean,
): Generator<{ medium: number; facets: Int32Array }> {
  const lists = mesh.geometry.media.map((): number[] => []);
  for (let facet = 0; facet < elements.length; facet++)
    if (counts(facet)) lists[mesh.media[elements[facet]]].push(facet);
  for (const [medium, list] of lists.entries()) {
    for (let start = 0; start < list.length; start += BATCH)
      yield { medium, facets: Int32Array.from(list.slice(start, start + BATCH)) };
  }
}

export function repeated(elements: Int32Array, starts: Int32Array): Int32Array {
  const all = new Int32Array(starts[elements.length]);
  for (let i = 0; i < elements.length; i++) all.fill(elements[i], starts[i], starts[i + 1]);
  return all;
}
