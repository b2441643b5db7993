import { POINT_COUNTS } from "../options/conflicts.ts";
import { optionError } from "../options/parse.ts";
import type { Settings } from "../options/settings.ts";
import { type BySide, bySide, SIDES, type Side } from "../problem/sides.ts";
import type { Layout } from "./layout.ts";
import type { Size } from "./models.ts";
import { type ByRegion, byRegion } from "./sampler.ts";

export type Sizes = { readonly inside: Size; readonly outside: Size };

interface Rung {
  readonly size: number;
  /** The relative error above which it is worth its time, unless a tolerance says otherwise. */
  readonly above: number;
}

/** The rungs that a model climbs when its fit stalls. A step's cost grows as their square. */
const WIDTHS: Rung[] = [
  { size: 17, above: 0 },
  { size: 24, above: 4e-6 },
];
const POLES: Rung[] = [
  { size: 140, above: 0 },
  { size: 400, above: 1.5e-5 },
  { size: 1000, above: 1e-4 },
];
/** A side that reaches no wall has less boundary, and gets this share of the poles. */
const ENCLOSED_SHARE = 0.5;
/** The share of the loss above which rows are worth a larger model. */
const BLAME = { bulk: 0.1, boundary: 0.65 };

/** Each point's row is stored with every singular term, and the sampler tries only so many. */
const MOST_POINTS = 30_000;

/** Refuses counts of points that would exhaust memory, or silently not be reached. */
export function checkCounts(settings: Settings): void {
  const name = POINT_COUNTS.find((each) => (settings[each] ?? 0) > MOST_POINTS);
  if (!name) return;
  const limit = `at most ${MOST_POINTS} on scattered points, but is ${settings[name]}`;
  throw optionError(name, `${name} may be ${limit}; lower it, or use points random`);
}

function poleRungs({ reachesWalls }: Layout, side: Side): Rung[] {
  return POLES.map(({ size, above }) => ({
    size: size * (reachesWalls[side] ? 1 : ENCLOSED_SHARE),
    above,
  }));
}

export function firstSizes(layout: Layout): Sizes {
  return bySide((side) => ({ width: WIDTHS[0].size, poles: poleRungs(layout, side)[0].size }));
}

/**
 * Larger models, if any would help: a wider network where the equation is left unsolved, and more
 * poles where the boundary is. `sums` says where the loss lies.
 */
export function nextSizes(
  sizes: Sizes,
  layout: Layout,
  { networks, tolerance }: Settings,
  sums: ByRegion<number>,
  error: number,
): Sizes | undefined {
  const total = Object.values(sums).reduce((a, b) => a + b);
  const climb = (rungs: Rung[], from: number): number =>
    rungs.find(({ size, above }) => size > from && error > (tolerance ?? above))?.size ?? from;
  const next = bySide((side) => {
    const { width, poles } = sizes[side];
    const { model = "mlp", width: chosen } = networks[side];
    const inBulk = sums[side] > BLAME.bulk * total;
    const onBoundary =
      sums.interface + (layout.reachesWalls[side] ? sums.walls : 0) > BLAME.boundary * total;
    const wider = inBulk && model === "mlp" && !chosen ? climb(WIDTHS, width) : width;
    const wantsPoles = onBoundary || (inBulk && wider === width);
    return { width: wider, poles: wantsPoles ? climb(poleRungs(layout, side), poles) : poles };
  });
  const grew = (side: Side): boolean =>
    next[side].width > sizes[side].width || next[side].poles > sizes[side].poles;
  return SIDES.some(grew) ? next : undefined;
}

/** Enough points that networks with so many `weights` cannot fit them and miss what lies between. */
export function countsOf(
  settings: Settings,
  { reachesWalls }: Layout,
  sizes: Sizes,
  weights: BySide<number>,
): ByRegion<number> {
  const bulk = (side: Side): number => 200 + 2.5 * weights[side] + 0.5 * sizes[side].poles;
  const atWalls = (side: Side): number =>
    reachesWalls[side] ? sizes[side].poles + weights[side] : 0;
  const counts = {
    inside: settings.insidePoints ?? bulk("inside"),
    outside: settings.outsidePoints ?? bulk("outside"),
    walls: settings.wallPoints ?? 300 + 1.2 * (atWalls("inside") + atWalls("outside")),
    interface: settings.interfacePoints ?? 300 + sizes.inside.poles + sizes.outside.poles,
  };
  return byRegion((region) => Math.round(counts[region]));
}
