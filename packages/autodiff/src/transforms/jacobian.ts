import { eye, zeros } from "../core/create.ts";
import { together } from "../core/evaluate.ts";
import type { Tensor } from "../core/tensor.ts";
import { treeFrom, treeLeaves, treeMap } from "../core/tree.ts";
import { grad, vjp } from "./grad.ts";
import { insideJit } from "./jit.ts";
import { vmap } from "./vmap.ts";

/** A tree like `Result`, with a tree like `First` in the place of each tensor. */
export type Jacobian<Result, First> = Result extends Tensor
  ? First
  : { [Key in keyof Result]: Jacobian<Result[Key], First> };

/**
 * Turns a function into its derivatives by the first argument. The block for one result and one
 * argument has the shape `[...result.shape, ...argument.shape]`.
 */
export function jacobian<First, Rest extends unknown[], Result>(
  fn: (first: First, ...rest: Rest) => Result,
  ...options: never[]
): (first: First, ...rest: Rest) => Jacobian<Result, First> {
  refuseOptions("jacobian", options);
  return insideJit(
    fn,
    "jacobian",
    (plain) =>
      (first: First, ...rest: Rest) =>
        together(() => derivatives((x: First) => plain(x, ...rest), first)),
  );
}

function derivatives<First, Result>(
  fn: (x: First) => Result,
  first: First,
): Jacobian<Result, First> {
  const [result, pullBack] = vjp(fn, first);
  const outputs = treeLeaves(result);
  const none = outputs.map((output) => zeros(output.shape, output));
  const blocks = outputs.map((output, index) => {
    const rows = vmap((unit: Tensor) => pullBack(treeFrom(result, none.with(index, unit)))[0])(
      eye(output.size, { dtype: output.dtype }).reshape([output.size, ...output.shape]),
    );
    return treeMap((row) => row.reshape([...output.shape, ...row.shape.slice(1)]), rows);
  });
  return treeFrom(result, blocks as Tensor[]) as Jacobian<Result, First>;
}

/** Turns a scalar function into its second derivatives by the first argument. */
export function hessian<First, Rest extends unknown[]>(
  fn: (first: First, ...rest: Rest) => Tensor,
  ...options: never[]
): (first: First, ...rest: Rest) => Jacobian<First, First> {
  refuseOptions("hessian", options);
  return jacobian(grad(fn));
}

/** Elsewhere `argnums` picks the argument, and ignoring it would give another derivative. */
function refuseOptions(transform: string, options: readonly unknown[]): void {
  if (options.length === 0) return;
  throw new TypeError(`${transform}: takes no options, and differentiates by the first argument`);
}
