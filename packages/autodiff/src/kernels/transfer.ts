import { range } from "../core/shape.ts";
import type { Machine } from "../targets/machine.ts";
import { at, int, load, Module, store, when } from "./code.ts";

/**
 * The frame of a transfer, which moves the rows of a `scan` into and out of its step. The kernel
 * counts its own calls in `turn`, and starts again from 0 after `turns`. `COPY_FRAME` follows for
 * each copy, whose addresses move on by their steps at each turn.
 */
const TRANSFER_FRAME = ["turn", "turns", "copies"] as const;
const COPY_FRAME = ["from", "fromStep", "to", "toStep", "bytes"] as const;

export function writeTransfer(_: "transfer", { vectorBytes }: Machine): Module {
  const module = new Module();
  module.define(2, (procedure) => {
    const [frame] = procedure.parameters;
    const { turn, turns, copies } = procedure.readFrame(TRANSFER_FRAME);
    return [
      procedure.count(0, copies, 1, (index) =>
        procedure.let([int.offset(frame, [index, 4 * COPY_FRAME.length])], (copy) => {
          const [from, fromStep, to, toStep, bytes] = range(
            COPY_FRAME.length,
            TRANSFER_FRAME.length,
          ).map((word) => int.load(at(copy, 4 * word)));
          const places = [int.offset(from, [turn, fromStep]), int.offset(to, [turn, toStep])];
          return procedure.let(
            [...places, int.and(bytes, -vectorBytes)],
            (source, target, whole) => [
              procedure.count(0, whole, vectorBytes, (byte) =>
                store(at(int.add(target, byte)), load(at(int.add(source, byte)))),
              ),
              procedure.count(whole, bytes, 4, (byte) =>
                int.store(at(int.add(target, byte)), int.load(at(int.add(source, byte)))),
              ),
            ],
          );
        }),
      ),
      int.store(at(frame), int.add(turn, 1)),
      when(int.equal(turn, turns), int.store(at(frame), 0)),
    ];
  });
  return module;
}
