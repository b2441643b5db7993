import { zeros } from "../core/create.ts";
import { checkOptions } from "../core/options.ts";
import type { Tensor } from "../core/tensor.ts";
import { treeLeaves, treeMap } from "../core/tree.ts";
import { requirePositive, type Schedule } from "./schedules.ts";

/**
 * Turns gradients into updates to add to the parameters. It is pure, and its state is a tree of
 * tensors, so a whole training step compiles once and can be stored.
 */
export interface Optimizer<State = unknown> {
  init(parameters: unknown): State;
  update<T>(gradients: T, state: State): [updates: T, state: State];
}

/** One step: the new parameters and the new state. */
export function applyGradients<T, State>(
  optimizer: Optimizer<State>,
  parameters: T,
  gradients: T,
  state: State,
): [parameters: T, state: State] {
  const [updates, next] = optimizer.update(gradients, state);
  return [treeMap((value, update) => value.add(update), parameters, updates), next];
}

/** Passes the gradients through each optimizer in turn. */
export function chain(...links: readonly Optimizer[]): Optimizer<unknown[]> {
  return {
    init: (parameters) => links.map((link) => link.init(parameters)),
    update(gradients, states) {
      let updates = gradients;
      const next: unknown[] = [];
      for (const [index, link] of links.entries()) {
        [updates, next[index]] = link.update(updates, states[index]);
      }
      return [updates, next];
    },
  };
}

/** Shrinks all gradients by one factor, so that their joint length is at most `limit`. */
export function clipByGlobalNorm(limit: number): Optimizer {
  requirePositive("clipByGlobalNorm", { limit });
  return {
    init: () => [],
    update(gradients, state) {
      const squares = treeLeaves(gradients).map((gradient) => gradient.square().sum());
      const norm = squares.reduce((total, square) => total.add(square)).sqrt();
      const excess = norm.div(limit).maximum(1);
      return [treeMap((gradient) => gradient.div(excess), gradients), state];
    },
  };
}

/** Kingma and Ba's Adam. */
export function adam(
  rate: number | Schedule,
  options: { readonly beta1?: number; readonly beta2?: number; readonly epsilon?: number } = {},
): Optimizer<{ step: Tensor; mean: unknown; square: unknown }> {
  checkOptions("adam", options, ["beta1", "beta2", "epsilon"]);
  const { beta1 = 0.9, beta2 = 0.999, epsilon = 1e-8 } = options;
  requirePositive("adam", { "1 − beta1": 1 - beta1, "1 − beta2": 1 - beta2, epsilon });
  const rateAt = scheduleOf("adam", rate);
  return {
    init: (parameters) => ({ ...startOf(parameters), mean: zerosLike(parameters) }),
    update(gradients, state) {
      const step = state.step.add(1);
      const mean = blend(state.mean, gradients, beta1);
      const square = blend(state.square, squared(gradients), beta2);
      // An average that starts at zero is too small by the factor 1 − βᵗ.
      const bias = (beta: number): Tensor => step.mul(Math.log(beta)).expm1().neg();
      const [scale, squareBias] = [rateAt(state.step).div(bias(beta1)).neg(), bias(beta2)];
      const updates = treeMap(
        (first, second) => first.mul(scale).div(second.div(squareBias).sqrt().add(epsilon)),
        mean,
        square,
      );
      return [updates, { step, square, mean }];
    },
  };
}

/** Hinton's RMSprop: each gradient over the root of its running mean square. */
export function rmsprop(
  rate: number | Schedule,
  options: { readonly decay?: number; readonly epsilon?: number } = {},
): Optimizer<{ step: Tensor; square: unknown }> {
  checkOptions("rmsprop", options, ["decay", "epsilon"]);
  const { decay = 0.9, epsilon = 1e-8 } = options;
  requirePositive("rmsprop", { "1 − decay": 1 - decay, epsilon });
  const rateAt = scheduleOf("rmsprop", rate);
  return {
    init: startOf,
    update(gradients, state) {
      const square = blend(state.square, squared(gradients), decay);
      const scale = rateAt(state.step).neg();
      const updates = treeMap(
        (gradient, second) => gradient.mul(scale).div(second.sqrt().add(epsilon)),
        gradients,
        square,
      );
      return [updates, { step: state.step.add(1), square }];
    },
  };
}

function scheduleOf(owner: string, rate: number | Schedule): Schedule {
  if (typeof rate === "function") return rate;
  requirePositive(owner, { rate });
  return (step) => zerosLike(step).add(rate);
}

/** The step count has the parameters' dtype, as a GPU has no other. */
function startOf(parameters: unknown): { step: Tensor; square: unknown } {
  return { step: zeros([], treeLeaves(parameters)[0]), square: zerosLike(parameters) };
}

function zerosLike<T>(tree: T): T {
  return treeMap((leaf) => zeros(leaf.shape, leaf), tree);
}

function squared<T>(tree: T): T {
  return treeMap((leaf) => leaf.square(), tree);
}

/** One step of a running average. */
function blend<T>(average: unknown, latest: T, keep: number): T {
  return treeMap((now, before) => before.mul(keep).add(now.mul(1 - keep)), latest, average as T);
}
