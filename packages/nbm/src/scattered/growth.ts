import type { Settings } from "../options/settings.ts";
import { type BySide, bySide, SIDES, type Side } from "../problem/sides.ts";
import { X } from "./knobs.ts";
import type { Layout } from "./layout.ts";
import type { Size } from "./models.ts";
import { type ByRegion, byRegion } from "./sampler.ts";

export type Sizes = { readonly inside: Size; readonly outside: Size };

/** The rungs that a model climbs when its fit stalls. A step's cost grows as their square. */
const WIDTHS = [X("W0", 17), 24];
const POLES = [X("P0", 140), 400, 1000];
/** A side that reaches no wall has less boundary, and gets this share of the poles. */
const ENCLOSED_SHARE = 0.5;
/** The share of the loss above which rows are worth a larger model. */
const BLAME = { bulk: 0.1, boundary: 0.65 };
/** The relative errors above which a larger model is worth its time, unless a tolerance says. */
const WORTH = { width: 4e-6, poles: 1.5e-5 };

function poleRungs({ reachesWalls }: Layout, side: Side): number[] {
  return POLES.map((count) => count * (reachesWalls[side] ? 1 : ENCLOSED_SHARE));
}

export function firstSizes(layout: Layout): Sizes {
  return bySide((side) => ({ width: WIDTHS[0], poles: poleRungs(layout, side)[0] }));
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
  const next = bySide((side) => {
    const { width, poles } = sizes[side];
    const { model = "mlp", width: chosen } = networks[side];
    const inBulk = sums[side] > BLAME.bulk * total;
    const onBoundary =
      sums.interface + (layout.reachesWalls[side] ? sums.walls : 0) > BLAME.boundary * total;
    const widens = inBulk && model === "mlp" && !chosen && error > (tolerance ?? WORTH.width);
    const wider = WIDTHS.find((rung) => widens && rung > width);
    const adds = (onBoundary || (inBulk && !wider)) && error > (tolerance ?? WORTH.poles);
    return {
      width: wider ?? width,
      poles: poleRungs(layout, side).find((rung) => adds && rung > poles) ?? poles,
    };
  });
  const grew = (side: Side): boolean =>
    next[side].width > sizes[side].width || next[side].poles > sizes[side].poles;
  return SIDES.some(grew) ? next : undefined;
}

/** Enough points that models with so many network `weights` cannot fit them and miss what lies between. */
export function countsOf(
  settings: Settings,
  { reachesWalls }: Layout,
  sizes: Sizes,
  weights: BySide<number>,
): ByRegion<number> {
  const bulk = (side: Side): number => 200 + X("KB", 2.5) * weights[side] + 0.5 * sizes[side].poles;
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
