// Puts each loop in the form that its kernel expects: the fewest axes, and the rows first.

import { range } from "../core/shape.ts";
import type { Loop, Value, View } from "./lower.ts";

/** With every axis this long, a fused product's weights no longer fit the cache. */
const LARGE_PRODUCT = 260;
/** For AᵀA the packed kernel does half the work, and pays sooner. */
const LARGE_GRAM = 96;
/** With every axis this long, packing pays too, unless one is so long that fusing along it pays more. */
const SQUAT_PRODUCT = { shortest: 16, aspect: 8 };
/** An axis this long fills its vectors well enough. */
const LONG_AXIS = 32;

/** The view with these axes; one that it lacks gets stride 0. */
export function select(view: View, axes: readonly number[]): View {
  return { ...view, strides: axes.map((axis) => view.strides[axis] ?? 0) };
}

/** Whether a loop has a kernel to itself, which reads and writes memory. */
export function standsAlone({ action: { kind } }: Loop): boolean {
  return kind === "product" || kind === "algorithm" || kind === "scan" || kind === "result";
}

export function arrange(values: readonly Value[]): void {
  const rewrite = (change: (loop: Loop) => Loop): void => {
    for (const { loops } of values)
      for (const [i, loop] of loops.entries()) if (!standsAlone(loop)) loops[i] = change(loop);
  };
  rewrite((loop) => {
    const squeezed = over(
      loop,
      range(loop.space.length).filter((axis) => loop.space[axis] > 1),
    );
    return asProduct(squeezed) ?? squeezed;
  });
  const seams = new Seams(values);
  rewrite((loop) => rowsFirst(merged(loop, (axis) => seams.isFree(loop, axis))));
}

function over(loop: Loop, axes: readonly number[], space = loop.space): Loop {
  return {
    ...loop,
    space: axes.map((axis) => space[axis]),
    operands: loop.operands.map((view) => select(view, axes)),
    target: select(loop.target, axes),
  };
}

/** Whether every view runs on from the end of the next axis into this one. */
function continues({ space, operands, target }: Loop, axis: number): boolean {
  return [...operands, target].every(
    ({ strides }) => strides[axis] === strides[axis + 1] * space[axis + 1],
  );
}

/** The loop with each axis that `joins` names made one with the next. */
function merged(loop: Loop, joins: (axis: number) => boolean): Loop {
  const space = [...loop.space];
  const kept = range(space.length).filter((axis) => {
    if (axis === space.length - 1 || !joins(axis)) return true;
    space[axis + 1] *= space[axis];
    return false;
  });
  return kept.length === space.length ? loop : over(loop, kept, space);
}

/** A contraction over the axes (row, column, inner, ...batch), if it is large enough to pack. */
function asProduct(given: Loop): Loop | undefined {
  if (given.action.kind !== "fold" || given.operands.length !== 2) return undefined;
  const loop = merged(given, (axis) => continues(given, axis));
  const { space, operands, target } = loop;
  const axes = range(space.length);
  const [column, inner] = [1, 0].map((stride) => target.strides.indexOf(stride));
  const [a, b] = operands[0].strides[column] === 0 ? operands : operands.toReversed();
  const [row] = axes
    .filter((axis) => axis !== column && axis !== inner && b.strides[axis] === 0)
    .sort((x, y) => space[y] - space[x]);
  const isPlain = a.strides[column] === 0 && inner >= 0 && inner === target.strides.lastIndexOf(0);
  if (!isPlain || row === undefined) return undefined;
  const [least, middle, most] = [row, column, inner]
    .map((axis) => space[axis])
    .sort((x, y) => x - y);
  const isSquat = least >= SQUAT_PRODUCT.shortest && most <= SQUAT_PRODUCT.aspect * middle;
  if (!isSquat && least < (a.value === b.value ? LARGE_GRAM : LARGE_PRODUCT)) return undefined;
  const order = [...new Set([row, column, inner, ...axes])];
  return over({ ...loop, action: { kind: "product" }, operands: [a, b] }, order);
}

/** The rows are the longest axis, or a later one, nearer in memory, if that is about as long. */
function rowsFirst(loop: Loop): Loop {
  const { space, operands, target } = loop;
  if (space.length === 0) {
    const single = (view: View): View => ({ ...view, strides: [1] });
    return { ...loop, space: [1], operands: operands.map(single), target: single(target) };
  }
  const longest = Math.max(...space);
  const later = space.findLastIndex((length) => length >= LONG_AXIS && 2 * length > longest);
  const rows = later < 0 ? space.indexOf(longest) : later;
  return rows === 0 ? loop : over(loop, [...new Set([rows, ...range(space.length)])]);
}

/** A set of borders between axes that stand or fall together. */
interface Seam {
  parent?: Seam;
  isNeeded: boolean;
}

/**
 * Loops fuse only if they agree on their rows. So two axes merge only where they can in every loop
 * that shares a value with theirs, and so on. A border is known by its stride in such a value.
 */
class Seams {
  private readonly inValues = new Map<Value, Map<number, Seam>>();
  private readonly inLoops = new Map<Loop, Seam[]>();

  constructor(values: readonly Value[]) {
    for (const loop of values.flatMap(({ loops }) => loops)) {
      if (standsAlone(loop) || loop.space.length < 2) continue;
      this.inLoops.set(
        loop,
        range(loop.space.length - 1).map((axis) => this.add(loop, axis)),
      );
    }
  }

  isFree(loop: Loop, axis: number): boolean {
    const seam = this.inLoops.get(loop)?.[axis];
    return seam !== undefined && !rootOf(seam).isNeeded;
  }

  private add(loop: Loop, axis: number): Seam {
    let seam: Seam = { isNeeded: !continues(loop, axis) };
    for (const { value, strides } of [...loop.operands, loop.target]) {
      if (value.loops.length === 0 || standsAlone(value.loops[0])) continue;
      const known = this.inValues.get(value) ?? new Map<number, Seam>();
      this.inValues.set(value, known);
      for (const stride of [strides[axis], strides[axis + 1] * loop.space[axis + 1]]) {
        if (stride === 0) continue;
        const other = rootOf(known.get(stride) ?? seam);
        known.set(stride, other);
        if (other === seam) continue;
        other.isNeeded ||= seam.isNeeded;
        seam.parent = other;
        seam = other;
      }
    }
    return seam;
  }
}

function rootOf(seam: Seam): Seam {
  let root = seam;
  while (root.parent) root = root.parent;
  if (root !== seam) seam.parent = root;
  return root;
}
