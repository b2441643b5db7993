import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Allocator } from "../core/allocator.ts";
import { interpreted } from "../core/evaluate.ts";
import { range, sizeOf } from "../core/shape.ts";
import { trace } from "../core/trace.ts";
import { fuse } from "../fusion/fuse.ts";
import { lower } from "../fusion/lower.ts";
import { graphOf } from "../graph/simplify.ts";
import {
  arange,
  checkGradient,
  concat,
  einsum,
  full,
  grad,
  jit,
  mlp,
  pmap,
  Random,
  scatterAdd,
  tensor,
  toVector,
  valueAndGrad,
  vmap,
  zeros,
} from "../index.ts";
import { expectClose } from "../testing/close.ts";
import { onEachTarget } from "../testing/targets.ts";
import { Cholesky } from "./cholesky.ts";
import { heap } from "./heap.ts";
import { plan } from "./plan.ts";
import { Square } from "./square.ts";

const random = new Random(7);
const graph = (fn, ...args) => graphOf(trace("jit", fn, args));
const network = mlp({ sizes: [3, 10, 10, 1], activation: "sin" });
const weights = network.init(random);

describe("fusion", () => {
  const longKernels = (fn, rows) =>
    fuse(lower(graph(fn, weights, zeros([rows, 3])))).filter((kernel) => kernel.rows === rows);

  test.each([
    ["matmul", (p, x) => network.apply(p, x).square().mean()],
    [
      "vmap",
      (p, x) =>
        vmap((point) => network.apply(p, point))(x)
          .square()
          .mean(),
    ],
  ])(
    "a loss and its gradient, written with %s, are one kernel that stores nothing long",
    (_, loss) => {
      const kernels = longKernels(valueAndGrad(loss), 5000);
      expect(kernels).toHaveLength(1);
      expect(Math.max(...[...kernels[0].stores].map((value) => value.size))).toBe(100);
    },
  );

  test("across a gather, activations are computed again and never stored", () => {
    const loss = (p, x) => network.apply(p, x).gather([1, 5, 5]).square().sum();
    const stored = longKernels(valueAndGrad(loss), 5000).flatMap((kernel) => [...kernel.stores]);
    expect(Math.max(...stored.map((value) => value.size))).toBe(5000);
  });

  test("a chain of dependent sums costs linear work", () => {
    const chain = (x) => Array.from({ length: 100 }).reduce((y) => y.sub(y.mean()).sin(), x);
    const x = random.normal([3000]);
    expect(fuse(lower(graph(chain, x))).flatMap((kernel) => kernel.loops).length).toBeLessThan(
      100 * 10,
    );
    expectClose(jit(chain)(x), chain(x), 1e-12);
  });

  test("sums over all pairs, and their gradient, go over the pairs once", () => {
    const energy = (x) => x.reshape([-1, 1, 3]).sub(x).square().sum(-1).add(1).log().sum();
    const kernels = fuse(lower(graph(grad(energy), zeros([300, 3]))));
    const overPairs = ({ loops }) => loops.some(({ space }) => sizeOf(space) >= 300 ** 2);
    expect(kernels.filter(overPairs)).toHaveLength(1);
  });

  test("a stencil and its gradient are one kernel, which stores only the gradient", () => {
    const from = (u, i, j) => u.slice(i, i + 62).slice(j, j + 62, 1);
    const loss = (u) =>
      from(u, 0, 1)
        .add(from(u, 2, 1))
        .add(from(u, 1, 0))
        .sub(from(u, 1, 2))
        .square()
        .sum();
    const kernels = fuse(lower(graph(grad(loss), zeros([64, 64]))));
    expect(kernels.map(({ stores }) => [...stores].map(({ size }) => size))).toEqual([[64 * 64]]);
  });

  test.each([
    ["at", 0, (xs, t) => xs.at(t)],
    ["at, on a later axis", 1, (xs, t) => xs.at(t, 1)],
    ["a sliding window", 0, (xs, t) => xs.slice(Math.max(t - 2, 0), t + 1).slice(0, 2, 1)],
    ["gather", 0, (xs, t) => xs.gather([t])],
    ["gather, on a later axis", 1, (xs, t) => xs.gather([t], 1)],
  ])("the gradient of a loop over %s takes linear work", (_, axis, read) => {
    const loss = (xs) =>
      range(xs.shape[axis]).reduce((sum, t) => sum.add(read(xs, t).sin().sum()), tensor(0));
    const work = (length) =>
      graph(grad(loss), zeros([4, 4].with(axis, length))).nodes.reduce(
        (sum, { shape }) => sum + sizeOf(shape),
        0,
      );
    expect(work(400) / work(100)).toBeLessThan(4.2);
    checkGradient(loss, random.normal([4, 4].with(axis, 12)));
  });

  test("machine code is shared by all batch lengths", () => {
    const step = valueAndGrad((p, x) => network.apply(p, x).square().mean());
    const binaries = (rows) =>
      new Set(
        plan(graph(step, weights, zeros([rows, 3])), 1)
          .stages.flat(2)
          .map((call) => call.binary.id),
      );
    expect(binaries(1237)).toEqual(binaries(90_001));
  });
});

