import { range } from "../core/shape.ts";
import type { Routine, Step, Total } from "../fusion/steps.ts";
import { VECTOR_BYTES } from "../fusion/tile.ts";
import { type Code, i32, ModuleWriter } from "./binary.ts";
import { IDENTITY, writeFold } from "./fold.ts";
import { type Address, nest, StepWriter } from "./loops.ts";
import { writeMap } from "./map.ts";
import { writeMove } from "./move.ts";
import { convert, lanesOf, SCALARS, scalarOf, v128 } from "./simd.ts";

/** Totals gather lane by lane for this many tiles, then move to float64, so error stays small. */
const TILES_A_FLUSH = 64;

/** Scratch memory holds the tile, then each total as vectors, then each total in float64. */
export function scratchLayout({ features, vectors, totals }: Routine): {
  partial: number[];
  exact: number[];
  bytes: number;
} {
  let bytes = features * vectors * VECTOR_BYTES;
  const place = (width: number): number[] =>
    totals.map(({ size }) => {
      bytes += size * width;
      return bytes - size * width;
    });
  return { partial: place(VECTOR_BYTES), exact: place(8), bytes };
}

/** A module whose `run(frame, scratch)` walks all the tiles. */
export function writeRoutine(routine: Routine): ModuleWriter {
  const module = new ModuleWriter();
  const lanes = lanesOf(routine.dtype);
  const layout = scratchLayout(routine);
  const define = (write: (writer: StepWriter) => Code): ((...args: Code[]) => Code) =>
    module.define(4, (procedure) => write(new StepWriter(procedure, routine, lanes)));

  const writeStep = (writer: StepWriter, step: Step): Code => {
    if (step.kind === "fold") return writeFold(writer, step, layout.partial);
    if (step.kind !== "map") return writeMove(writer, step);
    return writeMap(writer, step, () =>
      define((careful) => writeMap(careful, step))(writer.procedure.parameters),
    );
  };
  const steps = routine.steps.map((step) => define((writer) => writeStep(writer, step)));

  const eachTotal = (
    body: (total: Total, partial: Address, exact: Address, out: Address) => Code,
  ) =>
    define((writer) =>
      routine.totals.map((total, i) => {
        const cursors = [
          { base: writer.scratch, offset: layout.partial[i], strides: [VECTOR_BYTES] },
          { base: writer.scratch, offset: layout.exact[i], strides: [8] },
          { base: writer.word(total.address), offset: 0, strides: [lanes.bytes] },
        ];
        return nest(writer.procedure, [total.size], cursors, ([partial, exact, out]) =>
          body(total, partial, exact, out),
        );
      }),
    );
  const [narrow, wide] = [SCALARS[routine.dtype], SCALARS.float64];
  const reset = ({ fn }: Total, { base, offset }: Address): Code =>
    v128.store(base, lanes.of(IDENTITY[fn]), offset);
  const start = eachTotal((total, partial, exact) => [
    reset(total, partial),
    wide.store(exact.base, scalarOf(IDENTITY[total.fn], "float64"), exact.offset),
  ]);
  const flush = eachTotal((total, partial, exact) => {
    const combined = range(lanes.count).reduce(
      (sum: Code, lane) => {
        const value = narrow.load(partial.base, partial.offset + lane * lanes.bytes);
        return wide[total.fn](sum, convert(value, routine.dtype, "float64"));
      },
      wide.load(exact.base, exact.offset),
    );
    return [wide.store(exact.base, combined, exact.offset), reset(total, partial)];
  });
  const finish = eachTotal((_, __, exact, out) =>
    narrow.store(out.base, convert(wide.load(exact.base, exact.offset), "float64", routine.dtype)),
  );
  const clear = define((writer) =>
    routine.cleared.map(({ address, bytes }) =>
      writer.procedure.count(i32.of(0), writer.word(bytes), VECTOR_BYTES, (at) =>
        v128.store(i32.add(writer.word(address), at), lanes.zero),
      ),
    ),
  );

  const tileRows = routine.vectors * lanes.count;
  const tile = define((writer) => steps.map((step) => step(writer.procedure.parameters)));
  module.define(2, (procedure) => {
    const [frame] = procedure.parameters;
    const [firstRow, rows] = [0, 4].map((at) => procedure.hoist("i32", i32.load(frame, at)));
    const whole = [procedure.parameters, i32.of(0), rows];
    const stretch = TILES_A_FLUSH * tileRows;
    return [
      clear(whole),
      start(whole),
      procedure.count(firstRow, rows, stretch, (first) => [
        procedure.count(first, i32.min(i32.add(first, i32.of(stretch)), rows), tileRows, (row) =>
          tile(procedure.parameters, row, i32.min(i32.sub(rows, row), i32.of(tileRows))),
        ),
        flush(whole),
      ]),
      finish(whole),
    ];
  });
  return module;
}
