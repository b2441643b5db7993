import type { Spec } from "../graph/graph.ts";
import { ancestors, checkNotLeaked, type Primitive, withScope } from "./apply.ts";
import { Tensor } from "./tensor.ts";
import { treeFrom, treeLeaves } from "./tree.ts";

export interface Step {
  readonly output: Tensor;
  readonly primitive: Primitive;
  readonly inputs: readonly Tensor[];
}

/** What a function did to placeholders for its arguments. */
export interface Trace<Result> {
  readonly inputs: readonly Tensor[];
  readonly result: Result;
  readonly outputs: readonly Tensor[];
  /** The steps that lead from the inputs to the outputs. Every other tensor is a constant here. */
  readonly steps: readonly Step[];
}

/** Calls `fn` with a placeholder for each tensor in `args`, of its shape unless `specs` are given. */
export function trace<Args extends readonly unknown[], Result>(
  transform: string,
  fn: (...args: Args) => Result,
  args: Args,
  specs: readonly Spec[] = treeLeaves(args),
): Trace<Result> {
  return withScope(transform, (scope) => {
    const inputs = specs.map((spec) => new Tensor(spec, { scope }));
    const result = fn(...treeFrom(args, inputs));
    if (result instanceof Promise)
      throw new TypeError(`${transform} cannot trace an async function`);
    const outputs = treeLeaves(result);
    outputs.forEach(checkNotLeaked);
    const steps = stepsTo(outputs, (tensor) => tensor.scope === scope);
    return { inputs, result, outputs, steps };
  });
}

/** The steps that lead to some tensors through those that `follow` accepts, oldest first. */
export function stepsTo(outputs: readonly Tensor[], follow: (tensor: Tensor) => boolean): Step[] {
  return ancestors(outputs, follow).flatMap((output) =>
    output.origin ? [{ output, ...output.origin }] : [],
  );
}

/** Runs a trace again on `args`, with `run` for each step. Returns what became of each tensor. */
export function replay(
  traced: Pick<Trace<unknown>, "inputs" | "steps">,
  args: readonly Tensor[],
  run: (step: Step, inputs: Tensor[]) => Tensor,
): (tensor: Tensor) => Tensor {
  const results = new Map(traced.inputs.map((input, i) => [input, args[i]]));
  const lookUp = (tensor: Tensor): Tensor => results.get(tensor) ?? tensor;
  for (const step of traced.steps) results.set(step.output, run(step, step.inputs.map(lookUp)));
  return lookUp;
}