onEachTarget("kernels", () => {
  test("a long float32 sum keeps its precision", () => {
    const total = jit((x) => x.sum())(full([2 ** 22 + 3], 0.1, { dtype: "float32" })).item();
    expect(Math.abs(total / (0.1 * (2 ** 22 + 3)) - 1)).toBeLessThan(1e-6);
  });

  test("NaN and infinity in the unused lanes of the last tile reach no total", () => {
    const f = jit((x) => [x.log().sum(), x.neg().max()]);
    f(full([13], Number.NaN));
    expectClose(f(full([13], 2)), [tensor(13 * Math.LN2), tensor(-2)], 1e-14);
  });

  test("large products match the interpreter in every layout, and on any threads exactly", () => {
    const size = fc.integer({ min: 96, max: 260 });
    const layouts = fc.constantFrom("plain", "left", "right", "gram");
    const property = fc.property(
      size,
      size,
      size,
      layouts,
      fc.constantFrom("float32", "float64"),
      (m, n, k, layout, dtype) => {
        const a = random.normal(layout === "left" ? [k, m] : [m, k], { dtype });
        const b = random.normal(layout === "right" ? [n, k] : [k, n], { dtype });
        const f = (x, y) =>
          layout === "gram"
            ? y.transpose().matmul(y)
            : (layout === "left" ? x.transpose() : x).matmul(
                layout === "right" ? y.transpose() : y,
              );
        const product = jit(f)(a, b);
        expectClose(
          product,
          interpreted(() => f(a, b)),
          dtype === "float32" ? 1e-4 : 1e-12,
        );
        expectClose(jit(f, { threads: 3 })(a, b), product, 0);
      },
    );
    fc.assert(property, { numRuns: 12 });
  });

  test("threads share out rows that stand alone, and change no bit of any result", () => {
    const x = random.normal([20_011, 3]);
    const alone = (points) => network.apply(weights, points);
    const mixed = (points) => {
      const values = alone(points).at(0, 1);
      const places = values.abs().mul(1000).minimum(9);
      return [values.sub(values.mean()), values.gather(places), scatterAdd(values, places, 10)];
    };
    expect(plan(graph(alone, x), 3).stages.map((calls) => calls.length)).toEqual([3]);
    for (const fn of [alone, mixed]) {
      const [one, three] = [1, 3].map((threads) => toVector(jit(fn, { threads })(x)));
      expect(three).toEqual(one);
    }
  });

  test("threads share sums over the rows too, in an order that does not depend on them", () => {
    const x = random.normal([50_003, 3], { dtype: "float32" });
    const layers = network.init(random, "float32");
    const step = valueAndGrad((p, points) => {
      const values = network.apply(p, points);
      return values.square().mean().add(values.max());
    });
    expect(Math.max(...plan(graph(step, layers, x), 3).stages.map((tasks) => tasks.length))).toBe(
      3,
    );
    const [one, two, three] = [1, 2, 3].map((threads) => jit(step, { threads })(layers, x));
    expectClose([two, three], [one, one], 0);
    const some = x.slice(0, 9001);
    expectClose(
      jit(step, { threads: 2 })(layers, some),
      interpreted(() => step(layers, some)),
      1e-5,
    );
  });

  test.each(["float32", "float64"])(
    "wide layers have the interpreter's gradient in %s",
    (dtype) => {
      const wide = mlp({ sizes: [3, 47, 70, 64, 1] });
      const [layers, x] = [wide.init(random, dtype), random.normal([701, 3], { dtype })];
      const step = valueAndGrad((p) => wide.apply(p, x).square().mean());
      expectClose(
        jit(step)(layers),
        interpreted(() => step(layers)),
        dtype === "float32" ? 1e-5 : 1e-13,
      );
    },
  );

  test("batches of products match the interpreter, with any strides", () => {
    const size = fc.integer({ min: 16, max: 70 });
    const layout = fc.constantFrom("bij", "bji", "ibj", "ijb", "ij");
    const dtypes = fc.constantFrom("float32", "float64");
    const property = fc.property(
      size,
      size,
      size,
      layout,
      layout,
      dtypes,
      fc.boolean(),
      (i, j, k, left, right, dtype, flips) => {
        const names = [
          left.includes("b") ? left : "bij",
          right.replace("j", "k").replace("i", "j"),
        ];
        const args = names.map((name) =>
          random.normal(
            [...name].map((axis) => ({ b: 3, i, j, k })[axis]),
            { dtype },
          ),
        );
        const f = (a, b) => einsum(`${names}->bik`, flips ? a.flip() : a, flips ? b.flip() : b);
        const product = jit(f)(...args);
        expectClose(
          product,
          interpreted(() => f(...args)),
          dtype === "float32" ? 1e-4 : 1e-12,
        );
        expectClose(jit(f, { threads: 2 })(...args), product, 0);
      },
    );
    fc.assert(property, { numRuns: 25 });
  });

  test("int32 saturates, compiled or not", () => {
    const values = [3e9, -3e9, 2 ** 32, Infinity, -Infinity, NaN, -1.9, 1.9];
    const [most, least] = [2 ** 31 - 1, -(2 ** 31)];
    const expected = [most, least, most, most, least, 0, -1, 1];
    const whole = (x) => x.astype("int32");
    for (const dtype of ["float32", "float64"]) {
      for (const f of [whole, jit(whole)])
        expect(f(tensor(values, { dtype })).toArray()).toEqual(expected);
    }
    expect(tensor(values, { dtype: "int32" }).toArray()).toEqual(expected);
  });

  test("an index out of range reads and writes nothing", () => {
    const f = jit((updates, rows) => [scatterAdd(updates, rows, 5), updates.gather(rows)]);
    const [updates, good] = [full([5, 33], 1), Int32Array.of(0, 1, 2, 3, 4)];
    const bystander = jit((x) => x.sum());
    const held = full([5000], 1);
    for (const index of [5, 6, 200, -1, -200, 2 ** 24, 2 ** 31 - 1, -(2 ** 31)]) {
      expect(bystander(held).item()).toBe(5000);
      expect(() => f(updates, tensor(good.with(2, index)))).toThrow("outside 0 to 4");
      expectClose(f(updates, tensor(good)), [updates, updates], 0);
    }
  });

  test("empty tensors and integers pass through", () => {
    const f = (empty, whole) => [
      empty.sum(0),
      empty.sin(),
      empty.transpose().matmul(empty),
      concat([whole, whole]).gather([4, 0]),
      whole.mul(0.5),
    ];
    const args = [zeros([0, 3]), tensor(Int32Array.of(2 ** 30 + 1, -2, 3))];
    expectClose(jit(f)(...args), f(...args), 0);
  });

  test.each([3, -1, Number.NaN, 2 ** 32])(
    "the index %s is refused, eagerly, compiled and on threads",
    async (index) => {
      const indices = tensor([0, 1, 2, index]);
      for (const f of [(i) => arange(3).gather(i), (i) => scatterAdd(i, i, 3)]) {
        expect(() => f(indices)).toThrow("an index lies outside 0 to 2");
        expect(() => jit(f)(indices)).toThrow("an index lies outside 0 to 2");
        const sharded = pmap(f, { threads: 2 });
        await expect(sharded(indices)).rejects.toThrow("an index lies outside 0 to 2");
        expect((await sharded(tensor([0, 1, 2, 2]))).size).toBeGreaterThan(3);
      }
    },
  );
});

