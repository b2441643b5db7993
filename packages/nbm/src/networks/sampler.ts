import type { Box, Field } from "@jumpcut/geometry/internal";
import { indicesOf, pick, SIDES, type Side, sidesOf } from "../problem/sides.ts";
import { indicesWhere, isWithin, landOnInterface } from "./cloud.ts";
import { halton, haltonInBox, haltonOnWalls } from "./halton.ts";
import { longestLength, type Outline } from "./outline.ts";

/** The places that get rows of their own kind. */
export const REGIONS = ["inside", "outside", "walls", "interface"] as const;
export type Region = (typeof REGIONS)[number];

export type ByRegion<T> = Readonly<Record<Region, T>>;
export type PointSets = ByRegion<Float64Array>;

export function byRegion<T>(make: (region: Region) => T): ByRegion<T> {
  return Object.fromEntries(REGIONS.map((region) => [region, make(region)])) as ByRegion<T>;
}

/** Each draw has a stretch of the sequence to itself. */
const STRETCH = 1 << 20;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const MOST_TRIALS = 1 << 16;
/** Cells keep this much of the box away from the walls, beyond which the data may not exist. */
const MARGIN = 5e-4;

/** Low-discrepancy points: half spread evenly, and half shared equally by the outline's sites. */
export class Sampler {
  constructor(
    private readonly levelSet: Field,
    private readonly box: Box,
    private readonly outline: Outline,
    private readonly seed: number,
  ) {}

  /** About `count` points, or none if the region is empty. Each `draw` gives others. */
  points(region: Region, count: number, draw: number): Float64Array {
    const first = ((this.seed % 4096) * 1021 + draw) * STRETCH;
    if (region === "walls") return haltonOnWalls(this.box, first, count);
    if (region === "interface") return this.onInterface(first, count);
    const even = this.onSide(region, Math.round(count / 2), (from, trials) =>
      haltonInBox(this.box, first + from, trials),
    );
    const near = this.onSide(region, count - even.length / 3, (from, trials) =>
      this.outline.sizes.length > 0
        ? this.nearSites(first + from, trials)
        : haltonInBox(this.box, first + count + from, trials),
    );
    return Float64Array.from([...near, ...even]);
  }

  private onSide(
    side: Side,
    count: number,
    propose: (from: number, trials: number) => Float64Array,
  ): Float64Array {
    const { box, levelSet } = this;
    const found: number[] = [];
    for (let tried = 0; found.length < 3 * count && tried < MOST_TRIALS; tried += 4096) {
      const proposed = propose(tried, 4096);
      const margin = MARGIN * longestLength(box);
      const points = pick(
        proposed,
        indicesWhere(proposed.length / 3, (i) => isWithin(box, proposed, i, margin)),
      );
      found.push(...pick(points, indicesOf(sidesOf(levelSet, points), SIDES.indexOf(side))));
    }
    return Float64Array.from(found.slice(0, 3 * count));
  }

  private onInterface(first: number, count: number): Float64Array {
    const { levelSet, box, outline } = this;
    const starts = this.aroundSites(first, count, () => 0);
    const reaches = new Float64Array(starts.length / 3).map(
      (_, i) => outline.spacings[this.siteOf(first + i)],
    );
    return landOnInterface(levelSet, box, starts, reaches).points;
  }

  /** Heights over the interface crowd towards it, where errors of the fit are largest. */
  private nearSites(first: number, count: number): Float64Array {
    const { radii, sizes } = this.outline;
    return this.aroundSites(first, count, (site, index) => {
      const t = 2 * halton(index, 3) - 1;
      return t * Math.abs(t) * Math.min(radii[t < 0 ? "inside" : "outside"][site], 3 * sizes[site]);
    });
  }

  /** Steps of the golden ratio visit the sites evenly, however few are taken. */
  private siteOf(index: number): number {
    return Math.floor((((index % 2 ** 30) * GOLDEN) % 1) * this.outline.sizes.length);
  }

  private aroundSites(
    first: number,
    count: number,
    heightAt: (site: number, index: number) => number,
  ): Float64Array {
    const { points, normals, spacings } = this.outline;
    if (spacings.length === 0) return new Float64Array(0);
    const result = new Float64Array(3 * count);
    for (let i = 0; i < count; i++) {
      const site = this.siteOf(first + i);
      const height = heightAt(site, first + i);
      const normal = normals.subarray(3 * site, 3 * site + 3);
      const shift = normal.map((_, axis) => (halton(first + i, axis) - 0.5) * spacings[site]);
      const off = shift.reduce((sum, component, axis) => sum + component * normal[axis], 0);
      for (let axis = 0; axis < 3; axis++) {
        result[3 * i + axis] =
          points[3 * site + axis] + shift[axis] + (height - off) * normal[axis];
      }
    }
    return result;
  }
}
