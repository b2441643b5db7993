import { describe, expect, test } from "vitest";
import { interpreted } from "../core/evaluate.ts";
import { range } from "../core/shape.ts";
import { trace } from "../core/trace.ts";
import { graphOf } from "../graph/simplify.ts";
import {
  grad,
  hessian,
  jit,
  jvp,
  pmap,
  Random,
  scan,
  stack,
  tensor,
  treeMap,
  valueAndGrad,
  vmap,
  zeros,
} from "../index.ts";
import { inSeries, plan } from "../runtime/plan.ts";
import { expectClose } from "../testing/close.ts";
import { onEachTarget } from "../testing/targets.ts";

const random = new Random(3);

/** The same loop in JavaScript. */
function unrolled(step, start, xs, { reverse = false } = {}) {
  const rows = range(xs.shape[0]);
  const ys = [];
  let carry = start;
  for (const t of reverse ? rows.toReversed() : rows) [carry, ys[t]] = step(carry, xs.at(t));
  return [carry, treeMap((...all) => stack(all), ...ys)];
}

const weights = {
  mix: random.normal([3, 3], { deviation: 0.5 }),
  start: random.normal([3]),
  xs: random.normal([6, 3]),
};

/** A recurrent network that swaps its carries, counts, and has a loop within its loop. */
const recurrent =
  (loop, reverse) =>
  ({ mix, start, xs }) => {
    const step = ({ a, b, count }, x) => {
      const [inner] = loop((sum, w) => [sum.mul(0.5).add(w.mul(x).sin()), sum], a, mix);
      return [
        { b: a, a: b.matmul(mix).add(inner).tanh(), count: count.add(1).astype("int32") },
        [a.sum(), x.mul(count)],
      ];
    };
    const count = tensor(0, { dtype: "int32" });
    const [last, ys] = loop(step, { a: start, b: start.cos(), count }, xs, { reverse });
    return [last.a, last.b, last.count, ys];
  };

const lossOf = (f) => (args) => {
  const [a, , , [sums, scaled]] = f(args);
  return a.sum().add(sums.sin().sum()).add(scaled.square().mean());
};

onEachTarget("scan equals the unrolled loop", () => {
  const batch = random.normal([5, 6, 3]);
  const ways = {
    alone: (f) => f,
    "under grad": (f) => valueAndGrad(lossOf(f)),
    "under hessian": (f) => (args) => hessian((start) => lossOf(f)({ ...args, start }))(args.start),
    "under jvp": (f) => (args) => jvp(lossOf(f), [args], [treeMap((x) => x.cos(), args)]),
    "under vmap": (f) => (args) => vmap((xs) => f({ ...args, xs }))(batch),
    "under vmap of what it closes over": (f) => (args) =>
      vmap((xs) => f({ ...args, mix: xs.slice(0, 3) }))(batch),
    "under grad of vmap": (f) =>
      grad((args) => vmap((xs) => lossOf(f)({ ...args, xs }))(batch).sum()),
  };
  test.each(Object.keys(ways))("%s", (name) => {
    const reverse = name.length % 2 === 1;
    const [scanned, plain] = [scan, unrolled].map((loop) => ways[name](recurrent(loop, reverse)));
    const expected = interpreted(() => plain(weights));
    expectClose(jit(scanned)(weights), expected, 1e-12);
    if (name !== "under hessian")
      expectClose(
        interpreted(() => scanned(weights)),
        expected,
        1e-12,
      );
  });

  test("on threads", async () => {
    const each = (loop) => vmap((xs) => grad(lossOf(recurrent(loop)))({ ...weights, xs }));
    const sharded = pmap(each(scan), { threads: 2 });
    for (const _ of range(3)) expectClose(await sharded(batch), each(unrolled)(batch), 1e-12);
  });
});

describe("scan", () => {
  const decay = (length) => (rate) =>
    scan((y) => [y.sub(y.mul(rate)), null], tensor(1), null, { length })[0];

  test("compiles to the same calls whatever its length", () => {
    const calls = (length) =>
      inSeries(plan(graphOf(trace("jit", grad(decay(length)), [tensor(0)])), 1).stages);
    const kinds = (task) => task.map((work) => work.binary?.id ?? kinds(work.body));
    expect(kinds(calls(10_000))).toEqual(kinds(calls(10)));
    const [value, slope] = valueAndGrad(decay(10_000))(tensor(1e-4));
    expect(value.item()).toBeCloseTo((1 - 1e-4) ** 10_000, 11);
    expect(slope.item()).toBeCloseTo(-10_000 * (1 - 1e-4) ** 9999, 7);
  });

  test("sends no gradient through figures that are not used", () => {
    const step = ([y, size], x) => [[y.add(x), size.add(y.mul(0).sqrt())], x.sub(x).sqrt()];
    const f = (xs) => scan(step, [tensor(0), tensor(0)], xs)[0][0];
    for (const slope of [grad(f), jit(grad(f))])
      expect(slope(tensor([1, 2])).toArray()).toEqual([1, 1]);
  });

  test("takes no steps, and empty rows", () => {
    const f = (xs) => scan((sum, x) => [sum.add(x.sum()).add(1), x], tensor(2), xs);
    for (const g of [f, jit(f)]) {
      expectClose(g(zeros([0, 3])), [tensor(2), zeros([0, 3])], 0);
      expectClose(g(zeros([3, 0])), [tensor(5), zeros([3, 0])], 0);
    }
  });

  test.each([1, 2])(
    "reports a bad index from any step, and then runs again, on %i threads",
    (threads) => {
      const table = tensor([10, 20, 30]);
      const f = jit((rows) => scan((_, row) => [null, table.gather(row)], null, rows)[1], {
        threads,
      });
      expect(() => f(tensor([0, 3, 1]))).toThrow("outside 0 to 2");
      expect(f(tensor([2, 0, 1])).toArray()).toEqual([30, 10, 20]);
    },
  );

  const x = tensor([1, 2]);
  test.each([
    [() => scan((c) => c, x, x), "must return [carry, y]"],
    [
      () => scan(({ h }) => [{ h: h.sum() }, null], { h: x }, x),
      "carry.h starts as float64[2], but the step returns float64[]",
    ],
    [() => scan((c) => [c.astype("float32"), null], x, x), "returns float32[2]"],
    [() => scan((n) => [n + 1, null], 0, x), "carry changes, so it must be a tensor"],
    [() => scan((_, row) => [row, null], 0, x), "carry changes, so it must be a tensor"],
    [() => scan((c) => [c, null], x, null), "give the option length"],
    [() => scan((c) => [c, null], x, x, { length: 3 }), "the length is 3, but xs has 2 rows"],
    [() => scan((c) => [c, null], x, [x, zeros([3])]), "scan: shapes [2] and [3]"],
    [() => scan((c) => [c, null], x, x, { unroll: 2 }), "unroll is not an option"],
    [() => scan((c, row) => [c.mul(row.item()), null], x, x), "while scan is tracing"],
  ])("names what went wrong: %#", (call, message) => {
    expect(call).toThrow(message);
  });
});
