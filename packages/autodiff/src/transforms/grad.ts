import { apply, type Contribution } from "../core/apply.ts";
import { ones, zeros } from "../core/create.ts";
import { hasMetJit, noteJit, together } from "../core/evaluate.ts";
import { checkOptions } from "../core/options.ts";
import { mismatch, sameShape, showShape } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { replay, trace } from "../core/trace.ts";
import { treeFrom, treeLeaves, treeMap } from "../core/tree.ts";
import { CotangentSum } from "./cotangents.ts";
import { insideJit } from "./jit.ts";

/** Cotangents of some outputs, as pairs of an output's position and its cotangent. */
type Seeds = readonly (readonly [number, Tensor])[];

/** The result of `fn`, and a function that pulls cotangents back to the arguments. */
export function linearize<Args extends unknown[], Result>(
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
    const sums = new Map<Tensor, CotangentSum>();
    const accumulate = (of: Tensor, term: Contribution): void => {
      const sum = sums.get(of) ?? new CotangentSum(of.shape);
      sums.set(of, sum);
      sum.add(term);
    };
    for (const [position, g] of seeds) accumulate(traced.outputs[position], g);
    for (const { output, primitive, inputs } of traced.steps.toReversed()) {
      const sum = sums.get(output);
      if (!sum) continue;
      sums.delete(output);
      const [operands, wanted] = [
        inputs.map(primal),
        inputs.map(({ scope }) => scope === output.scope),
      ];
      const rules =
        primitive.reverseResults?.(sum.ofResults, operands, wanted).map((g) => g && (() => g)) ??
        primitive.reverse(sum.total(), operands, primal(output));
      for (const [i, rule] of rules.entries()) if (rule && wanted[i]) accumulate(inputs[i], rule());
    }
    return treeFrom(
      args,
      traced.inputs.map((input) => sums.get(input)?.total() ?? zeros(input.shape, input)),
    );
  };
  return [treeFrom(traced.result, traced.outputs.map(primal)), pullBack];
}

/** The result of `fn`, and a function from a cotangent of it to the cotangents of the arguments. */
export function vjp<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  ...args: Args
): [Result, (cotangent: Result) => Args] {
  const [result, pullBack] = together(() => linearize("vjp", fn, args));
  const holdsJit = hasMetJit();
  const pull = (cotangent: Result): Args => {
    if (holdsJit) noteJit();
    return pullBack(seedsOf("vjp", result, cotangent, "the result and its cotangent"));
  };
  return [result, (cotangent) => together(() => pull(cotangent))];
}

/**
 * The result of `fn` at `primals`, and its derivative along `tangents`, which is a list of the same
 * form. Pulling back is linear in the cotangent, so this pulls back through that in turn.
 */
export function jvp<Args extends unknown[], Result>(
  fn: (...args: Args) => Result,
  primals: readonly [...Args],
  tangents: NoInfer<readonly [...Args]>,
): [Result, Result] {
  if (!Array.isArray(primals) || !Array.isArray(tangents))
    throw new TypeError(
      "jvp: takes a function, a list of its arguments, and a list of their tangents",
    );
  return together(() => {
    const seeds = seedsOf("jvp", primals, tangents, "an argument and its tangent");
    const [result, pullBack] = linearize("jvp", fn, [...primals] as Args);
    const none = treeLeaves(result).map((y) => zeros(y.shape, y));
    if (none.every(({ dtype }) => dtype === "int32")) return [result, treeFrom(result, none)];
    const [, pushForward] = linearize(
      "jvp",
      (...gs: Tensor[]) => pullBack([...gs.entries()]),
      none,
    );
    return [result, treeFrom(result, pushForward(seeds))];
  });
}

function seedsOf<Tree>(transform: string, tree: Tree, given: Tree, both: string): Seeds {
  const match = (x: Tensor, seed: Tensor): Tensor => {
    if (sameShape(x.shape, seed.shape)) return seed.astype(x.dtype);
    throw mismatch(transform, [x.shape, seed.shape], `of ${both} differ`);
  };
  return [...treeLeaves(treeMap(match, tree, given)).entries()];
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
): (...args: unknown[]) => unknown {
  return differentiated("valueAndGrad", fn, options, (result, gradient) => [result, gradient]);
}

/** `pick` chooses what to return, and so what is computed. */
function differentiated(
  name: string,
  fn: (...args: unknown[]) => unknown,
  options: WithAux | undefined,
  pick: (result: unknown, gradient: unknown) => unknown,
): (...args: unknown[]) => unknown {
  checkOptions("grad", options, ["hasAux"]);
  const hasAux = options?.hasAux ?? false;
  return insideJit(
    fn,
    `${name} ${hasAux}`,
    (plain) =>
      (first, ...rest) =>
        together(() => {
          const [result, pullBack] = linearize("grad", (x) => plain(x, ...rest), [first]);
          const [gradient] = pullBack([[0, ones([], scalarOf(result, hasAux))]]);
          return pick(result, gradient);
        }),
  );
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
  return differentiated("grad", fn, options, (result, gradient) =>
    options?.hasAux ? [gradient, (result as unknown[])[1]] : gradient,
  );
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
