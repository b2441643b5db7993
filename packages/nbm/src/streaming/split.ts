import { tensor } from "@jumpcut/autodiff";
import { stridesOf, type Vec3 } from "@jumpcut/geometry/internal";
import { inputsOf } from "../models/pair.ts";
import type { Part } from "../points/partition.ts";
import type { Equation } from "../problem/equation.ts";
import { indicesOf, pick, SIDES, type Side, sidesOf } from "../problem/sides.ts";
import { looseRows, weighted } from "../residuals/cells.ts";
import { joinRows } from "../residuals/join.ts";
import { type Block, cellSizes, type Scheme } from "../residuals/scheme.ts";
import { sparseBlocks } from "../residuals/sparse.ts";
import { latticeRows } from "../rows/assemble.ts";
import { classifyBlock } from "../rows/classify.ts";
import { growBlock, latticePoints } from "../rows/lattice.ts";
import { faceSteps } from "../rows/nodes.ts";
import { UNCUT } from "../rows/rows.ts";
import { type SharedPoints, uncutBlock } from "./uncut.ts";

type Brick = NonNullable<Part["brick"]>;

/** The label of a cell on a wall or near the interface. Any other is labelled by its side. */
const NEAR = SIDES.length;

/**
 * A part's blocks with few stored coefficients: only cells on the walls and near the interface get
 * sparse rows. `check` also evaluates the other cells' data, which the kernel cannot refuse.
 */
export function streamedBlocks(scheme: Scheme, { centres, brick }: Part, check: boolean): Block[] {
  const { equation, settings, cell } = scheme;
  const { bias, extrapolation } = settings;
  const sizes = cellSizes(scheme);
  const labels = brick ? labelBrick(equation, brick) : labelCells(equation, centres, cell);

  const far = SIDES.flatMap((side, label) => {
    const indices = indicesOf(labels, label);
    if (indices.length === 0) return [];
    const points = pick(centres, indices);
    const { mu, k, f } = equation[side];
    if (check) for (const data of [mu, k, f]) data.values(points);
    const at = tensor(points, { shape: [indices.length, 3] });
    const shared = brick && sharedPoints(scheme, side, brick, indices);
    return sizes.map((size, level) =>
      uncutBlock(scheme, side, at, size, level === 0 ? shared : undefined),
    );
  });

  const nodes = indicesOf(labels, NEAR);
  if (nodes.length === 0) return far;
  const near = sizes.map((size, level) => {
    if (!brick || level > 0) return looseRows(scheme, pick(centres, nodes), size);
    const options = { block: brick.block, nodes, bias, extrapolation };
    return weighted(scheme, latticeRows(equation, brick.lattice, options), size);
  });
  return [...far, ...sparseBlocks(scheme, joinRows(near))];
}

function labelBrick({ levelSet }: Equation, { lattice, block }: Brick): Uint8Array {
  const { kinds, sides } = classifyBlock(levelSet, lattice, block);
  for (let i = 0; i < sides.length; i++) if (kinds[i] !== UNCUT) sides[i] = NEAR;
  return sides;
}

/** A cell is far when its centre and the corners of a box round its neighbours are on one side. */
function labelCells({ box, levelSet }: Equation, centres: Float64Array, size: Vec3): Uint8Array {
  const labels = sidesOf(levelSet, centres);
  const corners = new Float64Array(centres.length);
  for (let corner = 0; corner < 8; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const shift = ((corner >> axis) & 1 ? 1 : -1) * size[axis];
      for (let at = axis; at < centres.length; at += 3) corners[at] = centres[at] + shift;
    }
    const sides = sidesOf(levelSet, corners);
    for (let i = 0; i < labels.length; i++) if (sides[i] !== labels[i]) labels[i] = NEAR;
  }
  for (let axis = 0; axis < 3; axis++) {
    const [low, high] = [box.min[axis] + size[axis] / 2, box.max[axis] - size[axis] / 2];
    for (let i = 0; i < labels.length; i++) {
      if (centres[3 * i + axis] < low || centres[3 * i + axis] > high) labels[i] = NEAR;
    }
  }
  return labels;
}

/** Numbers the nodes that some of a brick's cells reach, so that each is evaluated once. */
function sharedPoints(
  { frames, dtype }: Scheme,
  side: Side,
  { lattice, block }: Brick,
  cells: Int32Array,
): SharedPoints {
  const around = growBlock(block, 1);
  const strides = stridesOf({ ...lattice, ...around });
  const [width, depth] = block.shape;
  const centres = new Int32Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const line = (cells[i] / width) | 0;
    const layer = (line / depth) | 0;
    centres[i] =
      cells[i] -
      line * width +
      1 +
      (line - layer * depth + 1) * strides[1] +
      (layer + 1) * strides[2];
  }
  const steps = [0, ...faceSteps(strides)];
  const isUsed = new Uint8Array(strides[2] * around.shape[2]);
  for (const step of steps) for (let i = 0; i < centres.length; i++) isUsed[centres[i] + step] = 1;
  const used = indicesOf(isUsed, 1);
  const numbers = new Int32Array(isUsed.length);
  for (let i = 0; i < used.length; i++) numbers[used[i]] = i;
  const places = new Int32Array(centres.length);
  return {
    inputs: inputsOf(frames[side], pick(latticePoints(lattice, around), used), dtype),
    places: steps.map((step) => {
      for (let i = 0; i < centres.length; i++) places[i] = numbers[centres[i] + step];
      return tensor(places);
    }),
  };
}
