import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { interpreted } from "../core/evaluate.ts";
import { range } from "../core/shape.ts";
import {
  arange,
  checkGradient,
  cholesky,
  einsum,
  eye,
  grad,
  jit,
  jvp,
  ones,
  Random,
  solve,
  stack,
  tensor,
  vmap,
  zeros,
} from "../index.ts";
import { expectClose } from "../testing/close.ts";
import { onEachTarget } from "../testing/targets.ts";

const random = new Random(5);
const m = tensor([
  [3, 1, 4, 1],
  [5, 9, 2, 6],
]);

/** A function on the interpreter, and compiled. */
const bothWays = (f) => [(...args) => interpreted(() => f(...args)), jit(f)];

describe("NumPy's results", () => {
  test.each([
    [(x) => x.argmax(), 5],
    [(x) => x.argmin(1), [1, 2]],
    [(x) => x.argmax(0), [1, 1, 0, 1]],
    [(x) => x.cumsum(), [3, 4, 8, 9, 14, 23, 25, 31]],
    [(x) => x.cumsum(0).at(1), [8, 10, 6, 7]],
    [(x) => x.prod(), 6480],
    [(x) => x.slice(0, 3, 1).prod(1, { keepDims: true }), [[12], [90]]],
    [(x) => x.slice(0, 0).prod(0), [1, 1, 1, 1]],
    [(x) => x.sort().at(1), [2, 5, 6, 9]],
    [(x) => x.sort(0).at(0), [3, 1, 2, 1]],
    [(x) => x.argsort().at(0), [1, 3, 0, 2]],
    [(x) => x.flip().at(0), [6, 2, 9, 5]],
    [(x) => x.flip(0).at(0), [5, 9, 2, 6]],
    [(x) => x.slice(1, undefined, 1, 2).at(1), [9, 6]],
    [(x) => x.at(1).slice(-1, 0, 0, -2), [6, 9]],
    [(x) => x.at(1).slice(2, undefined, 0, -1).slice(0, 3, 0, 2), [2, 5]],
    [(x) => x.at(0).pad([[2, 1]], -1), [-1, -1, 3, 1, 4, 1, -1]],
    [(x) => x.pad(1).sum(1), [0, 9, 22, 0]],
    [(x) => x.slice(0, 0).sort().cumsum(1).flip(), []],
    [(x) => einsum("ij->j", x), [8, 10, 6, 7]],
    [(x) => einsum("ji", x).at(2), [4, 2]],
    [(x) => einsum("ii", x.slice(0, 2, 1)), 12],
    [(x) => einsum("iji->j", x.reshape([2, 2, 2])), [12, 10]],
    [(x) => einsum("...j,j", x, x.at(0)), [27, 38]],
    [(x) => einsum("i,j->ij", x.at(0, 1), x.at(1, 1)).at(1), [5, 45]],
    [(x) => einsum("ij,ij->i", x, x.slice(0, 1, 1)), [27, 110]],
    [(x) => einsum("ij,kj,k->i", x, x, x.at(0, 1)), [271, 844]],
  ])("%s", (f, expected) => {
    for (const g of bothWays(f)) expect(g(m).toArray()).toEqual(expected);
  });

  test.each([
    [() => m.slice(0, 2, 0, 0), "the step must be a whole number other than 0"],
    [() => m.slice(0, 2, 1, -1), "slice: 0 to 2 is not within axis 1"],
    [
      () => m.pad([1, 1]),
      "pad: needs a whole number, or [before, after] for each axis of shape [2, 4]",
    ],
    [() => m.pad(-1), "but got -1"],
    [() => m.sort(2), "sort: there is no axis 2"],
    [() => m.flip([0, 0]), "flip: an axis repeats"],
    [() => zeros([0]).argmax(), "argmax: shape [0] has no element"],
    [() => einsum("ij,jk", m), "names 2 operands, but got 1"],
    [() => einsum("ijk", m), '"ijk" does not fit shape [2, 4]'],
    [() => einsum("...ijk", m), "does not fit shape [2, 4]"],
    [() => einsum("ij,jk->ik", m, m), 'shapes [2, 4] and [2, 4] disagree on "j"'],
    [() => einsum("ii", m.slice(0, 1)), 'disagree on "i"'],
    [() => einsum("ij->ik", m), "each letter of the result"],
    [() => einsum("...j->j", m), 'the result needs a "..."'],
    [() => einsum("i j; k", m), "write letters"],
    [() => solve(m, m), "solve: needs square matrices, but the shape is [2, 4]"],
    [() => solve(eye(3), m), "solve: shapes [3, 3] and [2, 4] differ in their rows"],
    [
      () => jvp((x) => x, [m], [m.at(0)]),
      "jvp: shapes [2, 4] and [4] of an argument and its tangent",
    ],
    [() => jvp((x) => x, m, m), "a list of its arguments"],
  ])("are refused with the cause: %#", (call, message) => {
    expect(call).toThrow(message);
  });

  test("prod has its gradient at zeros, and sort at its elements' places", () => {
    expect(grad((x) => x.prod())(tensor([2, 0, 3, 5, 7])).toArray()).toEqual([0, 210, 0, 0, 0]);
    expect(grad((x) => x.sort().mul(arange(3)).sum())(tensor([5, 9, 2])).toArray()).toEqual([
      1, 2, 0,
    ]);
    expect(vmap(grad((x) => x.gather(x.argmax())))(m).toArray()).toEqual([
      [0, 0, 1, 0],
      [0, 1, 0, 0],
    ]);
  });

  test("erf is within 4 ulp", () => {
    // ∫ exp(−t²) as a series of positive terms, in 200-bit fixed point.
    const ONE = 1n << 200n;
    const exact = (x) => {
      const at = BigInt(x * 2 ** 100) << 100n;
      const square = (at * at) / ONE;
      let [sum, exp, term, power] = [0n, 0n, at, ONE];
      for (let n = 1n; n < 250n; n++) {
        [sum, exp] = [sum + term, exp + power];
        [term, power] = [(2n * term * square) / ONE / (2n * n + 1n), (power * square) / ONE / n];
      }
      const scale = 1128379167095512573896158903121545n;
      return Number((sum * scale * ONE) / exp / 10n ** 33n) / 2 ** 200;
    };
    const points = [...range(600).map((i) => Math.fround(i / 97 - 0.2)), 2 ** -70, -1, -3, 7];
    const truth = points.map(exact);
    for (const [dtype, bits] of [
      ["float32", 23],
      ["float64", 52],
    ]) {
      for (const f of bothWays((x) => x.erf())) {
        const errors = [...f(tensor(points, { dtype })).data()].map(
          (y, i) =>
            Math.abs(y - truth[i]) / 2 ** (Math.floor(Math.log2(Math.abs(truth[i]))) - bits),
        );
        expect(Math.max(...errors)).toBeLessThanOrEqual(4);
        expect(f(tensor([NaN, Infinity, -1e30, -0], { dtype })).toArray()).toEqual([
          NaN,
          1,
          -1,
          -0,
        ]);
      }
    }
  });
});

