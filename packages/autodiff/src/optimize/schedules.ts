import { checkOptions } from "../core/options.ts";
import type { Tensor } from "../core/tensor.ts";

/** A learning rate as a function of the steps taken so far, in engine operations. */
export type Schedule = (step: Tensor) => Tensor;

/** Refuses an optimizer's setting that would only show later, as NaN weights. */
export function requirePositive(owner: string, settings: Record<string, number>): void {
  for (const [name, value] of Object.entries(settings)) {
    if (!(value > 0 && value < Infinity)) {
      throw new RangeError(`${owner}: ${name} must be positive, but is ${value}`);
    }
  }
}

/** start · rate^(step / every) */
export function exponentialDecay(
  start: number,
  options: { readonly rate: number; readonly every: number },
): Schedule {
  checkOptions("exponentialDecay", options, ["rate", "every"]);
  const { rate, every } = options;
  requirePositive("exponentialDecay", { start, rate, every });
  const exponent = Math.log(rate) / every;
  return (step) => step.mul(exponent).exp().mul(start);
}

/** end + (start − end) · (1 − step / steps)^power, and `end` from then on. */
export function polynomialDecay(
  start: number,
  options: { readonly steps: number; readonly end?: number; readonly power?: number },
): Schedule {
  checkOptions("polynomialDecay", options, ["steps", "end", "power"]);
  const { steps, end = 0, power = 1 } = options;
  requirePositive("polynomialDecay", { start, steps, power });
  return (step) => {
    const left = step.neg().add(steps).maximum(0).div(steps);
    return left
      .pow(power)
      .mul(start - end)
      .add(end);
  };
}
