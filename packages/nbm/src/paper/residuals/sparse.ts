import { concat, grad, scatterAdd, type Tensor, tensor } from "@jumpcut/autodiff";
import type { Nonlinear } from "../../problem/equation.ts";
import { type BySide, bySide, INSIDE, SIDES, type Side } from "../../problem/sides.ts";
import { type Frame, inputsOf } from "../../training/models/pair.ts";
import type { CellRows } from "../rows/rows.ts";
import { columnCounts, runningSums } from "./join.ts";
import { type Matrix, matrixOf, multiply } from "./matrix.ts";
import type { Block, Networks, Scheme } from "./scheme.ts";

/** A run of columns: one network's outputs, or its derivatives along `directions`. */
interface Probe {
  readonly side: Side;
  readonly inputs: Tensor;
  readonly directions?: Tensor;
}

/** The term weights · N(u) in some rows. */
interface Reaction {
  readonly side: Side;
  readonly frame: Frame;
  readonly inputs: Tensor;
  readonly points: Tensor;
  readonly rows: Tensor;
  readonly weights: Tensor;
}

/** Sparse rows over the networks' raw outputs. */
interface Sparse extends Matrix {
  readonly probes: readonly Probe[];
  readonly targets: Tensor;
  readonly reactions: readonly Reaction[];
}

/** A block without its functions, so that it can pass between threads. */
export type StoredRows = Omit<Block<Sparse>, "residuals">;

type WithTerms = Sparse & { readonly nonlinear: BySide<Nonlinear | undefined> };

/** Each network is evaluated once at each distinct point, and the rows combine those values. */
function sparseResiduals(networks: Networks, sparse: WithTerms): Tensor {
  const { targets } = sparse;
  const table = concat(
    sparse.probes.map(({ side, inputs, directions }) =>
      directions ? slopesOf(networks[side])(inputs).mul(directions).sum(1) : networks[side](inputs),
    ),
  );
  const linear = multiply(sparse, table).sub(targets);
  return sparse.reactions.reduce((sum, { side, frame, inputs, points, ...term }) => {
    const nonlinear = sparse.nonlinear[side];
    if (!nonlinear) return sum;
    const u = networks[side](inputs).mul(frame.amplitude).add(frame.offset);
    return sum.add(
      scatterAdd(nonlinear.expression(u, points).mul(term.weights), term.rows, targets.size),
    );
  }, linear);
}

/** The `[N, 3]` gradients of a function of `[N, 3]` points, each value depending on its own. */
export function slopesOf(values: (inputs: Tensor) => Tensor): (inputs: Tensor) => Tensor {
  return grad((inputs: Tensor) => values(inputs).sum());
}

/** Rows as a block; none, if there are no rows. */
export function sparseBlocks(scheme: Scheme, cells: CellRows): Block[] {
  return storeRows(scheme, cells).map((rows) => storedBlock(scheme, rows));
}

export function storedBlock({ equation }: Scheme, { data, inside }: StoredRows): Block<WithTerms> {
  const nonlinear = bySide((side) => equation[side].nonlinear);
  return { residuals: sparseResiduals, data: { ...data, nonlinear }, inside };
}

export function storeRows(scheme: Scheme, cells: CellRows): StoredRows[] {
  if (cells.targets.length === 0) return [];
  const { dtype } = scheme;
  const { coefficients, targets } = overOutputs(scheme, cells);
  const data = {
    probes: probesOf(scheme, cells),
    ...matrixOf({ ...cells, coefficients }, dtype),
    targets: tensor(targets, { dtype }),
    reactions: SIDES.flatMap((side) => reactionsOf(scheme, cells, side)),
  };
  const inside = tensor(
    cells.sides.map((side) => Number(side === INSIDE)),
    { dtype },
  );
  return [{ data, inside }];
}

/** Substitutes u = offset + amplitude · output in float64, so that float32 need not cancel it. */
function overOutputs(
  { frames }: Scheme,
  cells: CellRows,
): { coefficients: Float64Array; targets: Float64Array } {
  const ends = runningSums(columnCounts(cells));
  const [amplitudes, offsets] = [new Float64Array(ends[4]), new Float64Array(ends[4])];
  SIDES.forEach((side, run) => {
    offsets.fill(frames[side].offset, ends[run], ends[run + 1]);
    for (const at of [run, run + 2])
      amplitudes.fill(frames[side].amplitude, ends[at], ends[at + 1]);
  });
  const { starts, columns } = cells;
  const [coefficients, targets] = [cells.coefficients.slice(), cells.targets.slice()];
  for (let row = 0; row < targets.length; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      targets[row] -= coefficients[entry] * offsets[columns[entry]];
      coefficients[entry] *= amplitudes[columns[entry]];
    }
  }
  return { coefficients, targets };
}

function probesOf({ frames, dtype }: Scheme, cells: CellRows): Probe[] {
  const values = SIDES.map((side) => ({
    side,
    inputs: inputsOf(frames[side], cells.points[side], dtype),
  }));
  const derivatives = SIDES.map((side) => {
    const { points, normals } = cells.derivatives[side];
    // A step along a normal moves the inputs by normal / scale.
    const directions = inputsOf({ ...frames[side], centre: [0, 0, 0] }, normals, dtype);
    return { side, inputs: inputsOf(frames[side], points, dtype), directions };
  });
  return [...values, ...derivatives].filter(({ inputs }) => inputs.size > 0);
}

function reactionsOf({ equation, frames, dtype }: Scheme, cells: CellRows, side: Side): Reaction[] {
  const { nonlinear } = equation[side];
  const { rows, centroids, volumes } = cells.parts[side];
  if (!nonlinear || rows.length === 0) return [];
  const weights = volumes.map((volume, part) => volume / cells.diagonals[rows[part]]);
  return [
    {
      side,
      frame: frames[side],
      inputs: inputsOf(frames[side], centroids, dtype),
      points: tensor(centroids, { shape: [rows.length, 3], dtype }),
      rows: tensor(rows),
      weights: tensor(weights, { dtype }),
    },
  ];
}
