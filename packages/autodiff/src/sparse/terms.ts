// How kernels walk sparse rows.

import { range } from "../core/shape.ts";
import { at, type Code, type Int, int, set, type Vector, whileTrue } from "../kernels/code.ts";
import { element, type Writer } from "./kernel.ts";
import { type Layout, RECORD, SQUARE } from "./rows.ts";

function recordOf(table: Int, row: Int): Int {
  return int.add(int.mul(row, RECORD.bytes), table);
}

/** A row's first value. */
export function firstValue({ lanes }: Writer, table: Int, row: Int): Vector {
  return lanes.splat(at(int.load(at(recordOf(table, row), RECORD.values))));
}

/** A value, and the address of its column's element in some vector. */
export interface Term {
  readonly value: Vector;
  readonly place: Int;
}

/** Runs `body` on a row's terms, a group at a time. */
export function eachGroup(
  { procedure, lanes }: Writer,
  { table, row, vector, layout }: { table: Int; row: Int; vector: Int; layout: Layout },
  body: (terms: Term[]) => Code,
): Code {
  const { group, isRelative } = layout;
  const starts = [recordOf(table, row), isRelative ? element(vector, row) : vector];
  return procedure.let(starts, (record, origin) =>
    procedure.let(
      [0, RECORD.end, RECORD.values].map((offset) => int.load(at(record, offset))),
      (columns, end, values) =>
        whileTrue(int.below(columns, end), [
          body(
            range(group).map((i) => ({
              value: lanes.splat(at(values, 8 * i)),
              place: int.add(int.load(at(columns, 4 * i)), origin),
            })),
          ),
          int.increase(columns, 4 * group),
          int.increase(values, 8 * group),
        ]),
    ),
  );
}

/** Runs `body` with a row's product with a vector. Short sums keep a sweep's rows from waiting. */
export function withProduct(
  writer: Writer,
  row: Parameters<typeof eachGroup>[1],
  body: (product: Vector) => Code,
): Code {
  const { procedure, lanes } = writer;
  const sumOf = (terms: Term[]): Vector => {
    const [{ value, place }, ...rest] = terms;
    if (terms.length > 3) return lanes.add(sumOf(terms.slice(3)), sumOf(terms.slice(0, 3)));
    const x = lanes.splat(at(place));
    return rest.length > 0 ? lanes.fma(value, x, sumOf(rest)) : lanes.mul(value, x);
  };
  return procedure.letVector(lanes.of(0), (sum) => [
    eachGroup(writer, row, (terms) => set(sum, lanes.add(sum, sumOf(terms)))),
    body(sum),
  ]);
}

/** Runs `body` with a row of b − A x. */
export function withResidual(
  writer: Writer,
  { matrix, b, x }: Record<"matrix" | "b" | "x", Int>,
  row: Int,
  body: (residual: Vector) => Code,
): Code {
  const { procedure, lanes } = writer;
  const load = lanes.splat(at(element(b, row)));
  return withProduct(writer, { table: matrix, row, vector: x, layout: SQUARE }, (product) =>
    procedure.letVector(lanes.sub(load, product), body),
  );
}

/** Adds to the float64 at an address. */
export function addTo({ procedure, lanes }: Writer, place: Int, value: Vector): Code {
  return procedure.let([place], (own) =>
    lanes.storeFirst(at(own), lanes.add(lanes.splat(at(own)), value)),
  );
}
