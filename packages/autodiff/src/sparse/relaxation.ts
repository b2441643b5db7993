// The kernels of Gauss–Seidel. A block is factored as Mᵀ D M, from its last row to its first, so
// that every vector starts where its row does. M is stored by rows, with 1/D for its diagonal of ones.

import { range } from "../core/shape.ts";
import {
  at,
  type Code,
  type Int,
  int,
  load,
  set,
  store,
  type Variable,
  type Vector,
} from "../kernels/code.ts";
import { element, entry, inOrder, Kernel, type Writer } from "./kernel.ts";
import { SQUARE } from "./rows.ts";
import { addTo, eachGroup, firstValue, withResidual } from "./terms.ts";

/** A pivot this far below its diagonal is rounding: that unknown's function is a sum of the others. */
const DEPENDENT = 1e-13;

/** A row of scratch memory is whole cache lines, with a spare place for each term of a group. */
const SPARE_BYTES = 8 * SQUARE.group + 63;

/** For a block of this size: its rows, and one for their diagonals. */
export function scratchBytes(size: number): number {
  return (size + 1) * ((8 * size + SPARE_BYTES) & -64);
}

/** Relaxes a list of rows, one at a time. A row whose diagonal is 0 is left alone. */
export const SWEEP = new Kernel("sweep", ["matrix", "b", "x", "rows", "step"], (writer, args) => {
  const { procedure, lanes } = writer;
  const [zero, one] = [lanes.of(0), lanes.of(1)];
  return inOrder(writer, args.step, (item) =>
    procedure.let([entry(args.rows, item)], (row) =>
      procedure.letVector(firstValue(writer, args.matrix, row), (diagonal) =>
        procedure.letVector(
          lanes.select(lanes.equal(diagonal, zero), zero, lanes.div(one, diagonal)),
          (inverse) =>
            withResidual(writer, args, row, (residual) =>
              addTo(writer, element(args.x, row), lanes.mul(residual, inverse)),
            ),
        ),
      ),
    ),
  );
});

/** Each block's rows are `members[starts[block]…]`, and `factors` has the address of its own. */
const BLOCKS = ["matrix", "starts", "members", "factors"] as const;

interface Block {
  /** Where it starts among all members. */
  readonly start: Int;
  readonly size: Int;
  readonly pitch: Int;
  readonly member: (i: Int) => Int;
  /** The address of a row of its factor. */
  readonly factorRow: (i: Int) => Int;
}

function withBlock(
  { procedure }: Writer,
  { starts, members, factors }: Record<(typeof BLOCKS)[number], Int>,
  block: Int,
  body: (block: Block) => Code,
): Code {
  const count = int.sub(entry(starts, block, 1), entry(starts, block));
  return procedure.let(
    [entry(starts, block), count, entry(factors, block)],
    (start, size, factor) =>
      procedure.let([int.and(int.add(int.shiftLeft(size, 3), SPARE_BYTES), -64)], (pitch) =>
        body({
          ...{ start, size, pitch },
          member: (i) => entry(members, int.add(start, i)),
          factorRow: (i) => int.add(int.shiftLeft(int.mul(int.add(i, 1), i), 2), factor),
        }),
      ),
  );
}

function downwards({ procedure }: Writer, size: Int, body: (i: Int) => Code): Code {
  return procedure.walk(size, [[int.sub(size, 1), -1]], body);
}

/** Takes a multiple of one row from another, up to place `last` and on to the end of that vector. */
function subtract(writer: Writer, to: Int, multiple: Vector, from: Int, last: Int): Code {
  const { procedure, lanes } = writer;
  const { vectorBytes } = lanes.machine;
  const vectors = int.add(int.shiftRight(last, Math.log2(lanes.count)), 1);
  const cursors = [to, from].map((start) => [start, vectorBytes] as const);
  return procedure.letVector(lanes.sub(lanes.of(0), multiple), (negative) =>
    procedure.walk(vectors, cursors, (own, other) =>
      store(at(own), lanes.fma(negative, load(at(other)), load(at(own)))),
    ),
  );
}

/** Takes the product of two rows' first `count` places from a number. `spare` has room for a vector. */
function subtractProduct(
  { procedure, lanes }: Writer,
  value: Variable<"vector">,
  one: Int,
  other: Int,
  count: Int,
  spare: Int,
): Code {
  const [number, vector] = [lanes.splat, load].map(
    (read) => (array: Int, i: Int) => read(at(element(array, i))),
  );
  return procedure.let([int.and(count, -lanes.count)], (whole) => [
    procedure.letVector(lanes.of(0), (sums) => [
      procedure.count(0, whole, lanes.count, (j) =>
        set(sums, lanes.fma(vector(one, j), vector(other, j), sums)),
      ),
      store(at(spare), sums),
    ]),
    set(
      value,
      lanes.sub(
        value,
        range(lanes.count)
          .map((i) => lanes.splat(at(spare, 8 * i)))
          .reduce(lanes.add),
      ),
    ),
    procedure.count(whole, count, 1, (j) =>
      set(value, lanes.sub(value, lanes.mul(number(one, j), number(other, j)))),
    ),
  ]);
}

