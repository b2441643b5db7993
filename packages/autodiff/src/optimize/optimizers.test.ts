import { describe, expect, it } from "vitest";
import {
  adam,
  applyGradients,
  chain,
  clipByGlobalNorm,
  exponentialDecay,
  grad,
  jit,
  type Optimizer,
  polynomialDecay,
  rmsprop,
  type Tensor,
  tensor,
} from "../index.ts";

const STEPS = 30;

/** Minimizes x⁴/4 from 2 in one compiled step. */
function descend(optimizer: Optimizer): { x: number; traces: number } {
  let traces = 0;
  const step = jit((x: Tensor, state: unknown) => {
    traces++;
    return applyGradients(optimizer, x, grad((x: Tensor) => x.pow(4).div(4))(x), state);
  });
  let x = tensor(2);
  let state = optimizer.init(x);
  for (let count = 0; count < STEPS; count++) [x, state] = step(x, state);
  return { x: x.item(), traces };
}

describe("optimizers", () => {
  it("follow Adam's equations, with clipping and decay, in one trace", () => {
    let [x, mean, square] = [2, 0, 0];
    for (let t = 1; t <= STEPS; t++) {
      const gradient = Math.min(x ** 3, 3);
      mean = 0.9 * mean + 0.1 * gradient;
      square = 0.999 * square + 0.001 * gradient ** 2;
      const rate = 0.1 * 0.5 ** ((t - 1) / 10);
      x -= (rate * mean) / (1 - 0.9 ** t) / (Math.sqrt(square / (1 - 0.999 ** t)) + 1e-8);
    }
    const schedule = exponentialDecay(0.1, { rate: 0.5, every: 10 });
    const result = descend(chain(clipByGlobalNorm(3), adam(schedule)));
    expect(result).toEqual({ x: expect.closeTo(x, 12), traces: 1 });
  });

  it("follow RMSprop's equations", () => {
    let [x, square] = [2, 0];
    for (let t = 0; t < STEPS; t++) {
      square = 0.9 * square + 0.1 * x ** 6;
      x -= (0.05 * x ** 3) / (Math.sqrt(square) + 1e-8);
    }
    expect(descend(rmsprop(0.05))).toEqual({ x: expect.closeTo(x, 12), traces: 1 });
  });

  it("clip by the length of all gradients together, and leave short ones alone", () => {
    const clip = (a: number, b: number): number[] =>
      clipByGlobalNorm(2.5)
        .update([tensor(a), tensor(b)], [])[0]
        .map((value) => value.item());
    expect([clip(3, -4), clip(1, 2), clip(0, 0)]).toEqual([
      [1.5, -2],
      [1, 2],
      [0, 0],
    ]);
  });

  it("decay polynomially to the end rate, and stay there", () => {
    const schedule = polynomialDecay(5, { end: 1, steps: 10, power: 2 });
    expect(schedule(tensor([0, 5, 10, 99])).toArray()).toEqual([5, 2, 1, 1]);
  });

  it("refuse settings that would give NaN", () => {
    expect(() => adam(Number.NaN)).toThrow(/rate must be positive/);
    expect(() => adam(1, { beta2: 1 })).toThrow(/beta2/);
    expect(() => exponentialDecay(1, { rate: 0.9, every: 0 })).toThrow(/every must be positive/);
  });
});
