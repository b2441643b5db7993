import type { Mesh } from "../mesh/mesh.ts";
import type { Indicators } from "./indicators.ts";
import type { Stage } from "./stage.ts";

/** A cut cell costs about as much as this many whole ones. */
const CUT_COST = 6;
/** A cell of the fine grid is split only with its neighbours, which about doubles the cost. */
const BALANCE_COST = 2;

/** What a stage is to cost beside the last. It pays for all its cells anew, so a few more are cheap. */
const GROWTH = { least: 1.25, most: 4 };
/** Beyond this factor the indicators no longer foretell the errors. */
const MOST_FACTOR = 20;

/** Cells that are nearly as worthy as the last one taken are taken too, so that rounding splits no row. */
const TIED = 0.97;

/** Splitting a cell: what it takes off the sum of the errors, and what it adds to the cost. */
interface Split {
  readonly cell: number;
  gain: number;
  readonly cost: number;
}

/** The cells that a stage's refinement may split: its coarse ones, and those of its fine grid. */
export interface Choices {
  readonly splits: readonly Split[];
  readonly error: number;
  readonly cost: number;
}

/** `shares` has each coarse element's part in the change from one grid to the other. */
export function choicesOf(
  { coarse, fine }: Stage,
  { left, changes }: Indicators,
  shares: Float64Array,
): Choices {
  const { sources } = fine.transfer;
  const children = 2 ** coarse.grid.mesh.geometry.model.dimension;
  const splits: Split[] = [];
  const costOf = ({ shapeAt }: Mesh, element: number): number =>
    shapeAt[element] === 0 ? 1 : CUT_COST;
  const add = (mesh: Mesh, element: number, gain: number, factor: number): void => {
    const cell = mesh.cells[element];
    const own = costOf(mesh, element);
    // Half of a cut cell's children are cut.
    const cost = factor * own * ((own > 1 ? 0.6 : 1) * children - 1);
    if (splits.at(-1)?.cell !== cell) splits.push({ cell, gain: 0, cost });
    splits[splits.length - 1].gain += gain;
  };
  const errors = shares.map((share, i) => share * left[i]);
  const kept = left.map((own) => own / (1 + own));
  const totals = new Float64Array(errors.length);
  let [error, cost] = [0, 0];
  for (let i = 0; i < errors.length; i++) {
    const before = splits.length;
    add(coarse.grid.mesh, i, errors[i] * (1 - kept[i]), 1);
    error += errors[i];
    if (splits.length > before) cost += costOf(coarse.grid.mesh, i);
  }
  for (let i = 0; i < sources.length; i++) if (sources[i] >= 0) totals[sources[i]] += changes[i];
  for (let i = 0; i < sources.length; i++) {
    const own = sources[i];
    const gain = (errors[own] * kept[own] * (1 - kept[own]) * changes[i]) / totals[own];
    if (gain > 0) add(fine.grid.mesh, i, gain, BALANCE_COST);
  }
  splits.sort((a, b) => b.gain / b.cost - a.gain / a.cost);
  return { splits, error, cost };
}

/**
 * The cheapest splits that should lower the sum of the errors by a factor, or an equal step towards it.
 * Memory has `room` for so many times the last stage.
 */
export function mark({ splits, error, cost }: Choices, factor: number, room: number): number[] {
  const most = Math.min(GROWTH.most, Math.max(room, GROWTH.least));
  if (!(error > 0)) return splits.map(({ cell }) => cell);
  const takeUntil = (isEnough: (fall: number, growth: number) => boolean): [number, number] => {
    let [count, left, spent] = [0, error, cost];
    for (; count < splits.length && !isEnough(error / left, spent / cost); count++) {
      left -= splits[count].gain;
      spent += splits[count].cost;
    }
    return [count, error / left];
  };
  const [, reach] = takeUntil((fall, growth) => fall >= MOST_FACTOR || growth >= most);
  const steps = Math.ceil(Math.log(factor) / Math.log(Math.max(reach, 1.5)));
  const [count] = takeUntil(
    (fall, growth) => (fall >= factor ** (1 / steps) && growth >= GROWTH.least) || growth >= most,
  );
  const least = (TIED * splits[count - 1].gain) / splits[count - 1].cost;
  return splits.filter((split) => split.gain / split.cost >= least).map(({ cell }) => cell);
}
