import { Allocator } from "../core/allocator.ts";
import { bytesOf } from "../core/dtype.ts";
import { fuse } from "../fusion/fuse.ts";
import { lower, type Value, type View } from "../fusion/lower.ts";
import type { Word } from "../fusion/steps.ts";
import type { Graph, Node, Spec } from "../graph/graph.ts";
import type { Task } from "./binaries.ts";
import { aligned } from "./heap.ts";
import { type Stage, stagesOf } from "./stages.ts";

/** Compiled kernels, and where everything lies in an arena. All addresses count from its start. */
export interface Plan {
  readonly bytes: number;
  /** The tasks of one stage may run side by side. */
  readonly stages: readonly (readonly Task[])[];
  /** The frames, one after the other from address 0. */
  readonly words: readonly (number | { readonly address: number })[];
  readonly given: readonly { readonly node: Node; readonly address: number }[];
  readonly outputs: readonly (Spec & { readonly address: number })[];
}

export function plan(graph: Graph, threads: number): Plan {
  const lowered = lower(graph);
  const stages = fuse(lowered).flatMap((kernel) => stagesOf(kernel, threads));
  const words = stages.flatMap(({ tasks }) => tasks.flat(2));
  const room = new Allocator();
  room.take(aligned(4 * words.length));
  const scratch = room.take(
    stages.reduce((most, stage) => Math.max(most, stage.tasks.length * stage.scratch), 0),
  );

  const given = lowered.values.filter((value) => value.given);
  const homes = placeValues(room, stages, given, lowered.outputs);
  const addressOf = ({ value, offset }: Exclude<Word, number>): number =>
    (homes.get(value) ?? 0) + offset * bytesOf(value.dtype);
  let next = 0;
  return {
    bytes: room.peak,
    stages: stages.map(({ binary, tasks, scratch: bytes }) =>
      tasks.map((frames, part) =>
        frames.map((frame) => {
          next += 4 * frame.length;
          return { binary, frame: next - 4 * frame.length, scratch: scratch + part * bytes };
        }),
      ),
    ),
    words: words.map((word) => (typeof word === "number" ? word : { address: addressOf(word) })),
    given: given.map((value) => ({
      node: value.given as Node,
      address: addressOf({ value, offset: 0 }),
    })),
    outputs: lowered.outputs.map((view, i) => {
      const { shape, dtype } = graph.nodes[graph.outputs[i]];
      return { shape, dtype, address: addressOf(view) };
    }),
  };
}

/** Given values and outputs keep their room. The rest give it up after their last stage. */
function placeValues(
  room: Allocator,
  stages: readonly Stage[],
  given: readonly Value[],
  outputs: readonly View[],
): Map<Value, number> {
  const bytes = (value: Value): number => aligned(value.size * bytesOf(value.dtype));
  const used = stages.map(
    ({ tasks }) =>
      new Set(tasks[0][0].flatMap((word) => (typeof word === "number" ? [] : word.value))),
  );
  const lastStage = new Map<Value, number>();
  for (const [position, values] of used.entries())
    for (const value of values) lastStage.set(value, position);
  for (const value of [...given, ...outputs.map((view) => view.value)]) lastStage.delete(value);

  const homes = new Map(given.map((value) => [value, room.take(bytes(value))]));
  for (const [position, values] of used.entries()) {
    for (const value of values) if (!homes.has(value)) homes.set(value, room.take(bytes(value)));
    for (const value of values) {
      if (lastStage.get(value) === position) room.release(homes.get(value) ?? 0, bytes(value));
    }
  }
  return homes;
}
