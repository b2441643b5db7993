// A product first copies its operands to where the inner loop reads them in order.

import { range } from "../core/shape.ts";
import { at, type Code, type Int, int, load, type Procedure, store, type Vector } from "./code.ts";
import type { Lanes } from "./lanes.ts";
import { transpose } from "./transpose.ts";

/**
 * An operand's lines are the rows of the left one and the columns of the right one. What is
 * adjacent in memory: one line and the next, the numbers along a line, or nothing.
 */
export type Adjacent = "lines" | "inner" | "none";

/** The parameters of a procedure that packs `count` lines of `depth` numbers. */
function parametersOf({ parameters }: Procedure) {
  const [from, stride, inner, count, depth, to] = parameters;
  return { from, stride, inner, count, depth, to };
}

/** The distance to a line. Past `count`, the last one stands in. */
function lineOf(procedure: Procedure, index: Int): Int {
  const { stride, count } = parametersOf(procedure);
  return int.mul(int.min(index, int.sub(count, 1)), stride);
}

/**
 * Packs `width` lines side by side, a step of the inner axis at a time. It may read and write up to
 * a vector's length of steps too many.
 */
export function packAcross(
  procedure: Procedure,
  lanes: Lanes,
  adjacent: Adjacent,
  width: number,
): Code {
  const { from, inner, count, depth, to } = parametersOf(procedure);
  const { vectorBytes } = lanes.machine;
  const pitch = width * lanes.bytes;
  const eachStep = (start: Int, panel: Int, body: (source: Int, target: Int) => Code): Code =>
    procedure.walk(
      depth,
      [
        [start, inner],
        [panel, pitch],
      ],
      body,
    );
  if (adjacent === "none") {
    return procedure.count(0, width, 1, (line) =>
      eachStep(
        int.add(from, lineOf(procedure, line)),
        int.offset(to, [line, lanes.bytes]),
        (source, target) => lanes.storeFirst(at(target), lanes.splat(at(source))),
      ),
    );
  }
  if (adjacent === "lines") {
    // What lies past the last line could be subnormal, and slow to multiply.
    const lines = procedure.hoist(lanes.ofInt(count));
    const existing = (source: Int, j: number): Vector => {
      const exists = lanes.less(procedure.hoist(lanes.numbered(j * lanes.count)), lines);
      return lanes.select(exists, load(at(source, j * vectorBytes)), lanes.of(0));
    };
    return eachStep(from, to, (source, target) =>
      range(Math.ceil(width / lanes.count)).map((j) =>
        store(at(target, j * vectorBytes), existing(source, j)),
      ),
    );
  }
  return procedure.count(0, count, lanes.count, (first) => {
    const distances = range(lanes.count).map((i) => lineOf(procedure, int.add(first, i)));
    const cursors: [Int, number][] = [
      [from, vectorBytes],
      [int.offset(to, [first, lanes.bytes]), lanes.count * pitch],
    ];
    return procedure.let(distances, (...lines) =>
      procedure.walk(vectorsOf(depth, lanes), cursors, (source, target) => {
        const read = (i: number): Vector => load(at(int.add(source, lines[i])));
        return transpose(procedure, lanes, read, lanes.count, (x, k) =>
          store(at(target, k * pitch), x),
        );
      }),
    );
  });
}

/** Packs `height` lines whose numbers are adjacent one after the other, `pitch` bytes apart. */
export function packAlong(procedure: Procedure, lanes: Lanes, height: number, pitch: number): Code {
  const { from, depth, to } = parametersOf(procedure);
  const { vectorBytes } = lanes.machine;
  return procedure.count(0, height, 1, (line) =>
    procedure.walk(
      procedure.hoistInt(vectorsOf(depth, lanes)),
      [
        [int.add(from, lineOf(procedure, line)), vectorBytes],
        [int.offset(to, [line, pitch]), vectorBytes],
      ],
      (source, target) => store(at(target), load(at(source))),
    ),
  );
}

function vectorsOf(length: Int, { count }: Lanes): Int {
  return int.shiftRight(int.add(length, count - 1), Math.log2(count));
}
