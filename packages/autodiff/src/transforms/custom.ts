import { apply } from "../core/apply.ts";
import { mismatch, sameShape } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import { batchAll } from "../primitives/layout.ts";
import { vmap } from "./vmap.ts";

type ReverseRule<Args> = (g: Tensor, args: Args, result: Tensor) => readonly (Tensor | null)[];

/**
 * Gives `fn` a reverse rule of your own, which returns a cotangent (or null) for each argument.
 * Tensors that `fn` closes over get no gradient through it.
 */
export function customVjp<Args extends Tensor[]>(
  fn: (...args: Args) => Tensor,
  reverse: ReverseRule<NoInfer<Args>>,
): (...args: Args) => Tensor {
  return (...args) => attach(fn(...args), args, reverse as ReverseRule<Tensor[]>);
}

/** `result` as it is, but as if it came from `args` by an operation with this reverse rule. */
function attach(result: Tensor, args: Tensor[], rule: ReverseRule<Tensor[]>): Tensor {
  return apply([result, ...args], {
    operation: { kind: "map", fn: "copy" },
    shape: result.shape,
    dtype: result.dtype,
    evaluate: ([values], out) => out.set(values),
    reverse: (g, [, ...inputs], output) => {
      const cotangents = rule(g, inputs, output);
      if (!Array.isArray(cotangents) || cotangents.length !== inputs.length) {
        throw new TypeError(
          `customVjp: the rule must return a list of ${inputs.length} cotangents`,
        );
      }
      return [
        undefined,
        ...cotangents.map((each, i) => (each ? () => fitted(each, inputs[i]) : undefined)),
      ];
    },
    batch: (inputs, batched, size) => {
      const [first, ...rest] = batchAll(inputs, batched, size);
      return attach(first, rest, vmap(rule));
    },
  });
}

function fitted(cotangent: Tensor, input: Tensor): Tensor {
  if (sameShape(cotangent.shape, input.shape)) return cotangent.astype(input.dtype);
  throw mismatch(
    "customVjp",
    [input.shape, cotangent.shape],
    "of an argument and its cotangent differ",
  );
}
