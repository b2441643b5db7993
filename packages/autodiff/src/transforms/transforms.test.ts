import { describe, expect, test } from "vitest";
import {
  concat,
  customVjp,
  eye,
  grad,
  jit,
  linspace,
  ones,
  pmap,
  stopGradient,
  tensor,
  valueAndGrad,
  vjp,
  vmap,
  where,
  zeros,
} from "../index.ts";
import { expectClose } from "../testing/close.ts";

const x = tensor([1, 2, 3]);

describe("tensors", () => {
  test("give NumPy's results", () => {
    const m = tensor([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    expect(m.matmul(x).toArray()).toEqual([14, 32]);
    expect(tensor([1, 1]).matmul(m).toArray()).toEqual([5, 7, 9]);
    expect(m.reshape([2, 1, 1, 3]).matmul(ones([4, 3, 2])).shape).toEqual([2, 4, 1, 2]);
    expect(m.sum(0).toArray()).toEqual([5, 7, 9]);
    expect(m.min(-1, { keepDims: true }).toArray()).toEqual([[1], [4]]);
    expect(m.gather([[2, 0]], 1).toArray()).toEqual([[[3, 1]], [[6, 4]]]);
    expect(m.slice(-2, undefined, 1).at(-1).toArray()).toEqual([5, 6]);
    expect(where(x.greater(1), m, -1).toArray()).toEqual([
      [-1, 2, 3],
      [-1, 5, 6],
    ]);
    expect(concat([eye(2), m], 1).toArray()).toEqual([
      [1, 0, 1, 2, 3],
      [0, 1, 4, 5, 6],
    ]);
    expect(linspace(0, 1, 3).pow(-2).toArray()).toEqual([Infinity, 4, 1]);
  });

  test("promote float32 beside float64, but not beside a number", () => {
    const narrow = x.astype("float32");
    expect([narrow.add(1).dtype, narrow.add(x).dtype]).toEqual(["float32", "float64"]);
    const f = (y) => y.mul(x).sum();
    expectClose([grad(f)(narrow), jit(grad(f))(narrow)], [narrow, narrow], 0);
  });

  test("do not change with the arrays that they came from or gave out", () => {
    const source = Float64Array.of(1, 2);
    const made = tensor(source);
    source[0] = 9;
    made.data()[1] = 9;
    expect(made.toArray()).toEqual([1, 2]);
  });

  test.each([
    [() => x.add(zeros([2])), "add: shapes [3] and [2] do not broadcast"],
    [() => zeros([2, 3]).matmul(zeros([4, 5])), "matmul: shapes [2, 3] and [4, 5]"],
    [() => x.reshape([2, -1]), "reshape: shapes [3] and [2, -1]"],
    [() => concat([zeros([2, 3]), zeros([2, 4])]), "concat: shapes [2, 3] and [2, 4]"],
    [() => x.sum(1), "sum: there is no axis 1 in shape [3]"],
    [() => x.slice(2, 5), "slice: 2 to 5 is not within axis 0 of shape [3]"],
    [() => tensor([[1, 2], [3]]), "data[1] must be a list of 2"],
    [() => tensor([1, "2"]), "data[1] is not a number"],
    [() => x + 1, "JavaScript operators do not work on tensors"],
    [() => vmap((a, b) => a.add(b))(x, zeros([4])), "vmap: shapes [3] and [4]"],
    [() => grad((y) => y)(x), "must return a scalar, but gave shape [3]"],
    [() => grad((y) => y)(3), "wrap numbers in tensor()"],
    [() => jit((y) => y)(new Float64Array(2)), "pass tensor(array)"],
    [() => grad((y) => pmap((z) => z)(y))(x), "pmap must be the outermost"],
  ])("name what went wrong: %#", (call, message) => {
    expect(call).toThrow(message);
  });
});

describe.each([
  ["grad", grad],
  ["vmap", vmap],
  ["jit", jit],
])("inside %s", (name, transform) => {
  test("reading a traced value is refused, and a constant can be read", () => {
    expect(() => transform((y) => y.sum().mul(y.sum().item()))(x)).toThrow(
      `while ${name} is tracing`,
    );
    expectClose(
      transform((y) => y.sum().mul(x.add(1).sum().item()))(x),
      transform((y) => y.sum().mul(9))(x),
      0,
    );
  });

  test("a leaked value is refused wherever it is used", () => {
    let leaked = x;
    transform((y) => {
      leaked = y.sin();
      return leaked.sum();
    })(x);
    for (const use of [() => leaked.add(1), () => leaked.toArray(), () => jit(() => leaked)()]) {
      expect(use).toThrow(`leaked out of ${name}`);
    }
  });
});

describe("transforms", () => {
  test("keep nested variables apart", () => {
    // d/dx (x · d/dy (x + y)) is 1; confusing the two gives 2.
    const outer = (a) => a.mul(grad((b) => a.add(b))(a));
    expect([grad(outer)(tensor(1)).item(), jit(grad(outer))(tensor(1)).item()]).toEqual([1, 1]);
    expect(vmap((a) => vmap((b) => a.sub(b))(x))(x).toArray()).toEqual([
      [0, -1, -2],
      [1, 0, -1],
      [2, 1, 0],
    ]);
  });

  test("take a chain of 100,000 operations", () => {
    const chain = (start) =>
      Array.from({ length: 50_000 })
        .reduce((y) => y.mul(1.00001).add(0.5), start)
        .sum();
    for (const step of [grad(chain), jit(valueAndGrad(chain))]) {
      expect([step(x)].flat().at(-1).data()[2]).toBeCloseTo(1.00001 ** 50_000, 9);
    }
    expect(vmap(chain)(x).shape).toEqual([3]);
  });

  test("return trees, auxiliary outputs, and zeros for what is unused", () => {
    const f = ({ a }) => [a[0].square().sum(), { twice: a[0].mul(2), note: "kept" }];
    const [gradient, aux] = jit(grad(f, { hasAux: true }))({ a: [x], unused: x });
    expectClose([gradient, aux], [{ a: [x.mul(2)], unused: zeros([3]) }, x.mul(2)], 0);
    expect(aux.note).toBe("kept");
  });

  test("vjp pulls a cotangent back to every argument", () => {
    const [, pullBack] = vjp((a, b) => [a.mul(b), a], x, x.add(1));
    expectClose(pullBack([ones([3]), x]), [x.mul(2).add(1), x], 0);
  });

  test("jit traces again only for new shapes or plain arguments", () => {
    let traces = 0;
    const f = jit((y, power) => {
      traces++;
      return y.pow(power);
    });
    const results = [f(x, 2), f(x.neg(), 2), f(x, 3), f(tensor([2]), 3)];
    expect(results.map((y) => y.toArray())).toEqual([[1, 4, 9], [1, 4, 9], [1, 8, 27], [8]]);
    expect(traces).toBe(3);
  });

  test("stopGradient and custom rules hold under every transform", () => {
    const clipped = customVjp(
      (y) => y.square(),
      (g, [y]) => [g.mul(y.minimum(2.5))],
    );
    const f = (y) => clipped(y).add(stopGradient(y)).sum();
    for (const slope of [grad(f), jit(grad(f)), vmap(grad(f)), grad((y) => vmap(f)(y).sum())]) {
      expect(slope(x).toArray()).toEqual([1, 2, 2.5]);
    }
    expect(vmap(grad(grad(f)))(x).toArray()).toEqual([1, 1, 0]);
    expect(jit(f)(x).item()).toBe(20);
  });

  test.each([
    ["a whole negative power", (r) => r.pow(-6), 1e-5, -6e35],
    ["a higher one", (r) => r.pow(-12), 0.01, -1.2e27],
    ["a fractional one", (r) => r.pow(-0.25), 2e-31, -0.25 * 2e-31 ** -1.25],
    ["the logarithm of one", (r) => r.pow(-6).log(), 1e-6, -6e6],
    ["the logarithm of a fractional one", (r) => r.pow(-6.5).log(), 2e-6, -6.5 / 2e-6],
    ["a high positive power", (r) => r.pow(12), 1e3, 1.2e34],
    ["a small quotient", (b) => b.mul(0).add(1e-35).div(b).mul(1e3), 1e-30, -1e28],
    ["a scaled one", (b) => tensor(1e-36, { dtype: b.dtype }).div(b).mul(1e10), 1e-30, -1e34],
    ["a large one", (b) => tensor(1e35, { dtype: b.dtype }).div(b).mul(1e10), 1e5, -1e35],
    ["atan", (t) => t.atan().mul(1e30), 1e25, 1e-20],
    ["atan2 far out", (y) => y.atan2(1e25), 1e25, 5e-26],
    ["atan2 close in", (t) => tensor(1e-25, { dtype: t.dtype }).atan2(t), 1e-25, -5e24],
    ["asin near 1", (t) => t.asin(), 1 - 2 ** -13, (2 ** -12 - 2 ** -26) ** -0.5],
    ["the second derivative of a power", grad((r) => r.pow(-6)), 1e-4, 4.2e33],
  ])("in float32, the gradient of %s does not overflow on its way", (_, f, at, slope) => {
    for (const g of [grad(f), jit(grad(f))])
      expect(g(tensor(at, { dtype: "float32" })).item() / slope).toBeCloseTo(1, 5);
  });

  test("gradients at infinity and zero keep their limits", () => {
    const slopes = (f, ...at) =>
      grad((y) => f(y).sum())(tensor(at))
        .abs()
        .toArray();
    expect(slopes((y) => y.atan(), Infinity, 0)).toEqual([0, 1]);
    expect(slopes((y) => y.pow(-2), Infinity, 0)).toEqual([0, Infinity]);
    expect(slopes((y) => y.pow(2.5), Infinity, 0)).toEqual([Infinity, 0]);
    expect(slopes((y) => tensor(1).div(y), Infinity, 0)).toEqual([0, Infinity]);
  });

  test("kinks have the usual gradients", () => {
    const y = tensor([-2, 0, 3, 3]);
    const slope = (f) => jit(grad((z) => f(z).sum()))(y).toArray();
    expect(slope((z) => z.abs())).toEqual([-1, 0, 1, 1]);
    expect(slope((z) => z.max())).toEqual([0, 0, 0.5, 0.5]);
    expect(slope((z) => z.maximum(0).add(z.minimum(0)))).toEqual([1, 1, 1, 1]);
  });

  test("pmap weights a mean by rows, over uneven shards and over a group", async () => {
    const options = { inAxes: ["shards"], reduce: "mean", threads: 2 };
    const shards = [x, tensor([10])];
    expect((await pmap((y) => y.mean(), options)(shards)).item()).toBe(4);
    const peer = [24, 4];
    const group = {
      rank: 0,
      size: 2,
      sum: (values) => values.set(values.map((own, i) => own + peer[i])),
    };
    expect((await pmap((y) => y.mean(), { ...options, group })(shards)).item()).toBe(5);
  });
});

test("compiles a custom rule's function as it is, though an argument is empty", () => {
  const shifted = customVjp(
    (values, extra) => values.add(extra.sum()),
    (g) => [g, null],
  );
  expect(jit(shifted)(x, zeros([0])).toArray()).toEqual([1, 2, 3]);
});
