import { at } from "../kernels/code.ts";
import { element, Kernel } from "./kernel.ts";
import { Rows, SHORT, SQUARE } from "./rows.ts";
import { type Colouring, freeColour, Schedule } from "./schedule.ts";
import { addTo, eachGroup, withProduct, withResidual } from "./terms.ts";
import type { HeapVector } from "./vector.ts";
import type { Workspace } from "./workspace.ts";

export const GRAIN_ROWS = 2048;

/** A square matrix, whose rows start with their diagonal. If row i has column j, row j has column i. */
export class SparseMatrix extends Rows {
  private readonly schedule: Schedule;

  /** A row may share its columns with one of about 2^`recentBits` before it. */
  constructor(workspace: Workspace, size: number, recentBits?: number) {
    super(workspace, size, size, SQUARE, recentBits);
    this.schedule = new Schedule(workspace, { count: size, grain: GRAIN_ROWS });
  }

  /** Writes A x into another vector. */
  multiply(x: HeapVector, out: HeapVector): void {
    const { table, height } = this;
    this.schedule.run(MULTIPLY, { table, x: x.addressFor(height), out: out.addressFor(height) });
  }
}

/** A matrix P of short rows, from a coarse space to a fine one. */
export class Prolongation extends Rows {
  private readonly gathering: Schedule;
  private scattering?: Schedule;

  constructor(workspace: Workspace, fine: number, coarse: number) {
    super(workspace, fine, coarse, SHORT);
    this.gathering = new Schedule(workspace, { count: fine, grain: 2 * GRAIN_ROWS });
  }

  /** Adds P · coarse to x. */
  prolong(coarse: HeapVector, x: HeapVector): void {
    const { table, height, width } = this;
    const args = { table, coarse: coarse.addressFor(width), x: x.addressFor(height) };
    this.gathering.run(PROLONG, args);
  }

  /** Writes Pᵀ (b − A x) into `coarse`. */
  restrictResidual(matrix: SparseMatrix, b: HeapVector, x: HeapVector, coarse: HeapVector): void {
    const { table, height, width } = this;
    const args = {
      ...{ table, matrix: matrix.table, coarse: coarse.addressFor(width) },
      ...{ b: b.addressFor(height), x: x.addressFor(height) },
    };
    if (matrix.height !== height)
      throw new RangeError(`A matrix must have ${height} rows here, but has ${matrix.height}`);
    this.scattering ??= new Schedule(this.workspace, {
      count: height,
      grain: GRAIN_ROWS,
      colouring: (temporary) => this.colouring(temporary),
    });
    coarse.clear();
    this.scattering.run(RESTRICT_RESIDUAL, args);
  }

  /** Chunks of one colour share no column. */
  private colouring(temporary: Workspace): Colouring {
    const marks = this.newMarks(temporary);
    return (first, end) => this.claim(temporary.words, marks, first, end);
  }

  private claim(words: Uint32Array, marks: number, first: number, end: number): number {
    let taken = 0;
    for (let row = first; row < end; row++) taken |= this.marksOf(words, row, marks);
    const colour = freeColour(taken);
    for (let row = first; row < end; row++) this.mark(words, row, marks, colour);
    return colour;
  }
}

const MULTIPLY = new Kernel("multiply", ["table", "x", "out"], (writer, { table, x, out }) =>
  writer.procedure.count(writer.first, writer.end, 1, (row) =>
    withProduct(writer, { table, row, vector: x, layout: SQUARE }, (product) =>
      writer.lanes.storeFirst(at(element(out, row)), product),
    ),
  ),
);

const PROLONG = new Kernel("prolong", ["table", "coarse", "x"], (writer, { table, coarse, x }) =>
  writer.procedure.count(writer.first, writer.end, 1, (row) =>
    withProduct(writer, { table, row, vector: coarse, layout: SHORT }, (product) =>
      addTo(writer, element(x, row), product),
    ),
  ),
);

const RESTRICT_RESIDUAL = new Kernel(
  "restrict residual",
  ["table", "matrix", "b", "x", "coarse"],
  (writer, { table, coarse, ...system }) =>
    writer.procedure.count(writer.first, writer.end, 1, (row) =>
      withResidual(writer, system, row, (residual) =>
        eachGroup(writer, { table, row, vector: coarse, layout: SHORT }, ([{ place, value }]) =>
          addTo(writer, place, writer.lanes.mul(value, residual)),
        ),
      ),
    ),
);
