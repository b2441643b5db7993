import fc from "fast-check";
import type { DType } from "../core/dtype.ts";
import { range, type Shape, sizeOf } from "../core/shape.ts";
import {
  cholesky,
  concat,
  einsum,
  eye,
  jvp,
  scan,
  scatterAdd,
  solve,
  stack,
  type Tensor,
  tensor,
  where,
} from "../index.ts";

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
  erf: (x) => x.mul(2).erf(),
  inverse: (x) => positive(x).add(0.7).pow(-3),
  flip: (x, k) => x.flip(k % 3 ? axisOf(x, k) : undefined),
  stride: (x, k) =>
    x.slice(k & 4 ? -1 : 0, undefined, axisOf(x, k), (k & 4 ? -1 : 1) * (2 + (k % 3))),
  pad: (x, k) =>
    x.pad(
      x.shape.map((_, axis) => [(k >> axis) % 2, (k + axis) % 3]),
      0.5,
    ),
  stencil: (x, k) => {
    const shifted = (by: number): Tensor =>
      x.shape.reduce((y, n, axis) => {
        const start = n > 2 ? (by + axis * k) % 3 : 0;
        return y.slice(start, n > 2 ? start + n - 2 : n, axis);
      }, x);
    return shifted(0).add(shifted(2)).sub(shifted(1).mul(2));
  },
  cumsum: (x, k) => x.cumsum(axisOf(x, k)).div(x.shape[axisOf(x, k)]),
  prod: (x, k) => x.sin().div(x.shape[axisOf(x, k)]).add(1).prod(axisOf(x, k)),
  einsum: (x, k, like) =>
    einsum(
      "i...,ij,j->j...",
      x,
      like([x.shape[0], 1 + (k % 20)]).sin(),
      like([1 + (k % 20)]).cos(),
    ).div(x.shape[0]),
  jvp: (x, _, like) => jvp((y) => y.sin().mul(y.mean()), [x], [like(x.shape)])[1],
  scatter: (x, k) =>
    scatterAdd(x, indices(x.shape[0], 1 + (k % 9), k), 1 + (k % 9)).div(x.shape[0]),
};

/** A well-conditioned symmetric matrix with this many rows. */
function definite(n: number, like: (shape: Shape) => Tensor): Tensor {
  const root = like([n, n]).sin();
  return root.matmul(root.transpose()).div(n).add(eye(n, root));
}

const MATRICES: Record<string, Move> = {
  solve: (x, k, like) => {
    const n = Math.min(x.shape[0], 1 + (k % 19));
    return solve(definite(n, like).flip(0), x.slice(0, n).reshape([n, -1]));
  },
  cholesky: (_, k, like) => cholesky(definite(1 + (k % 19), like)),
};

const SCANS: Record<string, Move> = {
  scan: (x, k, like) => {
    const [weight, first] = [like(x.shape.slice(1)).sin(), like(x.shape.slice(1))];
    const step = (state: Tensor, row: Tensor): [Tensor, Tensor] => [
      state.mul(weight).mul(0.5).add(row).tanh(),
      state.mul(row.mean()),
    ];
    const [last, all] = scan(step, first, x.slice(0, Math.min(x.shape[0], 9)), {
      reverse: k % 2 > 0,
    });
    return k % 3 ? all.add(last) : last;
  },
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

const SORTS: Record<string, Move> = { sort: (x, k) => x.sort(axisOf(x, k)) };

const MOVES = { ...SMOOTH, ...MATRICES, ...SCANS, ...KINKED, ...SORTS };
const LARGEST = 6000;

interface Choices {
  readonly kinks?: boolean;
  /** Only what the GPU can run. */
  readonly gpu?: boolean;
  readonly matrices?: boolean;
  /** The most that the batch has. */
  readonly rows?: number;
  readonly columns?: number;
}

/** Random programs over all the primitives; with `kinks`, also those that are not smooth. */
export function programs({
  kinks = false,
  gpu = false,
  matrices = !gpu,
  rows = 70,
  columns = 6,
}: Choices = {}): fc.Arbitrary<RandomProgram> {
  const sets = [
    SMOOTH,
    kinks && KINKED,
    kinks && !gpu && SORTS,
    !gpu && SCANS,
    matrices && MATRICES,
  ];
  const move = fc.tuple(
    fc.constantFrom(...sets.flatMap((set) => Object.keys(set || {}))),
    fc.nat(2),
    fc.nat(99),
    fc.nat(99),
  );
  const shape = fc.tuple(fc.integer({ min: 1, max: rows }), fc.integer({ min: 1, max: columns }));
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
