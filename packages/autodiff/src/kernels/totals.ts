// A sum over the rows gathers lane by lane, in scratch memory. Now and then it moves on to a float64
// subtotal, so that its error stays small. Each share of the rows has its own subtotals, and those
// are added in order, so the result does not depend on which thread took which.

import { sizeOf } from "../core/shape.ts";
import type { Routine, Total } from "../fusion/steps.ts";
import { at, type Code, type Int, int, load, past, store } from "./code.ts";
import { IDENTITY, type Lanes, lanesOf, loadOne, storeOne } from "./lanes.ts";
import { nest, type StepWriter, TILE_START } from "./loops.ts";
import { foldRows } from "./transpose.ts";

/** Totals of one kind, side by side, as a whole number of vectors. */
interface Group {
  readonly fn: Total["fn"];
  /** The bytes of scratch memory for each vector of results. */
  readonly pitch: number;
  readonly vectors: number;
  readonly partial: number;
  readonly subtotal: number;
}

export class Totals {
  /** Where each total starts in scratch memory, and among the subtotals. */
  readonly partials: number[] = [];
  private readonly subtotals: number[] = [];
  private readonly groups: Group[] = [];
  private readonly wide: Lanes;
  readonly scratchBytes: number;
  readonly subtotalBytes: number;

  constructor(
    private readonly routine: Routine,
    private readonly lanes: Lanes,
  ) {
    const { vectorBytes } = lanes.machine;
    this.wide = lanesOf("float64", lanes.machine);
    let [partial, subtotal] = [TILE_START + routine.features * routine.vectors * vectorBytes, 0];
    const kindOf = ({ fn, turned }: Total): string => `${fn} ${turned}`;
    for (const kind of new Set(routine.totals.map(kindOf))) {
      const members = [...routine.totals.entries()].filter(([, total]) => kindOf(total) === kind);
      const { fn, turned } = members[0][1];
      const bytes = turned ? lanes.bytes : vectorBytes;
      let size = 0;
      for (const [index, total] of members) {
        this.partials[index] = partial + size * bytes;
        this.subtotals[index] = subtotal + size * 8;
        size += sizeOf(this.padded(total));
      }
      const vectors = Math.ceil(size / lanes.count);
      this.groups.push({ fn, pitch: bytes * lanes.count, vectors, partial, subtotal });
      partial += vectors * lanes.count * bytes;
      subtotal += vectors * lanes.count * 8;
    }
    [this.scratchBytes, this.subtotalBytes] = [partial, subtotal];
  }

  start({ procedure, scratch, vectorBytes }: StepWriter, subtotals: Int): Code {
    const { lanes, wide } = this;
    const fill = (base: Int, offset: number, bytes: number, of: Lanes, fn: Total["fn"]): Code =>
      nest(procedure, [bytes / vectorBytes], [{ base, offset, strides: [vectorBytes] }], ([to]) =>
        store(to, procedure.hoist(of.of(IDENTITY[fn]))),
      );
    return this.groups.map(({ fn, pitch, vectors, partial, subtotal }) => [
      fill(scratch, partial, vectors * pitch, lanes, fn),
      fill(subtotals, subtotal, vectors * lanes.count * 8, wide, fn),
    ]);
  }

  /** Empties the lanes into the subtotals. */
  flush({ procedure, scratch, vectorBytes }: StepWriter, subtotals: Int): Code {
    const { lanes, wide } = this;
    return this.groups.map(({ fn, pitch, vectors, partial, subtotal }) => {
      const cursors = [
        { ...at(scratch, partial), strides: [pitch] },
        { ...at(subtotals, subtotal), strides: [8 * lanes.count] },
      ];
      return nest(procedure, [vectors], cursors, ([from, to]) => {
        const row = (i: number) => load(past(from, i * vectorBytes));
        const lanesOfBoth = [
          { ...from, strides: [lanes.bytes] },
          { ...to, strides: [8] },
        ];
        return [
          pitch === vectorBytes ? [] : foldRows(procedure, lanes, fn, row, (x) => store(from, x)),
          nest(procedure, [lanes.count], lanesOfBoth, ([lane, sum]) =>
            wide.storeFirst(sum, wide[fn](wide.splat(sum), loadOne(wide, lanes.dtype, lane))),
          ),
          nest(procedure, [pitch / vectorBytes], [{ ...from, strides: [vectorBytes] }], ([each]) =>
            store(each, procedure.hoist(lanes.of(IDENTITY[fn]))),
          ),
        ];
      });
    });
  }

  /** Joins the subtotals of all shares into those of the first, and writes the results. */
  finish(writer: StepWriter, subtotals: Int, shares: Int): Code {
    const { procedure, vectorBytes } = writer;
    const { lanes, wide, subtotalBytes } = this;
    const join = procedure.count(1, shares, 1, (share) =>
      this.groups.map(({ fn, vectors, subtotal }) => {
        const cursors = [subtotals, int.offset(subtotals, [share, subtotalBytes])].map((base) => ({
          ...at(base, subtotal),
          strides: [vectorBytes],
        }));
        return nest(procedure, [(vectors * 8) / lanes.bytes], cursors, ([sum, term]) =>
          store(sum, wide[fn](load(sum), load(term))),
        );
      }),
    );
    const results = this.routine.totals.map((total, index) => {
      const line = this.padded(total)[1];
      const cursors = [
        { ...at(subtotals, this.subtotals[index]), strides: [8 * line, 8] },
        { ...at(writer.word(total.address)), strides: total.strides.map((n) => n * lanes.bytes) },
      ];
      return nest(procedure, total.shape, cursors, ([sum, out]) =>
        storeOne(wide, lanes.dtype, out, wide.splat(sum)),
      );
    });
    return [join, results];
  }

  private padded({ shape: [height, width], turned }: Total): number[] {
    const { count } = this.lanes;
    return [height, turned ? Math.ceil(width / count) * count : width];
  }
}
