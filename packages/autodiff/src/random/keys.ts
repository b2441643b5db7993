// Random numbers as pure functions of a key, which is a tensor, and so can be traced.

import { tensor } from "../core/create.ts";
import { together } from "../core/evaluate.ts";
import { checkOptions } from "../core/options.ts";
import { checkShape, type Shape, sameShape, sizeOf } from "../core/shape.ts";
import { Tensor } from "../core/tensor.ts";
import { showSpec } from "../inspect/show-tensor.ts";
import { randomWords } from "../primitives/algorithms.ts";
import {
  highWordOf,
  NORMAL_OPTIONS,
  type NormalOptions,
  UNIFORM_OPTIONS,
  type UniformOptions,
} from "./random.ts";

/** The key for a seed. A key always gives the same numbers, so use each once, and split it for more. */
export function randomKey(seed: number): Tensor {
  return tensor(Int32Array.of(seed, highWordOf(seed)));
}

function wordsOf(operation: string, key: Tensor, shape: Shape): Tensor {
  checkShape(operation, shape);
  if (key instanceof Tensor && key.dtype === "int32" && sameShape(key.shape, [2]))
    return randomWords(key, sizeOf(shape));
  const got = key instanceof Tensor ? showSpec(key) : key;
  throw new TypeError(
    `${operation}: needs one key, from randomKey or a row of splitKey, but got ${got}`,
  );
}

/** `count` independent keys, as the rows of a tensor. */
export function splitKey(key: Tensor, count = 2): Tensor {
  return wordsOf("splitKey", key, [count]);
}

/** Numbers in [0, 1) with so many random bits, from 24 to 53, in float64. */
function fractions(operation: string, key: Tensor, shape: Shape, bits: number): Tensor {
  const words = wordsOf(operation, key, shape).add(2 ** 31);
  const [high, low] = [words.at(0, 1), words.at(1, 1).mul(2 ** -32)].map((part) =>
    part.mul(2 ** (bits - 32)).floor(),
  );
  return high
    .add(low)
    .mul(2 ** -bits)
    .reshape(shape);
}

/** Uniform between `min` (0) and `max` (1). */
export function randomUniform(key: Tensor, shape: Shape, options: UniformOptions = {}): Tensor {
  checkOptions("randomUniform", options, UNIFORM_OPTIONS);
  const { min = 0, max = 1, dtype = "float64" } = options;
  return together(() =>
    fractions("randomUniform", key, shape, dtype === "float32" ? 24 : 53)
      .mul(max - min)
      .add(min)
      .astype(dtype),
  );
}

/** Normal, with `mean` 0 and standard `deviation` 1 unless told. */
export function randomNormal(key: Tensor, shape: Shape, options: NormalOptions = {}): Tensor {
  checkOptions("randomNormal", options, NORMAL_OPTIONS);
  checkShape("randomNormal", shape);
  const { mean = 0, deviation = 1, dtype = "float64" } = options;
  return together(() => {
    const pairs = fractions("randomNormal", key, [2, ...shape], 53);
    const radius = pairs.at(0).neg().log1p().mul(-2).sqrt();
    return radius
      .mul(
        pairs
          .at(1)
          .mul(2 * Math.PI)
          .cos(),
      )
      .mul(deviation)
      .add(mean)
      .astype(dtype);
  });
}
