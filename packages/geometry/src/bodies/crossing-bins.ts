import { type Box, boundingBox, boxSize, byAxis } from "../box.ts";
import type { Bounds } from "./body.ts";
import { type Crossing, signIn } from "./coincide.ts";

const BINS_AN_AXIS = 8;

/** Surfaces, sorted by the place of one crossing of each, so that a new one is compared with few. */
export class CrossingBins<Item extends { readonly crossing: Crossing }> {
  private readonly bins = new Map<string, { hull: Box; readonly items: Item[] }>();

  constructor(private readonly box: Box) {}

  add(item: Item): void {
    const { inside, outside } = item.crossing;
    const size = boxSize(this.box);
    const key = byAxis((axis) =>
      Math.floor((BINS_AN_AXIS * (inside[axis] - this.box.min[axis])) / (size[axis] || 1)),
    ).join();
    const bin = this.bins.get(key) ?? { hull: { min: inside, max: inside }, items: [] };
    bin.hull = boundingBox([...bin.hull.min, ...bin.hull.max, ...inside, ...outside]);
    bin.items.push(item);
    this.bins.set(key, bin);
  }

  /** Those whose crossings the zero set of a function may pass through. */
  near(bounds: Bounds): Item[] {
    const found: Item[][] = [];
    for (const { hull, items } of this.bins.values())
      if (signIn(bounds, hull) === 0) found.push(items);
    return found.flat();
  }
}
