// Both factorizations subtract rows from rows, on a copy whose rows are padded to whole vectors.
// They start at the vector that holds the diagonal, so what lies left of it is never read again.

import type { Item } from "./algorithms.ts";
import {
  at,
  type Code,
  type Int,
  type IntLike,
  int,
  load,
  set,
  store,
  type Vector,
  when,
} from "./code.ts";
import { FAULTS, reportFault } from "./faults.ts";

export function eliminationScratch(rows: number, columns: number): number {
  return rows * (8 * (rows + columns) + 2 * 64);
}

/** The rows of a matrix in scratch memory, each followed by `extra` more numbers. */
class Rows {
  /** The bytes of the matrix's own part of a row, and of a whole row. */
  readonly own: Int;
  readonly pitch: Int;

  constructor(
    private readonly item: Item,
    extra: IntLike,
  ) {
    const { procedure, rows, lanes } = item;
    const padded = (count: IntLike): Int => this.vectorOf(int.add(count, lanes.count - 1));
    this.own = procedure.hoistInt(padded(rows));
    this.pitch = procedure.hoistInt(int.add(this.own, padded(extra)));
  }

  /** Where in a row the vector starts that holds a column. */
  vectorOf(column: Int): Int {
    const { bytes, machine } = this.item.lanes;
    return int.and(int.mul(column, bytes), -machine.vectorBytes);
  }

  row(index: Int): Int {
    return int.offset(this.item.scratch, [index, this.pitch]);
  }

  entry(row: Int, column: Int): Vector {
    const { splat, bytes } = this.item.lanes;
    return splat(at(int.offset(this.row(row), [column, bytes])));
  }

  /** Walks along lines side by side, a vector at a time, from byte `start` to byte `end`. */
  along(lines: Int[], start: IntLike, end: Int, body: (...places: Int[]) => Code): Code {
    const { procedure, lanes } = this.item;
    const { vectorBytes } = lanes.machine;
    const vectors = int.shiftRight(int.sub(end, start), Math.log2(vectorBytes));
    return procedure.walk(
      vectors,
      lines.map((line) => [int.add(line, start), vectorBytes]),
      body,
    );
  }

  /** Copies in a matrix of so many columns, between two bytes of each row. */
  fill(from: Int, columns: Int, start: IntLike, end: Int): Code {
    const { procedure, lanes, rows } = this.item;
    return procedure.count(0, rows, 1, (i) => {
      const source = int.sub(int.offset(from, [int.mul(i, columns), lanes.bytes]), start);
      return this.along([this.row(i), source], start, end, (to, x) => store(at(to), load(at(x))));
    });
  }

  /** Takes a multiple of row k from row i, from a byte on. */
  subtract(i: Int, factor: Vector, k: Int, start: Int): Code {
    const { procedure, lanes } = this.item;
    return procedure.letVector(lanes.xor(factor, lanes.of(-0)), (minus) =>
      this.along([this.row(i), this.row(k)], start, this.pitch, (to, x) =>
        store(at(to), lanes.fma(minus, load(at(x)), load(at(to)))),
      ),
    );
  }

  divide(i: Int, divisor: Vector, start: Int): Code {
    const { procedure, lanes } = this.item;
    return procedure.letVector(divisor, (by) =>
      this.along([this.row(i)], start, this.pitch, (to) =>
        store(at(to), lanes.div(load(at(to)), by)),
      ),
    );
  }

  /** Writes the result, an entry at a time. */
  deliver(entry: (i: Int, j: Int, write: (value: Vector) => Code) => Code): Code {
    const { procedure, lanes, rows, columns, out } = this.item;
    return procedure.let([out], (to) =>
      procedure.count(0, rows, 1, (i) =>
        procedure.count(0, columns, 1, (j) => [
          entry(i, j, (value) => lanes.storeFirst(at(to), value)),
          int.increase(to, lanes.bytes),
        ]),
      ),
    );
  }
}

export function writeSolve(item: Item): Code {
  const { procedure, lanes, rows: n, columns, a, b } = item;
  const { any, less, div, of } = lanes;
  const rows = new Rows(item, columns);
  const exchange = (k: Int): Code =>
    procedure.let([k], (pivot) =>
      procedure.letVector(of(0), (largest) => [
        procedure.count(k, n, 1, (i) =>
          procedure.letVector(rows.entry(i, k), (x) => [
            set(x, lanes.quickMax(x, lanes.sub(of(0), x))),
            when(any(less(largest, x)), [set(largest, x), int.set(pivot, i)]),
          ]),
        ),
        when(any(lanes.equal(largest, of(0))), reportFault(FAULTS.singular)),
        rows.along([rows.row(k), rows.row(pivot)], rows.vectorOf(k), rows.pitch, (upper, lower) =>
          procedure.letVector(load(at(upper)), (x) => [
            store(at(upper), load(at(lower))),
            store(at(lower), x),
          ]),
        ),
      ]),
    );
  return [
    rows.fill(a, n, 0, rows.own),
    rows.fill(b, columns, rows.own, rows.pitch),
    procedure.count(0, n, 1, (k) => [
      exchange(k),
      procedure.count(int.add(k, 1), n, 1, (i) =>
        rows.subtract(i, div(rows.entry(i, k), rows.entry(k, k)), k, rows.vectorOf(k)),
      ),
    ]),
    procedure.walk(n, [[int.sub(n, 1), -1]], (k) => [
      rows.divide(k, rows.entry(k, k), rows.own),
      procedure.count(0, k, 1, (i) => rows.subtract(i, rows.entry(i, k), k, rows.own)),
    ]),
    rows.deliver((i, j, write) =>
      write(lanes.splat(at(int.offset(int.add(rows.row(i), rows.own), [j, lanes.bytes])))),
    ),
  ];
}

/** Finds Lᵀ, a row at a time. */
export function writeCholesky(item: Item): Code {
  const { procedure, lanes, rows: n, a } = item;
  const rows = new Rows(item, 0);
  return [
    rows.fill(a, n, 0, rows.own),
    procedure.count(0, n, 1, (i) => [
      procedure.count(0, i, 1, (k) => rows.subtract(i, rows.entry(k, i), k, rows.vectorOf(i))),
      when(
        lanes.any(lanes.less(lanes.of(0), rows.entry(i, i))),
        [],
        reportFault(FAULTS.indefinite),
      ),
      rows.divide(i, lanes.sqrt(rows.entry(i, i)), rows.vectorOf(i)),
    ]),
    rows.deliver((i, j, write) =>
      when(int.below(i, j), write(lanes.of(0)), write(rows.entry(j, i))),
    ),
  ];
}
