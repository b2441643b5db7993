import { range, type Shape } from "../core/shape.ts";
import { type FoldStep, isInTile } from "../fusion/steps.ts";
import { VECTOR_BYTES } from "../fusion/tile.ts";
import { type Code, i32, type Procedure, when } from "./binary.ts";
import {
  type Address,
  type Cursor,
  movingAxes,
  nest,
  over,
  type Source,
  type StepWriter,
} from "./loops.ts";
import { type Lanes, SCALARS, scalarOf, v128 } from "./simd.ts";

export const IDENTITY = { add: 0, max: Number.NEGATIVE_INFINITY } as const;

/** V8 loads all of a block's operands before it multiplies, so they share these with the sums. */
const REGISTERS = 15;

/** A sum, maximum or product in which each block of results stays in registers. */
export function writeFold(writer: StepWriter, step: FoldStep, totals: readonly number[]): Code {
  const { procedure, lanes, routine } = writer;
  const space = [...step.space, routine.vectors];
  const sources = step.operands.map((place) => writer.source(place));
  const [a, b] = sources;
  const target: Cursor = isInTile(step.target)
    ? writer.source(step.target)
    : {
        base: writer.scratch,
        offset: totals[step.target.total],
        strides: [...step.target.strides.map((stride) => stride * VECTOR_BYTES), 0],
      };

  // The block lies along an axis that only `a` has, and one that only `b` has.
  const kept = movingAxes(target);
  const folded = range(space.length).filter((axis) => !kept.includes(axis));
  const longest = (axes: number[]): number => axes.toSorted((x, y) => space[y] - space[x])[0] ?? -1;
  const rows = longest(kept.filter((axis) => !b?.strides[axis]));
  const columns = b ? longest(kept.filter((axis) => axis !== rows && a.strides[axis] === 0)) : -1;
  const others = kept.filter((axis) => axis !== rows && axis !== columns);
  const [height, width] = [space[rows] ?? 1, space[columns] ?? 1];
  const size = blockSize(height, width);

  const region = (row: Span, column: Span): Code => {
    const cursors = [...sources, target].map((cursor) => {
      const [down, across, ...rest] = over(cursor, [rows, columns, ...others]).strides;
      const offset = cursor.offset + row.start * down + column.start * across;
      return {
        base: cursor.base,
        offset,
        strides: [...rest, down * row.size, across * column.size],
      };
    });
    const counts = [...others.map((axis) => space[axis]), row.count, column.count];
    return nest(procedure, counts, cursors, (addresses) => {
      const operands = sources.map((source, i) => ({
        ...over(source, folded),
        ...addresses[i],
        count: [row, column][i].size,
        pitch: source.strides[[rows, columns][i]] ?? 0,
      }));
      const { base, offset } = addresses[sources.length];
      const [down, across] = over(target, [rows, columns]).strides;
      return writeBlock(
        procedure,
        lanes,
        step.fn,
        operands,
        folded.map((axis) => space[axis]),
        (sum, i, j) => {
          const at = offset + i * down + j * across;
          return v128.store(
            base,
            isInTile(step.target) ? sum : lanes[step.fn](sum, v128.load(base, at)),
            at,
          );
        },
      );
    });
  };
  return [
    isInTile(step.target) ? [] : sources.map((source) => blankMissingRows(writer, step, source)),
    spans(height, size.height).map((row) =>
      spans(width, size.width).map((column) => region(row, column)),
    ),
  ];
}

/** `count` operands of a block, `pitch` bytes apart. */
export interface Panel extends Source {
  readonly count: number;
  readonly pitch: number;
}

/** Folds every product of an operand of `a` and one of `b` over a loop, then hands on each sum. */
export function writeBlock(
  procedure: Procedure,
  lanes: Lanes,
  fn: "add" | "max",
  panels: readonly Panel[],
  loop: Shape | ((turn: (addresses: Address[]) => Code) => Code),
  finish: (sum: Code, i: number, j: number) => Code,
): Code {
  const [a, b] = panels;
  const sums = range(a.count).flatMap((i) =>
    range(b?.count ?? 1).map((j) => ({ i, j, local: procedure.local("v128") })),
  );
  const turn = (addresses: Address[]): Code => {
    const held = panels.map(({ count }) => range(count).map(() => procedure.local("v128")));
    const loads = panels.map(({ load, pitch }, side) => {
      const { base, offset } = addresses[side];
      return held[side].map((local, index) => local.set(load(base, offset + index * pitch)));
    });
    const updates = sums.map(({ i, j, local }) => {
      const x = held[0][i].get;
      return local.set(b ? lanes.fma(x, held[1][j].get, local.get) : lanes[fn](x, local.get));
    });
    return [loads, updates];
  };
  return [
    sums.map(({ local }) => local.set(lanes.of(IDENTITY[fn]))),
    typeof loop === "function" ? loop(turn) : nest(procedure, loop, panels, turn),
    sums.map(({ i, j, local }) => finish(local.get, i, j)),
  ];
}

/** `count` blocks of `size`, from `start`. */
interface Span {
  readonly start: number;
  readonly size: number;
  readonly count: number;
}

function spans(length: number, size: number): Span[] {
  const rest = length % size;
  const whole = { start: 0, size, count: (length - rest) / size };
  return rest === 0 ? [whole] : [whole, { start: length - rest, size: rest, count: 1 }];
}

/** The block with the fewest cycles, on a core that starts two loads and two FMAs in each. */
function blockSize(rows: number, columns: number): { height: number; width: number } {
  const latency = 4;
  let best = { height: 1, width: 1, cycles: Number.POSITIVE_INFINITY };
  for (const height of range(Math.min(rows, 7), 1)) {
    for (const width of range(
      Math.min(columns, Math.floor((REGISTERS - height) / (height + 1))),
      1,
    )) {
      let cycles = 0;
      for (const row of spans(rows, height)) {
        for (const { size, count } of spans(columns, width)) {
          const loads = row.size + size;
          cycles +=
            row.count * count * (Math.max((row.size * size) / 2, loads / 2, latency) + loads / 8);
        }
      }
      if (cycles < best.cycles) best = { height, width, cycles };
    }
  }
  return best;
}

/** In the last tile, lanes past the last row hold anything, and must not reach a total. */
function blankMissingRows(writer: StepWriter, { space, fn }: FoldStep, source: Source): Code {
  const { procedure, lanes, routine } = writer;
  const axes = movingAxes(source).slice(0, -1);
  const first = i32.mul(writer.count, i32.of(lanes.bytes));
  const end = i32.of(routine.vectors * VECTOR_BYTES);
  const blank = nest(
    procedure,
    axes.map((axis) => space[axis]),
    [over(source, axes)],
    ([{ base, offset }]) =>
      procedure.count(first, end, lanes.bytes, (lane) =>
        SCALARS[lanes.dtype].store(
          i32.add(base, lane),
          scalarOf(IDENTITY[fn], lanes.dtype),
          offset,
        ),
      ),
  );
  return when(i32.below(first, end), blank);
}