onEachTarget("algorithms", () => {
  test("order any numbers as JavaScript does", () => {
    const number = fc.oneof(
      fc.integer({ min: -9, max: 9 }),
      fc.constantFrom(NaN, Infinity, -Infinity),
    );
    const dtypes = fc.constantFrom("float32", "float64");
    const all = jit((x) => [x.sort(), x.argsort(), x.argmax(), x.argmin()]);
    const property = fc.property(
      fc.array(number, { minLength: 1, maxLength: 70, size: "max" }),
      dtypes,
      (values, dtype) => {
        const sorted = [...Float64Array.from(values).sort()];
        const places = [...new Set(sorted)].flatMap((x) =>
          range(values.length).filter((i) => Object.is(values[i], x)),
        );
        const first = (x) => values.findIndex((each) => Object.is(each, x));
        expect(all(tensor(values, { dtype })).map((y) => y.toArray())).toEqual([
          ...[sorted, places],
          ...[first(Math.max(...values)), first(Math.min(...values))],
        ]);
      },
    );
    fc.assert(property, { numRuns: 30 });
  });

  test.each([
    [1, "float64"],
    [17, "float32"],
    [70, "float64"],
  ])("solve and factor matrices of %i rows in %s", (n, dtype) => {
    const tolerance = dtype === "float32" ? 1e-4 : 1e-11;
    const index = arange(n, { dtype });
    const below = index.reshape([n, 1]).greater(index);
    const lower = random
      .normal([3, n, n], { dtype, deviation: 1 / n })
      .mul(below)
      .add(eye(n, { dtype }));
    const a = einsum("bij,bkj->bik", lower, lower);
    const x = random.normal([3, n, 5], { dtype });
    // Upside down, a matrix needs its rows exchanged.
    const flipped = lower.flip(1);
    for (const f of bothWays(cholesky)) expectClose(f(a), lower, tolerance);
    for (const f of bothWays(solve)) {
      expectClose(f(flipped, flipped.matmul(x)), x, tolerance);
      expectClose(f(a.at(0), a.at(0).matmul(x)), x, tolerance);
      expectClose(f(a.at(0), a.at(0).matmul(index)), index, tolerance * n);
    }
  });

  test("refuse a singular or an indefinite matrix, and go on", () => {
    const [good, bad] = [eye(2), ones([2, 2])];
    for (const f of bothWays(solve)) {
      expect(() => f(stack([good, bad]), good)).toThrow("solve: a matrix is singular");
      expectClose(f(stack([good, good]), bad), stack([bad, bad]), 0);
    }
    for (const f of bothWays(cholesky)) {
      for (const a of [bad, good.neg(), good.mul(NaN)])
        expect(() => f(a)).toThrow("not positive definite");
    }
  });

  test("share a batch among threads", () => {
    const x = random.normal([501, 9, 9]);
    const f = (a) => [solve(a, a.cos()), a.sort(1), a.cumsum(2)];
    expectClose(jit(f, { threads: 3 })(x), jit(f)(x), 0);
  });
});

test("solve and cholesky have gradients, also of a batch and of second order", () => {
  const point = {
    a: random.normal([2, 3, 3], { deviation: 0.2 }).add(eye(3)),
    b: random.normal([3]),
  };
  const loss = ({ a, b }) => solve(a, b).sin().sum().add(cholesky(a).add(0.3).cos().sum());
  checkGradient(loss, point);
  checkGradient((at) => grad(loss)(at).a.square().sum(), point);
  // The logarithm of a determinant has the inverse for its gradient.
  const a = einsum("bij,bkj->ik", point.a, point.a);
  const logDeterminant = (matrix) => einsum("ii->i", cholesky(matrix)).log().sum().mul(2);
  expectClose(grad(logDeterminant)(a).matmul(a), eye(3), 1e-13);
});
