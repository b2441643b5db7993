// Operations that go through a line or a matrix in order, and so cannot fuse. Each acts on the last
// axes, and has its own kernel. Any axes before those are a batch.

import { apply, type Primitive } from "../core/apply.ts";
import type { DType, Values } from "../core/dtype.ts";
import { range, type Shape, sizeOf } from "../core/shape.ts";
import type { Tensor } from "../core/tensor.ts";
import type { Algorithm } from "../graph/graph.ts";
import { batchAll } from "./layout.ts";

interface Definition {
  readonly name: Algorithm;
  /** How many of an operand's axes belong to one item of the batch. */
  readonly rank: number;
  /** The result for one item. */
  readonly shape: Shape;
  readonly dtype: DType;
  /** The interpreter's steps for each element of the result. */
  readonly effort: number;
  evaluate(operands: Values[], out: Values): void;
  readonly reverse?: Primitive["reverse"];
  /** A better way than to repeat the operands that lack the batch axis. */
  readonly batch?: Primitive["batch"];
}

export function algorithm(inputs: readonly Tensor[], definition: Definition): Tensor {
  const { name, rank, dtype, effort, evaluate, reverse = () => [] } = definition;
  const batch = inputs[0].shape.slice(0, -rank);
  const [items, shape] = [sizeOf(batch), [...batch, ...definition.shape]];
  const item = (values: Values, i: number): Values =>
    values.subarray((i * values.length) / items, ((i + 1) * values.length) / items);
  return apply(inputs, {
    operation: { kind: "algorithm", name, rank },
    shape,
    dtype,
    work: sizeOf(shape) * effort,
    evaluate: (operands, out) => {
      for (let i = 0; i < items; i++)
        evaluate(
          operands.map((values) => item(values, i)),
          item(out, i),
        );
    },
    reverse,
    batch:
      definition.batch ??
      ((operands, batched, size) => algorithm(batchAll(operands, batched, size), definition)),
  });
}

/** Running sums along the last axis, of floats. */
export function runningSums(x: Tensor): Tensor {
  return algorithm([x], {
    name: "cumsum",
    rank: 1,
    shape: x.shape.slice(-1),
    dtype: x.dtype,
    effort: 1,
    evaluate: ([values], out) => {
      let total = 0;
      for (let i = 0; i < out.length; i++) out[i] = total += values[i];
    },
    reverse: (g) => [() => runningSums(g.flip(-1)).flip(-1)],
  });
}

/** The positions that sort the last axis. Equal numbers keep their order, and NaN comes last. */
export function sortingOrder(x: Tensor): Tensor {
  const compare = (a: number, b: number): number =>
    a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return algorithm([x], {
    name: "argsort",
    rank: 1,
    shape: x.shape.slice(-1),
    dtype: "int32",
    effort: 10,
    evaluate: ([values], out) =>
      out.set(range(out.length).sort((i, j) => compare(values[i], values[j]))),
  });
}

/** Threefry-2×32 with 20 rounds (Salmon et al., 2011): the rotations, and the key's parity word. */
export const THREEFRY = {
  rotations: [13, 15, 26, 6, 17, 29, 16, 24],
  rounds: 20,
  parity: 0x1bd11bda,
};

/** For a key of two words, `count` pairs of random words: the ciphers of (0, 0), (1, 0), and so on. */
export function randomWords(key: Tensor, count: number): Tensor {
  const { rotations, rounds, parity } = THREEFRY;
  return algorithm([key], {
    name: "threefry",
    rank: 1,
    shape: [count, 2],
    dtype: "int32",
    effort: 4,
    evaluate: ([[first, second]], out) => {
      const keys = [first, second, first ^ second ^ parity];
      for (let i = 0; i < count; i++) {
        let [a, b] = [(i + first) | 0, second];
        for (let round = 1; round <= rounds; round++) {
          const bits = rotations[(round - 1) % 8];
          a = (a + b) | 0;
          b = ((b << bits) | (b >>> (32 - bits))) ^ a;
          if (round % 4 !== 0) continue;
          a = (a + keys[(round / 4) % 3]) | 0;
          b = (b + keys[(round / 4 + 1) % 3] + round / 4) | 0;
        }
        out[2 * i] = a;
        out[2 * i + 1] = b;
      }
    },
  });
}
