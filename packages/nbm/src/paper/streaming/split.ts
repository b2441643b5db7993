import { type Tensor, tensor } from "@jumpcut/autodiff";
import { byAxis, indicesWith, type Vec3 } from "@jumpcut/geometry/internal";
import { coordinate } from "../../problem/lattice.ts";
import { SIDES, type Side } from "../../problem/sides.ts";
import { type Brick, centresAt, type Part } from "../points/partition.ts";
import { looseRows, weighted } from "../residuals/cells.ts";
import { joinRows } from "../residuals/join.ts";
import { cellSizes, type Scheme } from "../residuals/scheme.ts";
import { valueRows } from "../residuals/values.ts";
import { latticeRows } from "../rows/assemble.ts";
import type { CellRows } from "../rows/rows.ts";
import { labelBrick, labelCells, type Memo, NEAR, ON_WALL, recallLabels } from "./labels.ts";
import type { Cells } from "./uncut.ts";

/**
 * A cell alone takes seven evaluations, and one in a brick under two. So a side with a smaller
 * share of a brick than this is cheaper cell by cell than as the whole brick with a mask.
 */
const LEAST_SHARE = 1 / 5;

/** What earlier visits to a part found. */
export interface History {
  /** Whether the far cells' data were checked, which a kernel cannot do. */
  readonly isChecked: boolean;
  readonly memo?: Memo;
}

/** One side's cells that are far from the walls and the interface. */
export interface FarCells {
  readonly side: Side;
  /** The largest cells, where they fill much of a brick. */
  readonly brick?: Omit<Cells, "centres" | "template"> & { readonly shape: Vec3 };
  /** The cells one by one, for all the levels that `brick` does not serve. */
  readonly loose?: Cells;
}

/** Gives rows only to the cells on walls and near the interface, and lists the others. */
export function splitPart(
  scheme: Scheme,
  part: Part,
  history: History,
): { far: FarCells[]; rows: CellRows; memo?: Memo } {
  const { labels, memo } = labelsOf(scheme, part, history);
  const far = SIDES.flatMap((side, label) => {
    const cells = indicesWith(labels, label);
    if (cells.length === 0) return [];
    if (!history.isChecked) check(scheme, side, centresAt(part, cells));
    const fillsBrick = "block" in part && cells.length >= LEAST_SHARE * labels.length;
    const brick = fillsBrick ? brickCells(scheme, part, cells, labels.length) : undefined;
    const needsLoose = !brick || scheme.settings.levels > 1;
    return [{ side, brick, loose: needsLoose ? looseCells(centresAt(part, cells)) : undefined }];
  });
  return { far, rows: nearRows(scheme, part, labels), memo };
}

function labelsOf(
  { equation, cell }: Scheme,
  part: Part,
  { memo }: History,
): { labels: Uint8Array; memo?: Memo } {
  if (!("block" in part)) return { labels: labelCells(equation, part.centres, cell) };
  if (memo === undefined) return labelBrick(equation.levelSet, part);
  return { labels: recallLabels(memo, part) };
}

function check({ equation }: Scheme, side: Side, points: Float64Array): void {
  const { mu, k, f } = equation[side];
  for (const data of [mu, k, f]) if (data.constant === undefined) data.values(points);
}

function brickCells(
  { cell }: Scheme,
  { lattice, block }: Brick,
  cells: Int32Array,
  count: number,
): FarCells["brick"] {
  return {
    shape: block.shape,
    origin: tensor(byAxis((axis) => coordinate(lattice, axis, block.start[axis]))),
    spacing: tensor(cell),
    mask: cells.length < count ? maskOf(count, cells) : undefined,
  };
}

function nearRows(scheme: Scheme, part: Part, labels: Uint8Array): CellRows {
  const { equation, settings } = scheme;
  const { bias, extrapolation } = settings;
  const [nodes, walls] = [indicesWith(labels, NEAR), centresAt(part, indicesWith(labels, ON_WALL))];
  const onWalls = weighted(
    scheme,
    valueRows(equation, walls, equation.boundary.values(walls)),
    scheme.cell,
  );
  const levels = cellSizes(scheme).flatMap((size, level) => {
    if (nodes.length === 0) return [onWalls];
    if (level > 0 || !("block" in part))
      return [onWalls, looseRows(scheme, centresAt(part, nodes), size)];
    const options = { block: part.block, nodes, bias, extrapolation };
    return [onWalls, weighted(scheme, latticeRows(equation, part.lattice, options), size)];
  });
  return joinRows(levels);
}

/** Pads the list to one of a few lengths, since each length is traced anew. */
function looseCells(points: Float64Array): Cells {
  const count = points.length / 3;
  const grain = 2 ** Math.max(6, Math.floor(Math.log2(count)) - 4);
  const length = grain * Math.ceil(count / grain);
  const padded = new Float64Array(3 * length);
  padded.set(points);
  for (let cell = count; cell < length; cell++) padded.copyWithin(3 * cell, 0, 3);
  return {
    origin: tensor([0, 0, 0]),
    spacing: tensor([1, 1, 1]),
    centres: tensor(padded, { shape: [length, 3] }),
    mask: tensor(new Float32Array(length).fill(1, 0, count)),
  };
}

function maskOf(length: number, cells: Int32Array): Tensor {
  const mask = new Float32Array(length);
  for (let i = 0; i < cells.length; i++) mask[cells[i]] = 1;
  return tensor(mask);
}
