import type { LaneType } from "../core/dtype.ts";
import { range } from "../core/shape.ts";
import type { Algorithm } from "../graph/graph.ts";
import { THREEFRY } from "../primitives/algorithms.ts";
import type { Machine } from "../targets/machine.ts";
import {
  at,
  type Code,
  type Int,
  int,
  Module,
  type Procedure,
  set,
  type Variable,
  when,
  whileTrue,
} from "./code.ts";
import { eliminationScratch, writeCholesky, writeSolve } from "./elimination.ts";
import { type Lanes, lanesOf, loadOne, storeOne } from "./lanes.ts";

/** A call takes the items from `first` to `end`. Each array has its bytes from one item to the next. */
const ALGORITHM_FRAME = [
  ...(["first", "end", "rows", "columns"] as const),
  ...(["a", "aPitch", "b", "bPitch", "out", "outPitch"] as const),
] as const;

/** One item of the batch. Its result has so many rows and columns; a line counts as one column. */
export interface Item extends Record<"rows" | "columns" | "a" | "b" | "out" | "scratch", Int> {
  readonly procedure: Procedure;
  readonly lanes: Lanes;
}

/** A number to sort, and at byte 8 its position. */
const RECORD = 16;

const ALGORITHMS: Record<
  Algorithm,
  { write(item: Item): Code; scratch?(rows: number, columns: number): number }
> = {
  cumsum: { write: writeCumsum },
  argsort: { write: writeArgsort, scratch: (rows) => 2 * RECORD * rows },
  threefry: { write: writeThreefry },
  solve: { write: writeSolve, scratch: eliminationScratch },
  cholesky: { write: writeCholesky, scratch: (rows) => eliminationScratch(rows, 0) },
};

export function algorithmScratch(name: Algorithm, rows: number, columns: number): number {
  return ALGORITHMS[name].scratch?.(rows, columns) ?? 0;
}

export function writeAlgorithm(
  form: { name: Algorithm; dtype: LaneType },
  machine: Machine,
): Module {
  const module = new Module();
  module.define(2, (procedure) => {
    const frame = procedure.readFrame(ALGORITHM_FRAME);
    const [lanes, scratch] = [lanesOf(form.dtype, machine), procedure.parameters[1]];
    const [rows, columns] = [frame.rows, frame.columns].map((word) => procedure.hoistInt(word));
    return procedure.count(frame.first, frame.end, 1, (index) =>
      procedure.let(
        (["a", "b", "out"] as const).map((name) =>
          int.offset(frame[name], [index, frame[`${name}Pitch`]]),
        ),
        (a, b, out) =>
          ALGORITHMS[form.name].write({ procedure, lanes, rows, columns, a, b, out, scratch }),
      ),
    );
  });
  return module;
}

function writeCumsum({ procedure, lanes, rows, a, out }: Item): Code {
  const wide = lanesOf("float64", lanes.machine);
  const cursors = [a, out].map((start) => [start, lanes.bytes] as const);
  return procedure.letVector(wide.of(0), (total) =>
    procedure.walk(rows, cursors, (from, to) => [
      set(total, wide.add(total, loadOne(wide, lanes.dtype, at(from)))),
      storeOne(wide, lanes.dtype, at(to), total),
    ]),
  );
}

/** A merge sort of records, between two halves of scratch memory. */
function writeArgsort({ procedure, lanes, rows, a, out, scratch }: Item): Code {
  const { any, equal, less, splat, storeFirst } = lanes;
  const [from, to, next] = range(3).map(() => procedure.variable("int"));
  const list = (wantsNaN: boolean): Code =>
    procedure.count(0, rows, 1, (i) =>
      procedure.letVector(splat(at(int.offset(a, [i, lanes.bytes]))), (x) => {
        const record = [
          storeFirst(at(next), x),
          int.store(at(next, 8), i),
          int.increase(next, RECORD),
        ];
        return wantsNaN ? when(any(equal(x, x)), [], record) : when(any(equal(x, x)), record);
      }),
    );
  const take = (source: Variable<"int">): Code => [
    storeFirst(at(next), splat(at(source))),
    int.store(at(next, 8), int.load(at(source, 8))),
    [source, next].map((pointer) => int.increase(pointer, RECORD)),
  ];
  const merge = (left: Variable<"int">, right: Variable<"int">, middle: Int, end: Int): Code => [
    whileTrue(int.below(left, middle), [
      when(
        int.below(right, end),
        when(any(less(splat(at(right)), splat(at(left)))), take(right), take(left)),
        take(left),
      ),
    ]),
    whileTrue(int.below(right, end), take(right)),
  ];
  // NaN is listed last and is less than nothing, so it stays there.
  return procedure.let([int.mul(rows, RECORD), RECORD], (bytes, run) => {
    const within = (start: Int, runs: number): Int =>
      int.add(from, int.min(int.offset(start, [run, runs]), bytes));
    return [
      [int.set(from, scratch), int.set(to, int.add(scratch, bytes)), int.set(next, from)],
      [list(false), list(true)],
      whileTrue(int.below(run, bytes), [
        int.set(next, to),
        procedure.count(0, bytes, int.add(run, run), (start) =>
          procedure.let(
            [0, 1, 1, 2].map((runs) => within(start, runs)),
            merge,
          ),
        ),
        [int.set(next, from), int.set(from, to), int.set(to, next), int.increase(run, run)],
      ]),
      procedure.walk(
        rows,
        [
          [from, RECORD],
          [out, 4],
        ],
        (record, position) => int.store(at(position), int.load(at(record, 8))),
      ),
    ];
  });
}

function writeThreefry({ procedure, rows, a: key, out }: Item): Code {
  const { rotations, rounds, parity } = THREEFRY;
  const [first, second] = [0, 4].map((offset) => int.load(at(key, offset)));
  return procedure.let([first, second, int.xor(int.xor(first, second), parity)], (...keys) =>
    procedure.count(0, rows, 1, (i) =>
      procedure.let([int.add(i, keys[0]), keys[1], int.offset(out, [i, 8])], (a, b, pair) => [
        range(rounds, 1).map((round) => {
          const [bits, stage] = [rotations[(round - 1) % 8], round / 4];
          const mix = [
            int.increase(a, b),
            int.set(b, int.xor(int.or(int.shiftLeft(b, bits), int.shiftRight(b, 32 - bits)), a)),
          ];
          if (!Number.isInteger(stage)) return mix;
          return [
            mix,
            int.increase(a, keys[stage % 3]),
            int.increase(b, int.add(keys[(stage + 1) % 3], stage)),
          ];
        }),
        [a, b].map((word, half) => int.store(at(pair, 4 * half), word)),
      ]),
    ),
  );
}
