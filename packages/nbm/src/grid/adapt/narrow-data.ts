import { type Bounds, type Box, boxSize, byAxis } from "@jumpcut/geometry/internal";
import type { Condition, Datum } from "../../problem/model.ts";
import type { Geometry } from "../cutting/geometry.ts";
import { rangeOf, SAMPLES, samplePoints } from "../cutting/levels.ts";
import { passes } from "./outliers.ts";

/** A part of a datum's integral that is smaller than these shares may be unseen, or roughly summed. */
const SHARE = { unseen: 1e-5, rough: 0.02 };
/** μ may vary by this factor within a cell. */
const MOST_CONTRAST = 10;

interface Formula {
  readonly bounds: Bounds;
  /** Whether a small value matters as much as a large one, as a μ's does. */
  readonly isRatio: boolean;
  /** For a wall's data, that wall. */
  readonly wall?: number;
  /** The media in whose cells it is used. */
  readonly media?: readonly number[];
  /** The integral of its size, over the cells that were found fine enough. */
  settled: number;
}

/** Finds the cells in which a formula has a peak that their points would miss or misjudge. */
export class NarrowData {
  private readonly formulas: Formula[] = [];

  constructor(private readonly geometry: Geometry) {
    const add = (datum: Datum, place: Partial<Formula>): void => {
      if (datum.constant !== undefined || !datum.bounds) return;
      this.formulas.push({ bounds: datum.bounds, isRatio: false, settled: 0, ...place });
    };
    geometry.media.forEach(({ zone, isOutside }, medium) => {
      if (!zone || isOutside) return;
      add(zone.mu, { media: [medium], isRatio: true });
      for (const datum of [zone.k, zone.f]) add(datum, { media: [medium] });
    });
    geometry.model.walls.forEach((condition, wall) => {
      for (const datum of dataOf(condition)) add(datum, { wall });
    });
  }

  /** Those of some new cells that must be split. */
  among(cells: readonly number[]): Set<number> {
    const found = new Set<number>();
    for (const formula of this.formulas) {
      const own = cells.filter((cell) => this.uses(formula, cell));
      const boxes = own.map((cell) => this.boxOf(formula, cell));
      const samples = boxes.map((box) => sample(formula.bounds, box));
      const masses = samples.map(
        (values, i) =>
          measureOf(boxes[i]) * values.reduce((sum, v) => sum + Math.abs(v) / SAMPLES, 0),
      );
      const total = masses.reduce((sum, mass) => sum + mass, formula.settled);
      own.forEach((cell, i) => {
        if (isNarrow(formula, boxes[i], samples[i], total)) found.add(cell);
        else formula.settled += masses[i];
      });
    }
    return found;
  }

  private uses({ wall, media }: Formula, cell: number): boolean {
    const { tree, layouts, model } = this.geometry;
    if (wall !== undefined) {
      const at = tree.coordinate(cell, wall >> 1, wall & 1);
      const size = tree.levels.sizes[3 * tree.level.data[cell] + (wall >> 1)];
      return Math.abs(at - (wall & 1 ? model.box.max : model.box.min)[wall >> 1]) < size / 4;
    }
    const present = layouts.get(cell)?.map(({ medium }) => medium) ?? [tree.medium.data[cell]];
    return present.some((medium) => media?.includes(medium));
  }

  private boxOf({ wall }: Formula, cell: number): Box {
    const box = this.geometry.tree.boxOf(cell);
    if (wall === undefined) return box;
    const flat = (end: Box["min"]): Box["min"] =>
      byAxis((axis) => (axis === wall >> 1 ? (wall & 1 ? box.max : box.min)[axis] : end[axis]));
    return { min: flat(box.min), max: flat(box.max) };
  }
}

function dataOf(condition: Condition | undefined): Datum[] {
  if (condition?.kind === "value") return [condition.value];
  return condition?.kind === "flux" ? [condition.flux, condition.transfer, condition.ambient] : [];
}

const measureOf = (box: Box): number =>
  boxSize(box).reduce((product, size) => product * (size || 1), 1);

/** A formula may be singular where it is not used, so what is not finite counts as nothing. */
function sample(bounds: Bounds, box: Box): Float64Array {
  const points = samplePoints([box]);
  return new Float64Array(SAMPLES).map((_, i) => {
    const point = [points[3 * i], points[3 * i + 1], points[3 * i + 2]] as const;
    const [low, high] = bounds({ min: point, max: point });
    return Number.isFinite(low + high) ? (low + high) / 2 : 0;
  });
}

/** Simpson's weights less the trapezoid's, whose sum over the samples shows how a formula bends. */
const BEND = Float64Array.from({ length: SAMPLES }, (_, at) => {
  const places = [0, 1, 2].map((axis) => Math.floor(at / 3 ** axis) % 3);
  const product = (weights: number[]): number => places.reduce((all, i) => all * weights[i], 1);
  return product([1 / 6, 2 / 3, 1 / 6]) - product([1 / 2, 0, 1 / 2]);
});

function isNarrow(
  { bounds, isRatio }: Formula,
  box: Box,
  samples: Float64Array,
  total: number,
): boolean {
  const [low, high] = rangeOf(samples);
  if (isRatio) {
    if (!(low > 0)) return false;
    return (
      high > MOST_CONTRAST * low ||
      passes(bounds, box, 1, 2 * high) ||
      passes(bounds, box, -1, low / 2)
    );
  }
  const measure = measureOf(box);
  const bend = samples.reduce((sum, value, at) => sum + BEND[at] * value, 0);
  if (Math.abs(bend) * measure > SHARE.rough * total) return true;
  const margin =
    high - low + SHARE.unseen * Math.max(Math.abs(low), Math.abs(high), total / measure);
  return passes(bounds, box, 1, high + margin) || passes(bounds, box, -1, low - margin);
}