onEachTarget("Cholesky", () => {
  test.each([
    [1, 1],
    [7, 1],
    [61, 2],
    [330, 2],
  ])("solves a system of %i on %i threads", (size, threads) => {
    const a = random.normal([size + 5, size]);
    const matrix = jit((x) => x.transpose().matmul(x))(a);
    const x = random.normal([size]);
    const [square, cholesky] = [new Square(size, threads), new Cholesky(size, threads)];
    square.entries().set(matrix.data());
    expect(cholesky.factor(square, new Float64Array(size).fill(0.5))).toBe(true);
    expectClose(tensor(cholesky.solve(matrix.matmul(x).add(x.mul(0.5)).data())), x, 1e-10);
    expect(cholesky.factor(square, new Float64Array(size).with(-1, -1e9))).toBe(false);
    for (const each of [square, cholesky]) each.release();
  });
});

describe("memory", () => {
  test("the allocator never overlaps ranges, and merges what is released", () => {
    const property = fc.property(
      fc.array(fc.tuple(fc.integer({ min: 1, max: 9 }), fc.nat())),
      (moves) => {
        const [room, held] = [new Allocator(), []];
        for (const [size, choice] of moves) {
          const start = room.take(size);
          expect(
            held.every(([from, length]) => start >= from + length || from >= start + size),
          ).toBe(true);
          held.push([start, size]);
          if (choice % 2) room.release(...held.splice(choice % held.length, 1)[0]);
        }
        for (const range of held) room.release(...range);
        expect(room.take(1000)).toBe(0);
      },
    );
    fc.assert(property);
  });

  test("a program whose arena was taken back still gives the right answer", () => {
    const x = random.normal([1000]);
    const constant = random.normal([1000]);
    const first = jit((y) => y.mul(constant).sum());
    const expected = first(x).item();
    const large = zeros([2 ** 21]);
    for (let i = 0; i < 40; i++) expect(jit((y) => y.add(i).max())(large).item()).toBe(i);
    expect(heap().memory.buffer.byteLength).toBeLessThan(160 * 2 ** 20);
    expect(first(x).item()).toBe(expected);
  });

  test("shards beyond the heap's budget run in waves", async () => {
    const shards = Array.from({ length: 15 }, (_, i) => full([2 ** 20 + (i % 2)], i));
    const maxima = pmap((x) => x.max(0, { keepDims: true }), { inAxes: ["shards"], threads: 2 });
    expect((await maxima(shards)).toArray()).toEqual(shards.map((_, i) => i));
  });
});

test("idle workers let the process end", () => {
  const script = `
    import { arange, pmap } from ${JSON.stringify(new URL("../index.ts", import.meta.url).href)};
    console.log((await pmap((x) => x.sum(), { reduce: "sum", threads: 3 })(arange(100))).item());`;
  const options = { encoding: "utf8", timeout: 60_000 };
  expect(
    execFileSync(
      process.execPath,
      ["--import", "tsx", "--input-type=module", "-e", script],
      options,
    ),
  ).toBe("4950\n");
});
