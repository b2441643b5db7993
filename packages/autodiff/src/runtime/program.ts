import { valuesOf } from "../core/apply.ts";
import { wrap } from "../core/create.ts";
import type { Values } from "../core/dtype.ts";
import { sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import type { Task } from "./binaries.ts";
import { copyInto, copyOf } from "./copy.ts";
import { Arena, heap } from "./heap.ts";
import { inSeries, moved, type Plan, type Stage } from "./plan.ts";
import { runTasks } from "./pool.ts";

/** A plan with an arena of its own, where inputs stay from one call to the next. */
export class Program {
  private readonly arena: Arena;
  /** The plan where the arena now lies. */
  private placed: Plan;
  /** The id of the tensor that each input's room holds. */
  private held: number[] = [];
  /** All its work, for one thread. */
  task: Task = [];

  constructor(readonly plan: Plan) {
    this.arena = new Arena(plan.bytes);
    this.placed = plan;
  }

  run(inputs: readonly Tensor[], threads: number): Tensor[] {
    return this.lend(inputs, threads, (outputs) =>
      this.plan.outputs.map((spec, i) => wrap(copyOf(outputs[i], spec.dtype), spec)),
    );
  }

  /** Runs, and lets `read` see the results before the arena is given up. */
  lend<Result>(
    inputs: readonly Tensor[],
    threads: number,
    read: (outputs: Values[]) => Result,
  ): Result {
    try {
      this.load(inputs);
      this.execute(threads);
      return read(this.outputs());
    } finally {
      this.release();
    }
  }

  /** Claims the arena, until `release`, and copies in what it lacks. */
  load(inputs: readonly Tensor[]): void {
    const { address, fresh } = heap().claim(this.arena);
    if (fresh) this.settle(address);
    for (const { index, dtype, address: at } of this.placed.inputs) {
      if (this.held[index] === inputs[index].id) continue;
      const values = valuesOf(inputs[index]);
      copyInto(heap().view(dtype, at, values.length), values);
      this.held[index] = inputs[index].id;
    }
  }

  /** The results where they lie in the heap. */
  outputs(): Values[] {
    return this.placed.outputs.map(({ dtype, shape, address }) =>
      heap().view(dtype, address, sizeOf(shape)),
    );
  }

  /** Lets the heap take the arena back when it needs the room. */
  release(): void {
    this.arena.inUse = false;
  }

  /** Gives the arena back early. */
  drop(): void {
    if (!this.arena.inUse) heap().evict(this.arena);
  }

  private execute(threads: number): void {
    try {
      runStages(threads > 1 ? this.placed.stages : [[this.task]], threads);
    } catch (error) {
      // A scan may have stopped midway, with its count of turns in a frame.
      heap().evict(this.arena);
      throw error;
    }
  }

  private settle(base: number): void {
    this.placed = moved(this.plan, base);
    this.task = inSeries(this.placed.stages);
    this.held = [];
    for (const { address, words } of this.placed.frames) {
      const numbers = words.map((word) => (typeof word === "number" ? word : word.address));
      heap().view("int32", address, numbers.length).set(numbers);
    }
    for (const { dtype, address, values } of this.placed.constants)
      heap().view(dtype, address, values.length).set(values);
  }
}

function runStages(stages: readonly Stage[], threads: number): void {
  for (const stage of stages) {
    if (!("times" in stage)) runTasks(stage, threads);
    else for (let turn = 0; turn < stage.times; turn++) runStages(stage.body, threads);
  }
}
