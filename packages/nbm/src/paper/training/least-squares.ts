import { optionError } from "../../options/parse.ts";
import { type BySide, bySide, SIDES, type Side } from "../../problem/sides.ts";
import { checkFittable, StencilFit, type StoredFit } from "../../training/levenberg.ts";
import { type ModelPair, restoreModel, type StoredModel } from "../../training/models/pair.ts";
import type { Stencils, Taps } from "../../training/stencils.ts";
import type { Trainer } from "../../training/trainer.ts";
import { partRows } from "../residuals/cells.ts";
import { joinRows } from "../residuals/join.ts";
import type { CellRows } from "../rows/rows.ts";
import type { TrainingSet } from "../streaming/training-set.ts";

export type StoredPair = StoredFit<Readonly<Record<Side, StoredModel>>>;

const STEPS = 100;
/** Each row is stored with all its points. */
const MOST_ROWS = 2 ** 20;

/** Levenberg–Marquardt on the cut-cell rows of a training set. */
export function leastSquaresTrainer(
  set: TrainingSet,
  start: ModelPair,
  saved?: StoredPair,
): Trainer<StoredPair> {
  const { scheme, group } = set;
  const { equation, settings } = scheme;
  if (set.rowsIn(0) > MOST_ROWS * (group?.size ?? 1)) {
    const limit = `at most ${MOST_ROWS} cells in a process, but there are ${set.rowsIn(0)}`;
    throw optionError("optimizer", `optimizer lm takes ${limit}; lower resolution, or use adam`);
  }
  checkFittable(start);
  const context = { settings, group, nonlinears: SIDES.map((side) => equation[side].nonlinear) };
  const models = SIDES.map((side) =>
    saved ? restoreModel(saved.models[side], settings.networks[side]) : start[side],
  );
  // The rows are already divided by the unit of u.
  const fit = new StencilFit(context, { unit: 1, ...saved, models });
  const own = [...set.ownParts()].map((index) => partRows(scheme, set.partition.part(0, index)));
  const isNonlinear = bySide((side) => equation[side].nonlinear !== undefined);
  fit.use(stencilsOf(joinRows([...own, set.observed]), isNonlinear));
  return {
    steps: settings.epochs ?? STEPS,
    step: () => fit.step(),
    models: () => bySide((_, index) => fit.models()[index]),
    save() {
      const stored = fit.save();
      return { ...stored, models: bySide((_, index) => stored.models[index]) };
    },
  };
}

/** Sparse rows as groups of rows that are about as wide, so that little is padding. */
function stencilsOf(cells: CellRows, isNonlinear: BySide<boolean>): Stencils[] {
  const groups = new Map<string, number[]>();
  for (let row = 0; row < cells.targets.length; row++) {
    const { inside, outside } = bySide((side) => entriesOf(cells, row, side).length);
    const key =
      inside && outside ? "cut" : `${inside > 0} ${Math.ceil(Math.log2(inside + outside))}`;
    const rows = groups.get(key) ?? [];
    groups.set(key, rows);
    rows.push(row);
  }
  return [...groups.values()].map((rows) => ({
    taps: SIDES.map((side) => tapsOf(cells, rows, side, isNonlinear[side])),
    targets: Float64Array.from(rows, (row) => cells.targets[row]),
  }));
}

function entriesOf({ starts, columns, points }: CellRows, row: number, side: Side): number[] {
  const entries: number[] = [];
  for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
    if (columns[entry] < points.inside.length / 3 === (side === "inside")) entries.push(entry);
  }
  return entries;
}

/** With a nonlinear term, the first tap is the centroid at which it is taken. */
function tapsOf(
  cells: CellRows,
  rows: readonly number[],
  side: Side,
  isNonlinear: boolean,
): Taps | undefined {
  const entries = rows.map((row) => entriesOf(cells, row, side));
  const most = entries.reduce((widest, { length }) => Math.max(widest, length), 0);
  if (most === 0) return undefined;
  const width = most + Number(isNonlinear);
  const firstColumn = side === "inside" ? 0 : cells.points.inside.length / 3;
  const { centroids, volumes, rows: owners } = cells.parts[side];
  const partOf = new Map(isNonlinear ? Array.from(owners, (row, part) => [row, part]) : []);

  const points = new Float64Array(3 * width * rows.length);
  const coefficients = new Float64Array(width * rows.length);
  const nonlinear = new Float64Array(rows.length);
  const place = (tap: number, list: Float64Array, index: number): void =>
    points.set(list.subarray(3 * index, 3 * index + 3), 3 * tap);
  rows.forEach((row, i) => {
    // Padding has no weight, but must be a point at which everything is finite.
    for (let tap = 0; tap < width; tap++) place(i * width + tap, cells.points[side], 0);
    entries[i].forEach((entry, at) => {
      const tap = (i + 1) * width - most + at;
      place(tap, cells.points[side], cells.columns[entry] - firstColumn);
      coefficients[tap] = cells.coefficients[entry];
    });
    const part = partOf.get(row);
    if (part === undefined) return;
    place(i * width, centroids, part);
    nonlinear[i] = volumes[part] / cells.diagonals[row];
  });
  return { points, coefficients, nonlinear: isNonlinear ? nonlinear : undefined };
}
