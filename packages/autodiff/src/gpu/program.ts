import type { Values } from "../core/dtype.ts";
import { type Kernel, MAX_BUFFERS, Shader } from "./shader.ts";

/** The most operations fused into a kernel, which bounds the time to compile it. */
const MAX_COST = 200;

/** How one buffer gets its contents. A step's position is its slot, by which later steps read it. */
export type Step = { readonly reads: readonly number[] } & (
  | Source
  | { readonly kind: "kernel"; readonly kernel: Kernel }
  /** Fills no buffer: refuses indices that are not below `length`, as a shader cannot. */
  | { readonly kind: "check"; readonly length: number }
  | { readonly kind: "scatter"; readonly length: number }
);

type Source =
  | { readonly kind: "input"; readonly index: number }
  | { readonly kind: "constant"; readonly values: Values };

export interface Program {
  readonly steps: readonly Step[];
  readonly outputs: readonly number[];
}

/** An array that need not exist in memory: a way to write the code for any of its elements. */
export interface Expression {
  readonly size: number;
  /** The buffers that it reads, and the operations that an element takes. */
  readonly reads: ReadonlySet<number>;
  readonly cost: number;
  at(shader: Shader, index: string): string;
}

/** Fuses expressions as far as a kernel allows, and collects the steps that store them. */
export class ProgramBuilder {
  private readonly steps: Step[] = [];
  private readonly buffers = new Map<Expression, Expression>();

  load(size: number, source: Source): Expression {
    return this.add(size, { ...source, reads: [] });
  }

  /** An expression in `operands`, the costliest of which are stored first if it would not fit. */
  combine(
    size: number,
    operands: readonly Expression[],
    at: (shader: Shader, index: string, operands: readonly Expression[]) => string,
  ): Expression {
    const current = operands.map((operand) => this.buffers.get(operand) ?? operand);
    const reads = new Set(current.flatMap((operand) => [...operand.reads]));
    const cost = current.reduce((total, operand) => total + operand.cost, 1);
    if (reads.size <= MAX_BUFFERS && cost <= MAX_COST) {
      return { size, reads, cost, at: (shader, index) => at(shader, index, current) };
    }
    this.stored(current.reduce((a, b) => (a.cost >= b.cost ? a : b)));
    return this.combine(size, current, at);
  }

  /** The same array, read from a buffer of its own. */
  stored(expression: Expression): Expression {
    let buffer = this.buffers.get(expression);
    if (!buffer) {
      const shader = new Shader();
      const kernel = shader.finish(expression.at(shader, shader.thread), expression.size);
      buffer = this.add(expression.size, { kind: "kernel", kernel, reads: shader.slots });
      this.buffers.set(expression, buffer);
    }
    return buffer;
  }

  checkedIndices(indices: Expression, length: number): Expression {
    this.steps.push({ kind: "check", length, reads: [this.slotOf(indices)] });
    return this.stored(indices);
  }

  scatter(updates: Expression, indices: Expression, length: number): Expression {
    const reads = [updates, this.checkedIndices(indices, length)].map((each) => this.slotOf(each));
    return this.add((updates.size / indices.size) * length, { kind: "scatter", length, reads });
  }

  finish(outputs: readonly Expression[]): Program {
    return { outputs: outputs.map((output) => this.slotOf(output)), steps: this.steps };
  }

  private slotOf(expression: Expression): number {
    const [slot] = this.stored(expression).reads;
    return slot;
  }

  private add(size: number, step: Step): Expression {
    const slot = this.steps.push(step) - 1;
    const buffer: Expression = {
      size,
      reads: new Set([slot]),
      cost: 0,
      at: (shader, index) => shader.read(slot, index),
    };
    this.buffers.set(buffer, buffer);
    return buffer;
  }
}
