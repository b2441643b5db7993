import { Cache } from "../core/cache.ts";
import type { Values } from "../core/dtype.ts";
import { storageOf } from "../core/evaluate.ts";
import type { Tensor } from "../core/tensor.ts";
import { graphOf } from "../graph/simplify.ts";
import { targetName } from "../targets/target.ts";
import { plan } from "./plan.ts";
import { Program } from "./program.ts";

const MOST_PROGRAMS = 256;

const programs = new Cache<Program>(MOST_PROGRAMS, (program) => program.drop());

/**
 * Computes `roots` from the pending tensors that lead to them, which come oldest first. All other
 * operands are the program's inputs, so it serves again whenever the operations and shapes do.
 */
export function runCompiled(pending: readonly Tensor[], roots: readonly Tensor[]): Values[] {
  const names = new Map(pending.map((tensor, i) => [tensor, `${i}`]));
  const inputs: Tensor[] = [];
  const nameOf = (tensor: Tensor): string => {
    const name = names.get(tensor) ?? `${tensor.dtype}(${tensor.shape})${inputs.push(tensor)}`;
    names.set(tensor, name);
    return name;
  };
  const steps = pending.map(
    ({ origin, dtype, shape }) =>
      `${JSON.stringify(origin?.primitive.operation)}${dtype}(${shape})${origin?.inputs.map(nameOf)}`,
  );
  const program = programs.get(
    `${targetName()} ${steps} ${roots.map(nameOf)}`,
    () => new Program(plan(graphOf({ inputs, outputs: roots }), 1)),
  );
  return program.run(inputs, 1).map(storageOf);
}
