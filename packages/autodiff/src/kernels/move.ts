import { range } from "../core/shape.ts";
import type { InRows, MoveStep } from "../fusion/steps.ts";
import { at, type Code, type Int, int, load, set, store, type Vector, when } from "./code.ts";
import { reportFault } from "./faults.ts";
import { loadOne, storeOne } from "./lanes.ts";
import { type Cursor, nest, over, type StepWriter, shortened, spans } from "./loops.ts";
import { transpose } from "./transpose.ts";

/** Copies rows between memory and the tile, by whole vectors wherever the layout allows. */
export function writeMove(writer: StepWriter, step: MoveStep): Code {
  const { kind, memory, lookup } = step;
  const { lanes } = writer;
  if (lookup || memory.dtype !== lanes.dtype) return oneByOne(writer, step, int.of(0));
  if (kind === "load" && memory.run) return loadVectors(writer, step);
  if (memory.run === "adjacent") return storeVectors(writer, step);

  const { space, cursors } = shortened(step.space, [
    writer.source(step.tile),
    writer.source(memory),
  ]);
  const across = cursors[1].strides.indexOf(lanes.bytes);
  const narrowest = kind === "load" ? 2 : Math.min(lanes.count, 4);
  if (kind === "add" || across < 0 || space[across] < narrowest)
    return oneByOne(writer, step, int.of(0));
  const whole = writer.procedure.hoistInt(int.and(writer.count, -lanes.count));
  return [
    when(int.unequal(whole, 0), bySquares(writer, step, space, cursors, across)),
    when(int.below(whole, writer.count), oneByOne(writer, step, whole)),
  ];
}

/** It may read past the last row, as no result depends on those lanes. */
function loadVectors(writer: StepWriter, { space, tile, memory }: MoveStep): Code {
  const { procedure, lanes, routine } = writer;
  const from = writer.source(memory);
  const repeats = memory.run === "repeated";
  const cursors = [writer.source(tile), repeats ? over(from, [...range(space.length), -1]) : from];
  return nest(procedure, [...space, routine.vectors], cursors, ([to, source]) =>
    store(to, repeats ? lanes.splat(source) : load(source)),
  );
}

function storeVectors(writer: StepWriter, { kind, space, tile, memory }: MoveStep): Code {
  const { procedure, lanes, vectorBytes } = writer;
  const whole = writer.wholeBytes();
  const cursors = [writer.source(tile), writer.source(memory)];
  return nest(procedure, space, cursors, ([from, to]) => {
    const copy = (byte: Int, write: typeof store): Code =>
      procedure.let([int.add(from.base, byte), int.add(to.base, byte)], (source, target) => {
        const value = load(at(source, from.offset));
        return write(at(target), kind === "add" ? lanes.add(value, load(at(target))) : value);
      });
    const rest = (address: typeof to, value: Vector): Code =>
      procedure.letVector(value, (name) => lanes.storeWhere(writer.lastLanes(), address, name));
    return [
      procedure.count(0, whole, vectorBytes, (byte) => copy(byte, store)),
      when(int.unequal(int.and(writer.count, lanes.count - 1), 0), copy(whole, rest)),
    ];
  });
}

/** Transposes squares, where the features along the axis `across` are adjacent in memory. */
function bySquares(
  writer: StepWriter,
  { kind, memory }: MoveStep,
  space: readonly number[],
  cursors: readonly Cursor[],
  across: number,
): Code {
  const { procedure, lanes, vectorBytes } = writer;
  const pitch = writer.word(memory.pitch);
  const feature = cursors[0].strides[across];
  const square = (width: number, inTile: Int, offset: number, firstRow: Int): Code =>
    procedure.let([firstRow], (row) => {
      const column = (j: number) => at(inTile, offset + j * feature);
      if (kind === "load") {
        const rows = range(lanes.count).map(() => procedure.variable("vector"));
        return [
          rows.map((to) => [set(to, load(at(row))), int.increase(row, pitch)]),
          transpose(
            procedure,
            lanes,
            (i) => rows[i],
            width,
            (x, j) => store(column(j), x),
          ),
        ];
      }
      const exist = lanes.less(lanes.numbered(), lanes.of(width));
      const read = (j: number): Vector => load(column(Math.min(j, width - 1)));
      return transpose(procedure, lanes, read, lanes.count, (x) => [
        width === lanes.count ? store(at(row), x) : lanes.storeWhere(exist, at(row), x),
        int.increase(row, pitch),
      ]);
    });
  const groups = int.shiftRight(writer.count, Math.log2(lanes.count));
  const starts = cursors.map(
    ({ base }, i) => [base, i ? int.mul(pitch, lanes.count) : vectorBytes] as const,
  );
  return procedure.walk(groups, starts, (...bases) =>
    spans(space[across], lanes.count).map(({ start, size, count }) => {
      const squares = cursors.map(({ offset, strides }, i) => ({
        base: bases[i],
        offset: offset + start * strides[across],
        strides: strides.with(across, strides[across] * size),
      }));
      return nest(procedure, space.with(across, count), squares, ([tile, rows]) =>
        square(size, tile.base, tile.offset, int.add(rows.base, rows.offset)),
      );
    }),
  );
}

/** Moves the rows from `first` on, a number at a time. */
function oneByOne(writer: StepWriter, step: MoveStep, first: Int): Code {
  const { kind, space, tile, memory, lookup } = step;
  const { procedure, lanes } = writer;
  const outside: InRows[] = lookup ? [memory, lookup.indices] : [memory];
  const steps = [int.of(lanes.bytes), ...outside.map(({ pitch }) => writer.word(pitch))];
  const cursors = [tile, ...outside].map((place) => writer.source(place));

  return nest(procedure, space, cursors, (starts) => {
    const walkers = starts.map(({ base }, i): [Int, Int] => [
      first.op === "int" ? base : int.offset(base, [first, steps[i]]),
      steps[i],
    ]);
    return procedure.walk(int.sub(writer.count, first), walkers, (lane, row, indices) => {
      const inTile = at(lane, starts[0].offset);
      const copy = (element: Int): Code => {
        const there = (): Vector => loadOne(lanes, memory.dtype, at(element));
        if (kind === "load") return lanes.storeFirst(inTile, there());
        const value =
          kind === "add" ? lanes.add(there(), lanes.splat(inTile)) : lanes.splat(inTile);
        return procedure.letVector(value, (name) =>
          storeOne(lanes, memory.dtype, at(element), name),
        );
      };
      if (!lookup) return copy(row);
      const bound = writer.word(lookup.bound);
      return procedure.let([int.load(at(indices))], (index) =>
        when(
          int.below(index, bound),
          procedure.let([int.offset(row, [index, writer.word(lookup.pitch)])], copy),
          reportFault(bound),
        ),
      );
    });
  });
}
