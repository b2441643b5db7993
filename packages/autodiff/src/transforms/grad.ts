import { apply } from "../core/apply.ts";
import { ones, zeros } from "../core/create.ts";
import { checkOptions } from "../core/options.ts";
import { mismatch, sameShape, showShape } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { replay, trace } from "../core/trace.ts";
import { treeFrom, treeLeaves, treeMap } from "../core/tree.ts";

/** Cotangents of some outputs, as pairs of an output's position and its cotangent. */
type Seeds = readonly (readonly [number, Tensor])[];

function linearize<Args extends unknown[], Result>(
  transform: string,
  fn: (...args: Args) => Result,
  args: Args,
): [Result, (seeds: Seeds) => Args] {
  const leaves = treeLeaves(args);
  if (leaves.length === 0) {
    throw new TypeError(
      `${transform}: there is no tensor to differentiate by; wrap numbers in tensor()`,
    );
  }
  if (leaves.every(({ dtype }) => dtype === "int32")) {
    throw new TypeError(`${transform}: int32 has no derivative; convert it with astype("float64")`);
  }
  const traced = trace(transform, fn, args);
  const primal = replay(traced, leaves, (step, inputs) => apply(inputs, step.primitive));

  const pullBack = (seeds: Seeds): Args => {
    const cotangents = new Map<Tensor, Tensor>();
    const accumulate = (of: Tensor, g: Tensor): unknown =>
      cotangents.set(of, cotangents.get(of)?.add(g) ?? g);
    for (const [position, g] of seeds) accumulate(traced.outputs[position], g);
    for (const { output, primitive, inputs } of traced.steps.toReversed()) {
      const g = cotangents.get(output);
      if (!g) continue;
      cotangents.delete(output);
      for (const [i, rule] of primitive.reverse(g, inputs.map(primal), primal(output)).entries()) {
        if (rule && inputs[i].scope === output.scope) accumulate(inputs[i], rule());
      }
    }
    return treeFrom(
      args,
      traced.inputs.map((input) => cotangents.get(input) ?? zeros(input.shape, input)),
    );
  };
  return [treeFrom(traced.result, traced.outputs.map(primal)), pullBack];
}

/** The result of `fn`, and a function from a cotangent of it to the cotangents of the arguments. */
export function vjp<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  ...args: Args
): [Result, (cotangent: Result) => Args] {
  const [result, pullBack] = linearize("vjp", fn, args);
  const match = (output: Tensor, g: Tensor): Tensor => {
    if (sameShape(output.shape, g.shape)) return g.astype(output.dtype);
    throw mismatch("vjp", [output.shape, g.shape], "of the result and its cotangent differ");
  };
  return [
    result,
    (cotangent) => pullBack([...treeLeaves(treeMap(match, result, cotangent)).entries()]),
  ];
}

/** With `hasAux`, the function returns `[value, aux]`, and only the value is differentiated. */
interface WithAux {
  readonly hasAux: true;
}

/** Turns a scalar function into one that also gives its gradient by the first argument. */
export function valueAndGrad<First, Rest extends unknown[]>(
  fn: (first: First, ...rest: Rest) => Tensor,
): (first: First, ...rest: Rest) => [Tensor, First];
export function valueAndGrad<First, Rest extends unknown[], Aux>(
  fn: (first: First, ...rest: Rest) => readonly [Tensor, Aux],
  options: WithAux,
): (first: First, ...rest: Rest) => [[Tensor, Aux], First];
export function valueAndGrad(
  fn: (...args: unknown[]) => unknown,
  options?: WithAux,
): (...args: unknown[]) => [unknown, unknown] {
  checkOptions("grad", options, ["hasAux"]);
  return (first, ...rest) => {
    const [result, pullBack] = linearize("grad", (x: unknown) => fn(x, ...rest), [first]);
    const value = scalarOf(result, options?.hasAux ?? false);
    return [result, pullBack([[0, ones([], value)]])[0]];
  };
}

/** Turns a scalar function into its gradient by the first argument, which may be a tree. */
export function grad<First, Rest extends unknown[]>(
  fn: (first: First, ...rest: Rest) => Tensor,
): (first: First, ...rest: Rest) => First;
export function grad<First, Rest extends unknown[], Aux>(
  fn: (first: First, ...rest: Rest) => readonly [Tensor, Aux],
  options: WithAux,
): (first: First, ...rest: Rest) => [First, Aux];
export function grad(
  fn: (...args: unknown[]) => unknown,
  options?: WithAux,
): (...args: unknown[]) => unknown {
  const both = valueAndGrad(fn as (...args: unknown[]) => [Tensor, unknown], options as WithAux);
  return (first, ...rest) => {
    const [result, gradient] = both(first, ...rest);
    return options?.hasAux ? [gradient, result[1]] : gradient;
  };
}

function scalarOf(result: unknown, hasAux: boolean): Tensor {
  if (hasAux && !(Array.isArray(result) && result.length === 2)) {
    throw new TypeError("grad: with hasAux, the function must return [value, aux]");
  }
  const value = hasAux && Array.isArray(result) ? result[0] : result;
  if (!(value instanceof Tensor)) {
    throw new TypeError(
      "grad: the function must return a scalar tensor, or [value, aux] with hasAux",
    );
  }
  if (value.shape.length === 0) return value;
  throw new RangeError(
    `grad: the function must return a scalar, but gave shape ${showShape(value.shape)}; ` +
      "sum it, or use vjp or jacobian",
  );
}
