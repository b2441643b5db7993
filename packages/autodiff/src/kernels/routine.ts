import { ROUTINE_FRAME, type Routine, type Step } from "../fusion/steps.ts";
import type { Machine } from "../targets/machine.ts";
import { at, type Callee, type Code, int, Module, store, when } from "./code.ts";
import { writeFold } from "./fold.ts";
import { lanesOf } from "./lanes.ts";
import { StepWriter } from "./loops.ts";
import { writeMap } from "./map.ts";
import { writeMove } from "./move.ts";
import { Totals } from "./totals.ts";

/** Totals gather lane by lane for this many tiles, before they move on to float64. */
const TILES_A_FLUSH = 64;

/** A module whose entry walks the tiles of a share of the rows. */
export function writeRoutine(routine: Routine, machine: Machine): Module {
  const module = new Module();
  const lanes = lanesOf(routine.dtype, machine);
  const totals = new Totals(routine, lanes);
  const define = (write: (writer: StepWriter) => Code): Callee =>
    module.define(4, (procedure) => write(new StepWriter(procedure, routine, lanes)));

  const writeStep = (writer: StepWriter, step: Step): Code => {
    if (step.kind === "fold") return writeFold(writer, step, totals.partials);
    if (step.kind !== "map") return writeMove(writer, step);
    return writeMap(writer, step, () =>
      define((careful) => writeMap(careful, step))(...writer.procedure.parameters),
    );
  };
  const steps = routine.steps.map((step) => define((writer) => writeStep(writer, step)));

  const word = (writer: StepWriter, name: (typeof ROUTINE_FRAME)[number]) =>
    writer.word(ROUTINE_FRAME.indexOf(name));
  const start = define((writer) => [
    totals.start(writer, word(writer, "subtotals")),
    routine.cleared.map(({ address, bytes }) =>
      writer.procedure.count(0, writer.word(bytes), machine.vectorBytes, (byte) =>
        store(at(int.add(writer.word(address), byte)), writer.procedure.hoist(lanes.of(0))),
      ),
    ),
  ]);
  const flush = define((writer) => totals.flush(writer, word(writer, "subtotals")));
  const finish = define((writer) =>
    totals.finish(writer, word(writer, "subtotals"), word(writer, "shares")),
  );

  const tileRows = routine.vectors * lanes.count;
  const stretch = TILES_A_FLUSH * tileRows;
  module.define(2, (procedure) => {
    const { firstRow, endRow, shares } = procedure.readFrame(ROUTINE_FRAME);
    const whole = [...procedure.parameters, 0, 0];
    return [
      when(int.below(firstRow, endRow), start(...whole)),
      procedure.count(firstRow, endRow, stretch, (first) => [
        procedure.count(first, int.min(int.add(first, stretch), endRow), tileRows, (row) =>
          procedure.let([int.min(int.sub(endRow, row), tileRows)], (count) =>
            steps.map((step) => step(...procedure.parameters, row, count)),
          ),
        ),
        flush(...whole),
      ]),
      when(int.unequal(shares, 0), finish(...whole)),
    ];
  });
  return module;
}