/** Factors blocks. `places` is a vector of zeros, where each member notes its place, from 1. */
export const FACTOR = new Kernel("factor", [...BLOCKS, "places"], (writer, args) => {
  const { procedure, lanes, first, end } = writer;
  const scratch = procedure.hoistInt(writer.scratch);
  const magnitude = (x: Vector): Vector => lanes.and(x, lanes.ofBits(2n ** 63n - 1n));
  const number = (array: Int, i: Int): Vector => lanes.splat(at(element(array, i)));

  const factor = ({ start, size, pitch, member, factorRow }: Block): Code => {
    const rowAt = (i: Int): Int => int.add(int.mul(i, pitch), scratch);
    const gather = (i: Int, row: Int, origin: Int): Code => [
      procedure.count(0, pitch, lanes.machine.vectorBytes, (byte) =>
        store(at(int.add(row, byte)), lanes.of(0)),
      ),
      // Columns outside the block go to the spare places, which takes no branch.
      eachGroup(
        writer,
        { table: args.matrix, row: member(i), vector: args.places, layout: SQUARE },
        (terms) =>
          terms.map(({ place, value }, spare) => {
            const column = int.min(int.sub(int.load(at(place)), origin), int.add(size, spare));
            return addTo(writer, element(row, column), value);
          }),
      ),
      lanes.storeFirst(at(element(rowAt(size), i)), number(row, i)),
    ];
    const eliminate = (k: Int, row: Int, out: Int): Code => {
      const least = lanes.mul(magnitude(number(rowAt(size), k)), lanes.of(DEPENDENT));
      const isSound = lanes.less(least, magnitude(number(row, k)));
      const reciprocal = lanes.select(isSound, lanes.div(lanes.of(1), number(row, k)), lanes.of(0));
      return procedure.letVector(reciprocal, (inverse) => [
        lanes.storeFirst(at(element(out, k)), inverse),
        procedure.count(0, k, 1, (j) =>
          procedure.letVector(lanes.mul(number(row, j), inverse), (multiple) => [
            lanes.storeFirst(at(element(out, j)), multiple),
            subtract(writer, rowAt(j), multiple, row, j),
          ]),
        ),
      ]);
    };
    return [
      procedure.let([int.add(start, 1)], (origin) => [
        procedure.count(0, size, 1, (i) =>
          int.store(at(element(args.places, member(i))), int.add(origin, i)),
        ),
        procedure.count(0, size, 1, (i) =>
          procedure.let([rowAt(i)], (row) => gather(i, row, origin)),
        ),
      ]),
      downwards(writer, size, (k) =>
        procedure.let([rowAt(k), factorRow(k)], (row, out) => eliminate(k, row, out)),
      ),
    ];
  };
  return procedure.count(first, end, 1, (block) => withBlock(writer, args, block, factor));
});

/** Solves for each block's unknowns in turn. */
export const RELAX = new Kernel("relax", [...BLOCKS, "b", "x", "step"], (writer, args) => {
  const { procedure, lanes } = writer;
  const work = procedure.hoistInt(writer.scratch);
  const number = (array: Int, i: Int): Vector => lanes.splat(at(element(array, i)));

  const relax = ({ size, member, factorRow }: Block, change: Int): Code => [
    procedure.count(0, size, 1, (i) =>
      procedure.let([member(i)], (row) =>
        withResidual(writer, args, row, (residual) =>
          lanes.storeFirst(at(element(work, i)), residual),
        ),
      ),
    ),
    downwards(writer, size, (k) =>
      procedure.let([factorRow(k)], (row) =>
        procedure.letVector(number(work, k), (value) => [
          lanes.storeFirst(at(element(change, k)), lanes.mul(value, number(row, k))),
          subtract(writer, work, value, row, k),
        ]),
      ),
    ),
    procedure.count(0, size, 1, (k) =>
      procedure.let([factorRow(k)], (row) =>
        procedure.letVector(number(change, k), (value) => [
          subtractProduct(writer, value, row, change, k, work),
          lanes.storeFirst(at(element(change, k)), value),
          addTo(writer, element(args.x, member(k)), value),
        ]),
      ),
    ),
  ];
  return inOrder(writer, args.step, (item) =>
    withBlock(writer, args, item, (block) =>
      procedure.let([int.add(work, block.pitch)], (change) => relax(block, change)),
    ),
  );
});
