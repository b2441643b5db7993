import type { Settings } from "../options/settings.ts";
import { type BySide, bySide, SIDES } from "../problem/sides.ts";
import { X } from "./knobs.ts";
import type { Layout } from "./layout.ts";
import type { Size } from "./models.ts";
import type { Region } from "./sampler.ts";

export type Sizes = { readonly inside: Size; readonly outside: Size };

/** The rungs that a model climbs when its fit stalls. The top ones keep a run under 1 GB. */
const WIDTHS = [X("W0", 17), 24];
const POLES = [X("P0", 120), 400, 1000];
/** A side that reaches no wall has less boundary, and gets this share of the poles. */
const ENCLOSED_SHARE = 0.5;
/** The share of the loss above which rows are worth a larger model. */
const BLAME = { bulk: X("BB", 0.1), boundary: X("BS", 0.65) };
/** Below this loss errors are about 1e-5 or less, and more poles cost more time than they are worth. */
const FAIR_LOSS = 1e-7;

export function firstSizes({ reachesWalls }: Layout): Sizes {
  return bySide((side) => ({
    width: WIDTHS[0],
    poles: POLES[0] * (reachesWalls[side] ? 1 : ENCLOSED_SHARE),
  }));
}

/**
 * Larger models, if there are any that would help: a wider network where the equation is left
 * unsolved, and more poles where the boundary is. `shares` says where the loss lies.
 */
export function nextSizes(
  sizes: Sizes,
  { reachesWalls }: Layout,
  { networks, tolerance }: Settings,
  shares: Record<Region, number>,
  loss: number,
): Sizes | undefined {
  const needsPoles = loss > FAIR_LOSS || tolerance !== undefined;
  const next = bySide((side) => {
    const { width, poles } = sizes[side];
    const isOurs = networks[side].width === undefined && (networks[side].model ?? "mlp") === "mlp";
    const rungs = POLES.map((count) => count * (reachesWalls[side] ? 1 : ENCLOSED_SHARE));
    const boundary = shares.interface + (reachesWalls[side] ? shares.walls : 0);
    const wider =
      isOurs && shares[side] > BLAME.bulk ? WIDTHS.find((rung) => rung > width) : undefined;
    const isBlamed = boundary > BLAME.boundary || (!wider && shares[side] > BLAME.bulk);
    const more = needsPoles && isBlamed ? rungs.find((rung) => rung > poles) : undefined;
    return { width: wider ?? width, poles: more ?? poles };
  });
  return SIDES.some(
    (side) => next[side].width > sizes[side].width || next[side].poles > sizes[side].poles,
  )
    ? next
    : undefined;
}

/** Enough points that the models cannot fit them without fitting what lies between. */
export function countsOf(
  settings: Settings,
  { reachesWalls }: Layout,
  sizes: Sizes,
  weights: BySide<number>,
): Record<Region, number> {
  const bulk = bySide(
    (side) => Math.round(X("KB", 3) * weights[side] + X("KP", 0.5) * sizes[side].poles) + 200,
  );
  const poles = sizes.inside.poles + sizes.outside.poles;
  const atWalls = SIDES.reduce(
    (count, side) => count + (reachesWalls[side] ? sizes[side].poles + weights[side] : 0),
    0,
  );
  return {
    inside: settings.insidePoints ?? bulk.inside,
    outside: settings.outsidePoints ?? bulk.outside,
    walls: settings.wallPoints ?? Math.round(X("KW", 1.2) * atWalls) + 300,
    interface: settings.interfacePoints ?? Math.round(X("KG", 1) * poles) + 300,
  };
}
