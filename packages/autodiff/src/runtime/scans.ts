import { bytesOf } from "../core/dtype.ts";
import { range } from "../core/shape.ts";
import type { Action, Loop, Value } from "../fusion/lower.ts";
import type { Word } from "../fusion/steps.ts";
import { prune } from "../graph/simplify.ts";
import { writeTransfer } from "../kernels/transfer.ts";
import { binaryFor } from "./binaries.ts";
import type { Draft, Launch } from "./launches.ts";
import { plan } from "./plan.ts";

/** Elements that move on by `step` bytes at each turn. */
interface Moving {
  readonly at: Word;
  readonly step: number;
}

type Copy = readonly [from: Moving, to: Moving, bytes: number];

function transfer(turns: number, copies: readonly Copy[]): Launch {
  const words = copies.flatMap(([from, to, bytes]) => [from.at, from.step, to.at, to.step, bytes]);
  const frame = [0, turns, copies.length, ...words];
  return { binary: binaryFor("transfer", writeTransfer), tasks: [[frame]], scratch: 0 };
}

/**
 * A scan's step is a plan of its own, in a room within the arena. At each turn, the carries and a
 * row of each scanned tensor are copied in, and the next carries and a row of each result out.
 */
export function scanDrafts(
  action: Action & { kind: "scan" },
  { operands }: Loop,
  threads: number,
): Draft[] {
  const { carries, scanned, length, reverse, results } = action;
  const needed = range(results.length).filter((i) => i < carries || results[i].loops.length > 0);
  const outputs = needed.map((i) => action.body.outputs[i]);
  const body = plan(prune({ nodes: action.body.nodes, outputs }), threads);
  const room: Value = { size: Math.ceil(body.bytes / 4), dtype: "int32", loops: [] };

  const still = (value: Value, offset = 0): Moving => ({ at: { value, offset }, step: 0 });
  const inRoom = ({ address }: { address: number }): Moving => still(room, address / 4);
  const rows = (value: Value, offset: number, size: number): Moving => ({
    at: { value, offset: offset + (reverse ? (length - 1) * size : 0) },
    step: (reverse ? -size : size) * bytesOf(value.dtype),
  });
  const bytes = (i: number): number => action.sizes[i] * bytesOf(operands[i].value.dtype);

  const once = range(carries).map(
    (i): Copy => [still(operands[i].value, operands[i].offset), still(results[i]), bytes(i)],
  );
  const before: Copy[] = [];
  for (const input of body.inputs) {
    const { index } = input;
    const { value, offset } = operands[index];
    if (index < carries) before.push([still(results[index]), inRoom(input), bytes(index)]);
    else if (index >= carries + scanned)
      once.push([still(value, offset), inRoom(input), bytes(index)]);
    else
      before.push([
        rows(value, offset, action.sizes[index] / length),
        inRoom(input),
        bytes(index) / length,
      ]);
  }
  const after = needed.map((index, i): Copy => {
    const value = results[index];
    const size = index < carries ? value.size : value.size / length;
    const to = index < carries ? still(value) : rows(value, 0, size);
    return [inRoom(body.outputs[i]), to, size * bytesOf(value.dtype)];
  });
  return [
    transfer(1, once),
    { times: length, room, body, before: transfer(length, before), after: transfer(length, after) },
  ];
}
