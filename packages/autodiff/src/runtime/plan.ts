import { Allocator } from "../core/allocator.ts";
import { bytesOf, type DType, type Values } from "../core/dtype.ts";
import { fuse } from "../fusion/fuse.ts";
import { lower, type Value } from "../fusion/lower.ts";
import type { Word } from "../fusion/steps.ts";
import type { Graph, Spec } from "../graph/graph.ts";
import type { Repeat, Task } from "./binaries.ts";
import { aligned } from "./heap.ts";
import { type Draft, draftsOf, type Launch } from "./launches.ts";

/** Tasks that may run side by side, or stages that repeat. */
export type Stage = readonly Task[] | Repeat<Stage>;

interface Placed {
  readonly address: number;
}

/** Compiled kernels, and where everything lies in an arena. All addresses count from its start. */
export interface Plan {
  readonly bytes: number;
  readonly stages: readonly Stage[];
  readonly frames: readonly (Placed & { readonly words: readonly (number | Placed)[] })[];
  readonly constants: readonly (Placed & { readonly dtype: DType; readonly values: Values })[];
  /** Those that are used. */
  readonly inputs: readonly (Placed & { readonly dtype: DType; readonly index: number })[];
  readonly outputs: readonly (Placed & Spec)[];
}

export function plan(graph: Graph, threads: number): Plan {
  const lowered = lower(graph);
  const drafts = fuse(lowered).flatMap((kernel) => draftsOf(kernel, threads));
  const launches = drafts.flatMap(launchesOf);
  const room = new Allocator();
  const words = launches.flatMap(({ tasks }) => tasks.flat(2));
  room.take(aligned(4 * words.length));
  const scratch = room.take(
    launches.reduce((most, { tasks, scratch }) => Math.max(most, tasks.length * scratch), 0),
  );

  const given = lowered.values.filter((value) => value.given);
  const rooms = drafts.flatMap((draft) => ("body" in draft ? draft.room : []));
  const results = lowered.outputs.map(({ value }) => value);
  const homes = placeValues(room, drafts, [...given, ...rooms], results);
  const placed = ({ value, offset = 0 }: { value: Value; offset?: number }): Placed => ({
    address: (homes.get(value) ?? 0) + offset * bytesOf(value.dtype),
  });

  let next = 0;
  const tasksOf = ({ binary, tasks, scratch: bytes }: Launch): Task[] =>
    tasks.map((task, part) =>
      task.map((frame) => {
        next += 4 * frame.length;
        return { binary, frame: next - 4 * frame.length, scratch: scratch + part * bytes };
      }),
    );
  const bodies: Plan[] = [];
  const stages = drafts.map((draft): Stage => {
    if (!("body" in draft)) return tasksOf(draft);
    const body = moved(draft.body, placed({ value: draft.room }).address);
    bodies.push(body);
    return {
      times: draft.times,
      body: [tasksOf(draft.before), ...body.stages, tasksOf(draft.after)],
    };
  });
  const resolved = (word: Word): number | Placed =>
    typeof word === "number" ? word : placed(word);
  const leaves = given.flatMap((value) =>
    value.given ? { ...value.given, ...placed({ value }) } : [],
  );
  return {
    bytes: room.peak,
    stages,
    frames: [{ address: 0, words: words.map(resolved) }, ...bodies.flatMap((body) => body.frames)],
    constants: [
      ...leaves.filter((leaf) => leaf.kind === "constant"),
      ...bodies.flatMap((body) => body.constants),
    ],
    inputs: leaves.filter((leaf) => leaf.kind === "input"),
    outputs: lowered.outputs.map((view, i) => {
      const { shape, dtype } = graph.nodes[graph.outputs[i]];
      return { shape, dtype, ...placed(view) };
    }),
  };
}

/** The plan for an arena that starts at `base`. */
export function moved(
  { bytes, stages, frames, constants, inputs, outputs }: Plan,
  base: number,
): Plan {
  const on = <Item extends Placed>(item: Item): Item => ({ ...item, address: item.address + base });
  const task = (calls: Task): Task =>
    calls.map((call) =>
      "times" in call
        ? { times: call.times, body: task(call.body) }
        : { binary: call.binary, frame: call.frame + base, scratch: call.scratch + base },
    );
  const stage = (each: Stage): Stage =>
    "times" in each ? { times: each.times, body: each.body.map(stage) } : each.map(task);
  return {
    bytes,
    stages: stages.map(stage),
    frames: frames.map((frame) => ({
      ...on(frame),
      words: frame.words.map((word) => (typeof word === "number" ? word : on(word))),
    })),
    constants: constants.map(on),
    inputs: inputs.map(on),
    outputs: outputs.map(on),
  };
}

/** All the work of some stages, for one thread. */
export function inSeries(stages: readonly Stage[]): Task {
  return stages.flatMap((stage) =>
    "times" in stage ? { times: stage.times, body: inSeries(stage.body) } : stage.flat(),
  );
}

function launchesOf(draft: Draft): Launch[] {
  return "body" in draft ? [draft.before, draft.after] : [draft];
}

/** Some values have their room throughout, and results keep theirs. The rest give it up after use. */
function placeValues(
  room: Allocator,
  drafts: readonly Draft[],
  permanent: readonly Value[],
  results: readonly Value[],
): Map<Value, number> {
  const bytes = (value: Value): number => aligned(value.size * bytesOf(value.dtype));
  const used = drafts.map((draft) => {
    const words = launchesOf(draft).flatMap(({ tasks }) => tasks[0][0]);
    return new Set(words.flatMap((word) => (typeof word === "number" ? [] : word.value)));
  });
  const lastUse = new Map<Value, number>();
  for (const [position, values] of used.entries())
    for (const value of values) lastUse.set(value, position);
  for (const value of [...permanent, ...results]) lastUse.delete(value);

  const homes = new Map(permanent.map((value) => [value, room.take(bytes(value))]));
  for (const [position, values] of used.entries()) {
    for (const value of values) if (!homes.has(value)) homes.set(value, room.take(bytes(value)));
    for (const value of values) {
      if (lastUse.get(value) === position) room.release(homes.get(value) ?? 0, bytes(value));
    }
  }
  return homes;
}
