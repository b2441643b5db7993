import type { Tensor } from "../core/tensor.ts";
import { stopGradient, where } from "../primitives/elementwise.ts";

/** max(x, 0), with slope 0 at 0. */
export function relu(x: Tensor): Tensor {
  return where(x.lessEqual(0), 0, x);
}

/** x above 0, and eˣ − 1 below. */
export function celu(x: Tensor): Tensor {
  const positive = x.greater(0);
  // The inner `where` keeps an overflow in the unused branch out of the gradient.
  return where(positive, x, where(positive, 0, x).expm1());
}

/** 1 / (1 + e⁻ˣ), accurate in both tails. */
export function sigmoid(x: Tensor): Tensor {
  const positive = x.greater(0);
  const decay = where(positive, x.neg(), x).exp();
  return where(positive, 1, decay).div(decay.add(1));
}

/** log Σ eˣ along an axis (the last unless told), without overflow. */
export function logsumexp(x: Tensor, axis = -1): Tensor {
  const largest = finiteMax(x, axis);
  const sum = x.sub(largest).exp().sum(axis);
  return sum.log().add(largest.reshape(sum.shape));
}

/** eˣ scaled to sum to 1 along an axis (the last unless told). */
export function softmax(x: Tensor, axis = -1): Tensor {
  const weights = x.sub(finiteMax(x, axis)).exp();
  return weights.div(weights.sum(axis, { keepDims: true }));
}

/** The shift that keeps eˣ in range. It cancels in the result, so it needs no gradient. */
function finiteMax(x: Tensor, axis: number): Tensor {
  const largest = stopGradient(x).max(axis, { keepDims: true });
  return where(largest.abs().less(Infinity), largest, 0);
}
