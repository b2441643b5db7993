import fc from "fast-check";
import type { DType } from "../core/dtype.ts";
import { range, type Shape, sizeOf } from "../core/shape.ts";
import { concat, scatterAdd, stack, type Tensor, tensor, where } from "../index.ts";

/** A random function of a batch `x` [rows, features] and weights, with arguments for it. */
export interface RandomProgram {
  readonly fn: (args: Tensor[]) => Tensor[];
  /** A scalar that depends on every output. */
  readonly loss: (args: Tensor[]) => Tensor;
  /** Arguments between −1 and 1. The same seed gives the same ones. */
  readonly args: (dtype?: DType, seed?: number) => Tensor[];
}

/** `k` is a random whole number; `like(shape)` makes another tensor of the program take a shape. */
type Move = (x: Tensor, k: number, like: (shape: Shape) => Tensor) => Tensor;

const axisOf = (x: Tensor, k: number): number => k % x.shape.length;
const indices = (count: number, bound: number, k: number): number[] =>
  range(count).map((i) => (i * i + k) % bound);
const positive = (x: Tensor): Tensor => x.square().add(0.5);

// Every move is smooth and keeps values moderate, so that differences can judge the gradients.
const SMOOTH: Record<string, Move> = {
  sin: (x) => x.sin(),
  cos: (x) => x.mul(2).cos(),
  tanh: (x) => x.tanh(),
  exp: (x) => x.square().neg().exp(),
  expm1: (x) => x.sin().expm1(),
  log: (x) => positive(x).log(),
  sqrt: (x) => positive(x).sqrt(),
  circular: (x) => x.sin().mul(0.7).asin().tan().add(x.cos().mul(0.5).acos()).atan(),
  hyperbolic: (x) => x.sin().sinh().sub(x.cos().cosh()).add(x.square().log1p()),
  add: (x, _, like) => x.add(like(x.shape)),
  sub: (x, k, like) => like(x.shape.with(axisOf(x, k), 1)).sub(x),
  mul: (x, _, like) => x.mul(like(x.shape.slice(1)).sin()),
  div: (x, _, like) => x.div(positive(like(x.shape))),
  pow: (x, _, like) => x.sin().add(2).pow(like(x.shape).cos()).add(x.cos().pow(3)),
  atan2: (x, _, like) => x.atan2(positive(like(x.shape))),
  where: (x, k, like) =>
    where(tensor(indices(x.shape.at(-1) ?? 1, 2, k), { dtype: x.dtype }), x, like(x.shape)),
  sum: (x, k) => x.sum(axisOf(x, k)).div(x.shape[axisOf(x, k)]),
  centre: (x, k) => x.sub(x.mean(axisOf(x, k), { keepDims: true })),
  mean: (x) => x.mean(),
  dense: (x, k, like) =>
    x.matmul(like([x.shape.at(-1) ?? 1, 1 + (k % 7)]).sin()).div(x.shape.at(-1) ?? 1),
  gram: (x) => {
    const rows = x.reshape([x.shape[0], -1]).sin();
    return (
      rows.shape[0] > rows.shape[1] ? rows.transpose().matmul(rows) : rows.matmul(rows.transpose())
    ).div(Math.max(...rows.shape));
  },
  batchedMatmul: (x, k, like) =>
    x
      .reshape([x.shape[0], 1, -1])
      .matmul(like([x.shape[0], x.size / x.shape[0], 1 + (k % 2)]).sin())
      .div(x.size / x.shape[0]),
  transpose: (x, k) =>
    x.transpose(range(x.shape.length).map((axis) => (axis + 1 + k) % x.shape.length)),
  flatten: (x, k) => x.reshape(k % 2 ? [-1] : [x.shape[0], -1]),
  fold: (x) => x.reshape(x.size % 2 ? [1, -1] : [-1, 2]),
  slice: (x, k) => x.slice((k >> 2) % x.shape[axisOf(x, k)], undefined, axisOf(x, k)),
  at: (x, k) => x.at((k >> 2) % x.shape[axisOf(x, k)], axisOf(x, k)),
  concat: (x, k, like) =>
    concat([x, like(x.shape.with(axisOf(x, k), 1 + (k % 3))), x.cos()], axisOf(x, k)),
  stack: (x, k, like) => stack([x, like(x.shape)], k % (x.shape.length + 1)),
  gather: (x, k) => x.gather(indices(1 + (k % 11), x.shape[axisOf(x, k)], k), axisOf(x, k)),
  scatter: (x, k) =>
    scatterAdd(x, indices(x.shape[0], 1 + (k % 9), k), 1 + (k % 9)).div(x.shape[0]),
};

// These have kinks, where rounding could send two evaluations down different branches of a gradient.
const KINKED: Record<string, Move> = {
  abs: (x) => x.abs(),
  maximum: (x, _, like) => x.maximum(like(x.shape)),
  minimum: (x) => x.minimum(0.25),
  max: (x, k) => x.max(axisOf(x, k)),
  min: (x) => x.min(),
  select: (x) => where(x.less(0), x.mul(0.1), x),
};

const MOVES = { ...SMOOTH, ...KINKED };
const LARGEST = 4000;

/** Random programs over all the primitives; with `kinks`, also those that are not smooth. */
export function programs({ kinks = false, rows = 70 } = {}): fc.Arbitrary<RandomProgram> {
  const move = fc.tuple(
    fc.constantFrom(...Object.keys(kinks ? MOVES : SMOOTH)),
    fc.nat(2),
    fc.nat(99),
    fc.nat(99),
  );
  const shape = fc.tuple(fc.integer({ min: 1, max: rows }), fc.integer({ min: 1, max: 6 }));
  return fc
    .tuple(shape, fc.array(move, { minLength: 1, maxLength: 9 }))
    .map(([[count, width], moves]) => {
      const shapes = [[count, width], [width, 5], [width]];
      const fn = (args: Tensor[]): Tensor[] => {
        const made = [args[2], args[1], args[0]];
        for (const [name, back, other, k] of moves) {
          const x = made[made.length - 1 - back];
          const result = MOVES[name](x.shape.length > 0 ? x : x.reshape([1]), k, (to) =>
            fit(made, other, to),
          );
          made.push(result.size > LARGEST ? result.mean(0) : result);
        }
        return made.slice(-2);
      };
      return {
        fn,
        loss: (args) =>
          fn(args)
            .map((y) => y.add(0.3).sin().mean())
            .reduce((a, b) => a.add(b)),
        args: (dtype = "float64", seed = 0) =>
          shapes.map((to, j) =>
            tensor(
              range(sizeOf(to)).map((i) => Math.sin((i + 1) * (i + 2.3 + j) + seed)),
              { shape: to, dtype },
            ),
          ),
        toString: () => JSON.stringify({ shapes, moves }),
      };
    });
}

/** One of the tensors so far, by broadcasting if it can, and else by repeating its elements. */
function fit(made: Tensor[], choice: number, shape: Shape): Tensor {
  const fitting = made.filter(
    (x) =>
      x.shape.length <= shape.length &&
      x.shape.every((n, axis) => n === 1 || n === shape[shape.length - x.shape.length + axis]),
  );
  if (fitting.length > 0 && choice % 4 > 0)
    return fitting[choice % fitting.length].broadcastTo(shape);
  const x = made[choice % made.length];
  return x
    .reshape([-1])
    .gather(range(sizeOf(shape)).map((i) => i % x.size))
    .reshape(shape);
}
