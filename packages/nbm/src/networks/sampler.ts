import { contains, indicesWith, pick } from "@jumpcut/geometry/internal";
import { visibleBody } from "../problem/regions.ts";
import { indicesWhere, isWithin } from "./cloud.ts";
import { halton, haltonInBox, haltonOnWalls } from "./halton.ts";
import { land } from "./landing.ts";
import type { Layout } from "./layout.ts";
import { longestLength, type Outline } from "./outline.ts";

/** One value for each place that gets rows of its own kind. */
export type ByPlace<T> = {
  /** Within each part. */
  readonly bulk: readonly T[];
  readonly walls: T;
  readonly interface: T;
};

/** A part's index stands for its bulk. */
export type Place = number | "walls" | "interface";
export type PointSets = ByPlace<Float64Array>;

export function atPlace<T>(values: ByPlace<T>, place: Place): T {
  return typeof place === "number" ? values.bulk[place] : values[place];
}

export function mapPlaces<T, U>(from: ByPlace<T>, make: (value: T, place: Place) => U): ByPlace<U> {
  return {
    bulk: from.bulk.map(make),
    walls: make(from.walls, "walls"),
    interface: make(from.interface, "interface"),
  };
}

export function listPlaces<T>(values: ByPlace<T>): T[] {
  return [...values.bulk, values.walls, values.interface];
}

/** Each draw has a stretch of the sequence to itself. */
const STRETCH = 1 << 20;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const BATCH = 1024;
const MOST_TRIALS = 1 << 16;
/** Cells keep this much of the box away from the walls, beyond which the data may not exist. */
const MARGIN = 5e-4;

/** Low-discrepancy points: half spread evenly, and half shared equally by the outline's sites. */
export class Sampler {
  constructor(
    private readonly layout: Layout,
    private readonly seed: number,
  ) {}

  /** About `count` points, or none if the place is empty. Each `draw` gives others. */
  points(place: Place, count: number, draw: number): Float64Array {
    const { parts, outline, shapes } = this.layout;
    const { box } = parts;
    const first = ((this.seed % 4096) * 1021 + draw) * STRETCH;
    if (place === "walls") return haltonOnWalls(box, first, count);
    if (place === "interface") {
      const starts = aroundSites(outline, parts.dimension, first, count, () => 0);
      return land(parts, starts, { reach: Math.max(0, ...outline.spacings) }).points;
    }
    const { border, pieces, extent } = shapes[place];
    if (pieces.length === 0) return new Float64Array(0);
    const even = this.within(place, Math.round(count / 2), (from, trials) =>
      haltonInBox(extent, first + from, trials),
    );
    const near = this.within(place, count - even.length / 3, (from, trials) =>
      border.sizes.length > 0
        ? nearSites(border, parts.dimension, first + from, trials)
        : haltonInBox(box, first + count + from, trials),
    );
    return Float64Array.from([...near, ...even]);
  }

  private within(
    part: number,
    count: number,
    propose: (from: number, trials: number) => Float64Array,
  ): Float64Array {
    const { parts } = this.layout;
    const [body, margin] = [visibleBody(parts, part), MARGIN * longestLength(parts.box)];
    const found: number[] = [];
    for (let tried = 0; found.length < 3 * count && tried < MOST_TRIALS; tried += BATCH) {
      const proposed = propose(tried, BATCH);
      const points = pick(
        proposed,
        indicesWhere(proposed.length / 3, (i) => isWithin(parts.box, proposed, i, margin)),
      );
      found.push(...pick(points, indicesWith(contains(body, points), 1)));
    }
    return Float64Array.from(found.slice(0, 3 * count));
  }
}

/** Depths behind a border crowd towards it, where errors of the fit are largest. */
function nearSites(border: Outline, dimension: number, first: number, count: number): Float64Array {
  const { radii, sizes } = border;
  return aroundSites(
    border,
    dimension,
    first,
    count,
    (site, index) => -(halton(index, 3) ** 2) * Math.min(radii.behind[site], 3 * sizes[site]),
  );
}

function aroundSites(
  { points, normals, spacings }: Outline,
  dimension: number,
  first: number,
  count: number,
  heightAt: (site: number, index: number) => number,
): Float64Array {
  if (spacings.length === 0) return new Float64Array(0);
  const result = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    // Steps of the golden ratio visit the sites evenly, however few are taken.
    const site = Math.floor(((((first + i) % 2 ** 30) * GOLDEN) % 1) * spacings.length);
    const height = heightAt(site, first + i);
    const normal = normals.subarray(3 * site, 3 * site + 3);
    const shift = normal.map((_, axis) => (halton(first + i, axis) - 0.5) * spacings[site]);
    const off = shift.reduce((sum, component, axis) => sum + component * normal[axis], 0);
    for (let axis = 0; axis < dimension; axis++)
      result[3 * i + axis] = points[3 * site + axis] + shift[axis] + (height - off) * normal[axis];
  }
  return result;
}
