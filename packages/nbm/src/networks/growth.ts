import { POINT_COUNTS } from "../options/conflicts.ts";
import { optionError } from "../options/parse.ts";
import type { Settings } from "../options/settings.ts";
import { countPolynomials } from "../training/models/polynomials.ts";
import type { Layout, Shape } from "./layout.ts";
import type { Size } from "./models.ts";
import { isLaplacian, type Parts, sideOf, zoneOf } from "./parts.ts";
import { type ByPlace, listPlaces, mapPlaces } from "./sampler.ts";

/** For each part. */
export type Sizes = readonly Size[];

interface Rung {
  readonly size: number;
  /** The relative error above which it is worth its time, unless a tolerance says otherwise. */
  readonly above: number;
}

/** The rungs that a model climbs when its fit stalls. A step's cost grows as their square. */
const WIDTHS: Rung[] = [
  { size: 17, above: 0 },
  { size: 24, above: 1e-7 },
];
const POLES: Rung[] = [
  { size: 140, above: 0 },
  { size: 400, above: 1e-6 },
  { size: 1000, above: 1e-5 },
];
/** By the dimension. */
const DEGREES: Record<2 | 3, Rung[]> = {
  2: [
    { size: 14, above: 0 },
    { size: 24, above: 1e-8 },
  ],
  3: [
    { size: 10, above: 0 },
    { size: 14, above: 5e-8 },
    { size: 17, above: 1e-6 },
  ],
};
/** A part that reaches no wall has less boundary, and gets this share of the poles. */
const ENCLOSED_SHARE = 0.5;
/** Fixed terms are fitted in one step, so an error this many times too large gets more of them at once. */
const FAR = 4;
const GAINS = { any: 10, perDegree: 2.3 };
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

function poleRungs({ reachesWalls }: Shape): Rung[] {
  return POLES.map(({ size, above }) => ({
    size: size * (reachesWalls ? 1 : ENCLOSED_SHARE),
    above,
  }));
}

/** None where the poles and a quadratic solve the equation by themselves, nor on too few points. */
function degreeRungs(parts: Parts, part: number, settings: Settings): Rung[] {
  const zone = zoneOf(parts, part);
  const isSolved = !zone || (isLaplacian(parts, zone) && zone.f.constant !== undefined);
  const points = settings[`${sideOf(parts, part)}Points`] ?? Number.POSITIVE_INFINITY;
  const fits = ({ size }: Rung): boolean =>
    2 * countPolynomials(size, parts.dimension === 2) <= points;
  return isSolved ? [] : DEGREES[parts.dimension].filter(fits);
}

export function firstSizes({ parts, shapes }: Layout, settings: Settings): Sizes {
  return shapes.map((shape, part) =>
    shape.pieces.length === 0
      ? { width: 0, poles: 0, degree: 0 }
      : {
          width: WIDTHS[0].size,
          poles: poleRungs(shape)[0].size,
          degree: degreeRungs(parts, part, settings).at(0)?.size ?? 0,
        },
  );
}

/**
 * Larger models, if any would help: a higher degree where the equation is left unsolved, more poles
 * where the boundary is, and when neither is to be had a wider network. `sums` says where the loss lies.
 */
export function nextSizes(
  sizes: Sizes,
  layout: Layout,
  settings: Settings,
  sums: ByPlace<number>,
  { error, hasStalled }: { readonly error: number; readonly hasStalled: boolean },
): Sizes | undefined {
  const { networks, tolerance } = settings;
  const total = listPlaces(sums).reduce((a, b) => a + b);
  const climb = (rungs: Rung[], from: number): number => {
    const rung = rungs.find(({ size }) => size > from);
    return rung && error > (tolerance ?? rung.above) * (hasStalled ? 1 : FAR) ? rung.size : from;
  };
  const next = layout.shapes.map((shape, part) => {
    const { width, poles, degree } = sizes[part];
    if (shape.pieces.length === 0) return sizes[part];
    const { model = "mlp", width: chosen } = networks[sideOf(layout.parts, part)];
    const inBulk = sums.bulk[part] > BLAME.bulk * total;
    const onBoundary =
      sums.interface + (shape.reachesWalls ? sums.walls : 0) > BLAME.boundary * total;
    const degrees = degreeRungs(layout.parts, part, settings);
    const higher = inBulk ? climb(degrees, degree) : degree;
    const isStuck = inBulk && higher === degree && (hasStalled || degrees.length === 0);
    const more = onBoundary || isStuck ? climb(poleRungs(shape), poles) : poles;
    const mayWiden = isStuck && hasStalled && more === poles && model === "mlp" && !chosen;
    return { width: mayWiden ? climb(WIDTHS, width) : width, poles: more, degree: higher };
  });
  const grew = ({ width, poles, degree }: Size, part: number): boolean =>
    width > sizes[part].width || poles > sizes[part].poles || degree > sizes[part].degree;
  return next.some(grew) ? next : undefined;
}

/** By how many times larger models usually lower the error, if they suit the solution. */
export function gainOf(sizes: Sizes, larger: Sizes): number {
  const degrees = Math.max(...larger.map(({ degree }, part) => degree - sizes[part].degree));
  return Math.max(GAINS.any, GAINS.perDegree ** degrees);
}

/** Enough points that networks with so many `weights` cannot fit them and miss what lies between. */
export function countsOf(
  settings: Settings,
  { parts, shapes }: Layout,
  sizes: Sizes,
  weights: readonly number[],
): ByPlace<number> {
  const total = (count: (shape: Shape, part: number) => number): number =>
    shapes.reduce((sum, shape, part) => sum + count(shape, part), 0);
  const atWalls = total(({ reachesWalls }, i) => (reachesWalls ? sizes[i].poles + weights[i] : 0));
  const atBorders = total(({ meetsVoid }, i) => sizes[i].poles + (meetsVoid ? weights[i] : 0));
  const counts = {
    bulk: sizes.map(
      ({ poles, degree }, part) =>
        settings[`${sideOf(parts, part)}Points`] ??
        200 +
          2.5 * weights[part] +
          0.5 * poles +
          2 * countPolynomials(degree, parts.dimension === 2),
    ),
    walls: settings.wallPoints ?? 300 + 1.2 * atWalls,
    interface: settings.interfacePoints ?? 300 + atBorders,
  };
  return mapPlaces(counts, (count) => Math.round(count));
}
