import { range, type Shape } from "../core/shape.ts";
import { type FoldStep, type InTile, isInTile } from "../fusion/steps.ts";
import { blockSize, writeBlock } from "./block.ts";
import { at, type Code, int, load, past, store, type Vector, when } from "./code.ts";
import { IDENTITY } from "./lanes.ts";
import {
  type Cursor,
  movingAxes,
  nest,
  over,
  type Source,
  type Span,
  type StepWriter,
  spans,
} from "./loops.ts";
import { transpose } from "./transpose.ts";

/** A sum, maximum or product. `totals` are the places of the totals in scratch memory. */
export function writeFold(writer: StepWriter, step: FoldStep, totals: readonly number[]): Code {
  const { routine, scratch, vectorBytes } = writer;
  const { fn, target, turned } = step;
  const space = [...step.space, routine.vectors];
  const sources = step.operands.map((place) => writer.source(place));
  if (isInTile(target))
    return foldByBlocks(writer, fn, space, sources, writer.source(target), false);

  const total = at(scratch, totals[target.total]);
  const strides = [...target.strides.map((stride) => stride * vectorBytes), 0];
  return [
    sources.map((source) => blankMissingRows(writer, step, source)),
    turned
      ? foldTurned(writer, step.space, sources, turned, total.offset)
      : foldByBlocks(writer, fn, space, sources, { ...total, strides }, true),
  ];
}

/**
 * Σ aᵢ·bⱼ over the rows, for a space [i, j]. A vector for each of so many sums would crowd the
 * cache, so b is turned to lie along j, and the lanes hold different sums.
 */
function foldTurned(
  writer: StepWriter,
  [height, width]: Shape,
  [a, b]: readonly Source[],
  turned: InTile,
  total: number,
): Code {
  const { procedure, lanes, routine, scratch, vectorBytes } = writer;
  const across = Math.ceil(width / lanes.count);
  const [line, feature, { offset }] = [across * vectorBytes, b.strides[1], writer.source(turned)];
  const turn = spans(width, lanes.count).map(({ start, size, count }) => {
    const cursors = [
      { ...past(b, start * feature), strides: [size * feature, vectorBytes] },
      { ...at(scratch, offset + start * lanes.bytes), strides: [vectorBytes, lanes.count * line] },
    ];
    return nest(procedure, [count, routine.vectors], cursors, ([from, to]) => {
      const read = (j: number): Vector => (j < size ? load(past(from, j * feature)) : lanes.of(0));
      return transpose(procedure, lanes, read, lanes.count, (x, i) => store(past(to, i * line), x));
    });
  });
  const sources = [
    { ...a, strides: [a.strides[0], 0, lanes.bytes], load: lanes.splat },
    { base: scratch, offset, strides: [0, vectorBytes, line], load },
  ];
  const target = { base: scratch, offset: total, strides: [line, vectorBytes, 0] };
  const space = [height, across, routine.vectors * lanes.count];
  return [turn, foldByBlocks(writer, "add", space, sources, target, true)];
}

/** Folds along the axes where the target stands still. With `joins`, what it held counts too. */
function foldByBlocks(
  { procedure, lanes }: StepWriter,
  fn: FoldStep["fn"],
  space: Shape,
  sources: readonly Source[],
  target: Cursor,
  joins: boolean,
): Code {
  // The block lies along an axis that only `a` has, and one that only `b` has.
  const [a, b] = sources;
  const kept = movingAxes(target);
  const folded = range(space.length).filter((axis) => !kept.includes(axis));
  const longest = (axes: number[]): number => axes.toSorted((x, y) => space[y] - space[x])[0] ?? -1;
  const rows = longest(kept.filter((axis) => !b?.strides[axis]));
  const columns = b ? longest(kept.filter((axis) => axis !== rows && a.strides[axis] === 0)) : -1;
  const others = kept.filter((axis) => axis !== rows && axis !== columns);
  const [height, width] = [space[rows] ?? 1, space[columns] ?? 1];
  const size = blockSize(height, width, lanes.machine);

  const region = (row: Span, column: Span): Code => {
    const cursors = [...sources, target].map((cursor) => {
      const [down, across, ...rest] = over(cursor, [rows, columns, ...others]).strides;
      return {
        ...past(cursor, row.start * down + column.start * across),
        strides: [...rest, down * row.size, across * column.size],
      };
    });
    const counts = [...others.map((axis) => space[axis]), row.count, column.count];
    return nest(procedure, counts, cursors, (addresses) => {
      const panels = sources.map((source, i) => ({
        ...over(source, folded),
        ...addresses[i],
        count: [row, column][i].size,
        pitch: source.strides[[rows, columns][i]] ?? 0,
      }));
      const [down, across] = over(target, [rows, columns]).strides;
      const deliver = (sum: Vector, i: number, j: number): Code => {
        const to = past(addresses[sources.length], i * down + j * across);
        return store(to, joins ? lanes[fn](sum, load(to)) : sum);
      };
      const inner = folded.map((axis) => space[axis]);
      return writeBlock(
        procedure,
        lanes,
        fn,
        panels,
        (turn) => nest(procedure, inner, panels, turn),
        (sums) => sums.map((line, i) => line.map((sum, j) => deliver(sum, i, j))),
      );
    });
  };
  return spans(height, size.height).map((row) =>
    spans(width, size.width).map((column) => region(row, column)),
  );
}

/** In the last tile, lanes past the last row hold anything, and must not reach a total. */
function blankMissingRows(writer: StepWriter, { space, fn }: FoldStep, source: Source): Code {
  const { procedure, lanes, vectorBytes, featureBytes } = writer;
  const axes = movingAxes(source).slice(0, -1);
  const [whole, identity] = [writer.wholeBytes(), lanes.of(IDENTITY[fn])];
  const blank = nest(
    procedure,
    axes.map((axis) => space[axis]),
    [over(source, axes)],
    ([{ base, offset }]) => {
      const last = at(int.add(base, whole), offset);
      return [
        store(last, lanes.select(writer.lastLanes(), load(last), identity)),
        procedure.count(int.add(whole, vectorBytes), featureBytes, vectorBytes, (byte) =>
          store(at(int.add(base, byte), offset), identity),
        ),
      ];
    },
  );
  return when(int.below(whole, featureBytes), blank);
}
