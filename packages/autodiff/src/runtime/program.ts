import { valuesOf } from "../core/apply.ts";
import { wrap } from "../core/create.ts";
import { copyOf, type Values } from "../core/dtype.ts";
import { sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import type { Task } from "./binaries.ts";
import { Arena, heap } from "./heap.ts";
import type { Plan } from "./plan.ts";
import { runTasks } from "./pool.ts";

/** A plan with an arena of its own, where inputs stay from one call to the next. */
export class Program {
  private readonly arena: Arena;
  private base = 0;
  /** The id of the tensor that each input's room holds. */
  private held: number[] = [];
  stages: Task[][] = [];

  constructor(readonly plan: Plan) {
    this.arena = new Arena(plan.bytes);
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
      for (const tasks of this.stages) runTasks(tasks, threads);
      return read(this.outputs());
    } finally {
      this.rest();
    }
  }

  /** Claims the arena, until `rest`, and copies in what it lacks. */
  load(inputs: readonly Tensor[]): void {
    const { address, fresh } = heap().claim(this.arena);
    if (fresh) this.settle(address);
    for (const { node, address: at } of this.plan.given) {
      if (node.kind !== "input" || this.held[node.index] === inputs[node.index].id) continue;
      const values = valuesOf(inputs[node.index]);
      heap()
        .view(node.dtype, address + at, values.length)
        .set(values);
      this.held[node.index] = inputs[node.index].id;
    }
  }

  /** The results where they lie in the heap. */
  outputs(): Values[] {
    return this.plan.outputs.map(({ dtype, shape, address }) =>
      heap().view(dtype, this.base + address, sizeOf(shape)),
    );
  }

  rest(): void {
    this.arena.inUse = false;
  }

  /** Gives the arena back early. */
  drop(): void {
    if (!this.arena.inUse) heap().evict(this.arena);
  }

  private settle(base: number): void {
    const { words, given, stages } = this.plan;
    this.base = base;
    this.held = [];
    const frames = words.map((word) => (typeof word === "number" ? word : base + word.address));
    heap().view("int32", base, frames.length).set(frames);
    for (const { node, address } of given) {
      if (node.kind === "constant")
        heap()
          .view(node.dtype, base + address, node.values.length)
          .set(node.values);
    }
    this.stages = stages.map((tasks) =>
      tasks.map((calls) =>
        calls.map(({ binary, frame, scratch }) => ({
          binary,
          frame: base + frame,
          scratch: base + scratch,
        })),
      ),
    );
  }
}
