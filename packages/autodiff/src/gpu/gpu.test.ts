import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { requires } from "../../../../test/requirements.ts";
import {
  adam,
  applyGradients,
  cholesky,
  concat,
  einsum,
  full,
  type Gpu,
  grad,
  jit,
  linspace,
  mlp,
  openGpu,
  pmap,
  Random,
  randomKey,
  randomNormal,
  scan,
  scatterAdd,
  solve,
  stack,
  type Tensor,
  tensor,
  toVector,
  treeLeaves,
  treeMap,
  valueAndGrad,
  vmap,
  where,
} from "../index.ts";
import { expectClose } from "../testing/close.ts";
import { programs } from "../testing/programs.ts";
import { connect } from "./adapter.ts";
import { Session } from "./session.ts";
import { MAX_TURNS, Shader } from "./shader.ts";

const opened = await openGpu().catch(() => undefined);
const device = opened as Gpu;
const float32 = { dtype: "float32" } as const;
const random = new Random(4);
const normal = (...shape: number[]): Tensor => random.normal(shape, float32);

/** Compares the GPU with the interpreter in float64, relative to each result's largest element. */
async function expectAgreement<Args extends unknown[]>(
  fn: (...args: Args) => unknown,
  ...args: Args
): Promise<void> {
  const found = treeLeaves(await jit(fn, { device })(...args));
  const wide = treeMap((x) => (x.dtype === "float32" ? x.astype("float64") : x), args);
  for (const [index, exact] of treeLeaves(fn(...wide)).entries()) {
    expect(found[index].shape).toEqual(exact.shape);
    if (exact.size === 0) continue;
    const error = found[index].sub(exact).abs().max().item();
    expect(error).toBeLessThanOrEqual(1e-5 * exact.abs().max().item());
  }
}

describe.runIf(requires(opened !== undefined, "a GPU adapter, or Mesa's OpenGL ES"))("GPU", () => {
  it("matches the interpreter on random programs, and so do their gradients", async () => {
    const values = fc.asyncProperty(programs({ kinks: true, gpu: true }), async ({ fn, args }) => {
      expectClose(await jit(fn, { device })(args("float32")), fn(args("float32")), 1e-4);
    });
    await fc.assert(values, { numRuns: 40 });
    const gradients = fc.asyncProperty(programs({ gpu: true }), async ({ loss, args }) => {
      const found = await jit(grad(loss), { device })(args("float32"));
      expectClose(found, grad(loss)(args("float32")), 1e-4);
    });
    await fc.assert(gradients, { numRuns: 20 });
  });

  it("runs vmap like a loop, and pmap like one shard, on random programs", async () => {
    const property = fc.asyncProperty(programs({ rows: 20, gpu: true }), async ({ fn, args }) => {
      const examples = [0, 1, 2].map((seed) => args("float32", seed));
      const stacked = (trees: Tensor[][]): Tensor[] =>
        treeMap((...parts) => stack(parts), trees[0], ...trees.slice(1));
      const [batch, expected] = [stacked(examples), stacked(examples.map(fn))];
      expectClose(await jit(vmap(fn), { device })(batch), expected, 1e-4);
      expectClose(await pmap(vmap(fn), { devices: [device, device] })(batch), expected, 1e-4);
    });
    await fc.assert(property, { numRuns: 12 });
  });

  it("computes every elementwise function to float32's precision, tiny arguments too", async () => {
    const methods = [
      "neg",
      "abs",
      "sign",
      "floor",
      "sqrt",
      "exp",
      "expm1",
      "log",
      "log1p",
    ] as const;
    const trigonometric = [
      "sin",
      "cos",
      "tan",
      "sinh",
      "cosh",
      "tanh",
      "asin",
      "acos",
      "atan",
    ] as const;
    const points = [-9, -2.2, -1, -0.7, -0.3, -1e-9, 0, 1e-5, 0.45, 0.55, 1, 3, 30, Number.NaN];
    const x = tensor(points, float32);
    const y = x.reshape([-1, 1]);
    const all = (x: Tensor, y: Tensor): Record<string, Tensor> => ({
      ...Object.fromEntries([...methods, ...trigonometric].map((name) => [name, x[name]()])),
      atan2: y.atan2(x),
      pow: y.pow(x.clip(-3, 3)),
      extremes: y.maximum(x).mul(y.minimum(x)),
      comparisons: where(y.less(x), 4, y.lessEqual(x).add(y.equal(x))),
    });
    const found = await jit(all, { device })(x, y);
    for (const [name, exact] of Object.entries(all(x, y))) {
      const values = found[name].data();
      const wrong = [...exact.data().entries()].filter(
        ([i, value]) =>
          !Object.is(value, values[i]) && !(Math.abs(values[i] - value) <= 1e-5 * Math.abs(value)),
      );
      expect(
        wrong.map(([i, value]) => [i, value, values[i]]),
        name,
      ).toEqual([]);
    }
  });

  it("moves, reduces and multiplies along any axis, with gradients", async () => {
    const loss = ([a, b]: Tensor[], rows: Tensor): Tensor => {
      const product = a.transpose([1, 0, 2]).matmul(b).gather(rows, 1);
      const joined = concat([product, product.slice(1, 3, 2).sin()], 2);
      return joined
        .max(1)
        .mul(joined.mean([0, 1]))
        .sum();
    };
    const rows = tensor(Int32Array.of(2, 0, 2));
    await expectAgreement(valueAndGrad(loss), [normal(3, 4, 5), normal(5, 6)], rows);
    const pick = vmap(grad((row: Tensor, at: Tensor) => row.gather(at).square()));
    await expectAgreement(pick, normal(3, 4), rows);
    await expectAgreement((x) => [x.sum(0), x.neg(), x], normal(0, 3));
  });

  it("runs NumPy's functions, with gradients", async () => {
    const loss = (x: Tensor): Tensor => {
      const window = x.slice(1, 4).slice(0, undefined, 1, 2).flip(1);
      const joined = einsum(
        "ij,kj->ik",
        window.erf().cumsum(1),
        window.pad(
          [
            [1, 0],
            [0, 0],
          ],
          1,
        ),
      );
      return joined
        .prod(0)
        .sum()
        .add(x.slice(0, 3).slice(1, 5, 1).sin().sum());
    };
    await expectAgreement(valueAndGrad(loss), normal(5, 11));
    await expectAgreement((x) => [x.argmax(1), x.argmin(), x.cumsum()], normal(5, 11));
    const wide = tensor([3e9, -3e9, -1.5, Number.NaN], float32);
    const whole = await jit((x: Tensor) => x.astype("int32"), { device })(wide);
    expect(whole.toArray()).toEqual([2 ** 31 - 1, -(2 ** 31), -1, 0]);
  });

  it.each<[string, (x: Tensor) => unknown]>([
    ["scan", (x) => scan((sum: Tensor, row: Tensor) => [sum.add(row), null], x.at(0), x)],
    ["sort and argsort", (x) => x.sort()],
    ["solve", (x) => solve(x, x)],
    ["cholesky", cholesky],
    ["random keys", (x) => x.add(randomNormal(randomKey(1), [2], float32))],
  ])("refuses %s by name", async (name, fn) => {
    await expect(jit(fn, { device })(normal(2, 2))).rejects.toThrow(`The GPU cannot run ${name}.`);
  });

  it("fuses an elementwise chain into one kernel, and splits a very long one", async () => {
    const chain = (x: Tensor, links: number): Tensor =>
      links === 0 ? x : chain(x.sin().mul(0.5).add(x.mul(0.5)), links - 1);
    const before = device.counts.kernels;
    await expectAgreement(chain, normal(100), 4);
    expect(device.counts.kernels - before).toBe(1);
    await expectAgreement(chain, normal(100), 40);
  });

  it("trains with nothing crossing to or from the device between steps", async () => {
    const model = mlp({ sizes: [2, 8, 1], activation: "sin" });
    const optimizer = adam(0.01);
    const start = model.init(random, "float32");
    const [x, rows] = [normal(300, 2), tensor(random.permutation(300))];
    const loss = (layers: typeof start, x: Tensor): Tensor =>
      model
        .apply(layers, x)
        .gather(rows)
        .sub(x.slice(0, 1, 1))
        .square()
        .mean();
    const step = (layers: typeof start, state: ReturnType<typeof optimizer.init>, x: Tensor) =>
      applyGradients(optimizer, layers, grad(loss)(layers, x), state);
    const stepOnGpu = jit(step, { device: device.resident });
    let onCpu = step(start, optimizer.init(start), x);
    let onGpu = await stepOnGpu(start, optimizer.init(start), x);
    const { uploads, downloads } = device.counts;
    for (let count = 0; count < 10; count++) {
      [onCpu, onGpu] = [step(...onCpu, x), await stepOnGpu(...onGpu, x)];
    }
    expect(device.counts).toMatchObject({ uploads, downloads });
    expect(() => toVector(onGpu)).toThrow(/on the GPU: await gpu.read/);
    const difference = tensor(toVector(await device.read(onGpu))).sub(tensor(toVector(onCpu)));
    expect(difference.abs().max().item()).toBeLessThan(1e-5);
  });

  it("takes the shards of pmap", async () => {
    const loss = valueAndGrad((w: Tensor, x: Tensor) => x.matmul(w).tanh().mean());
    const [w, x] = [normal(3), normal(101, 3)];
    const before = device.counts.kernels;
    const options = { inAxes: [null, 0], reduce: "mean", devices: [device, device] } as const;
    const found = toVector(await pmap(loss, options)(w, x));
    expect([...found]).toEqual([...toVector(loss(w, x))].map((value) => expect.closeTo(value, 5)));
    expect(device.counts.kernels).toBeGreaterThan(before);
  });

  it.each(["sum", "mean", "concat"] as const)("combines resident shards by %s", async (reduce) => {
    const fn = (x: Tensor): Tensor => x.sin().mean(0);
    const shards = [normal(7, 2), normal(30, 2), normal(1, 2)];
    const options = { inAxes: ["shards"], reduce } as const;
    const { downloads } = device.counts;
    const found = await pmap(fn, { ...options, devices: [device.resident] })(shards);
    expect(device.counts.downloads).toBe(downloads);
    expectClose(await device.read(found), await pmap(fn, options)(shards), 1e-6);
  });

  describe("guards against gpu.js's silent wrong answers", () => {
    it("sums and scatters 2^20 elements, past the 65,535 turns of a thread", async () => {
      const x = random.uniform([2 ** 20], float32);
      await expectAgreement((x) => [x.sum(), x.matmul(x), x.neg().max()], x);
      const rows = tensor(Int32Array.from({ length: 2 ** 20 }, (_, i) => (i % 1000 ? 2 : 0)));
      const sums = await jit((x: Tensor) => scatterAdd(x, rows, 4), { device })(
        full([2 ** 20], 1, float32),
      );
      expect(sums.toArray()).toEqual([1049, 0, 2 ** 20 - 1049, 0]);
    });

    it("runs a loop past 1,000 turns", async () => {
      const session = new Session(await connect());
      const shader = new Shader();
      const bounds = ["0", shader.number(MAX_TURNS), "1"] as const;
      const count = shader.fold(
        (total) => `${total} + 1`,
        0,
        bounds,
        () => "",
      );
      const result = await session.download(await session.launch(shader.finish(count, 1), []));
      expect([...result]).toEqual([MAX_TURNS]);
    });

    it("divides indices exactly, up to 2^24", async () => {
      const session = new Session(await connect());
      const count = fc.oneof(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 2, max: 2 ** 24 }));
      await fc.assert(
        fc.asyncProperty(count, fc.integer({ min: 64, max: 2 ** 24 }), async (divisor, top) => {
          const indices = Int32Array.from({ length: 64 }, (_, i) =>
            i % 2 ? top - i : Math.abs(top - (top % divisor) - i / 2),
          );
          const shader = new Shader();
          const [quotient] = shader.divide(shader.read(0, shader.thread), divisor);
          const found = await session.launch(shader.finish(quotient, 64), [
            await session.upload(indices),
          ]);
          expect(Int32Array.from(await session.download(found))).toEqual(
            indices.map((index) => Math.floor(index / divisor)),
          );
        }),
      );
    });

    it("keeps tanh finite", async () => {
      const large = tensor([-Infinity, -1e30, -50, 50, 1e4], float32);
      const found = await jit((x: Tensor) => x.tanh(), { device })(large);
      expect(found.toArray()).toEqual([-1, -1, -1, 1, 1]);
    });

    it("keeps a result when its kernel runs again, even at the same time", async () => {
      const double = jit((x: Tensor) => x.mul(2), { device: device.resident });
      const inputs = [[1, 2, 3], [4, 5, 6], [7]];
      const results = await Promise.all(inputs.map((values) => double(tensor(values, float32))));
      const read = await device.read(results);
      expect(read.map((result) => result.toArray())).toEqual([[2, 4, 6], [8, 10, 12], [14]]);
    });

    it("reads more than seven arrays", async () => {
      const parts = Array.from({ length: 20 }, () => normal(5));
      await expectAgreement((all) => [all.reduce((a, b) => a.add(b)), concat(all)], parts);
    });

    it("refuses float64, too many elements and indices out of range, and then goes on", async () => {
      const run = async (fn: (x: Tensor) => Tensor, x: Tensor): Promise<Tensor> =>
        jit(fn, { device })(x);
      await expect(run((x) => x.sin(), linspace(0, 1, 3))).rejects.toThrow(/float32 only/);
      const outer = (x: Tensor): Tensor => x.reshape([-1, 1]).mul(x);
      await expect(run(outer, normal(5000))).rejects.toThrow(/2\^24 elements.*\[5000, 5000\]/);
      await expect(run((x) => x, tensor(Int32Array.of(2 ** 24 + 1)))).rejects.toThrow(/2\^24/);
      for (const rows of [Int32Array.of(0, 2), Int32Array.of(-1, 0)]) {
        await expect(run((x) => x.gather(rows), normal(2))).rejects.toThrow(/outside 0 to 1/);
        await expect(run((x) => scatterAdd(x, rows, 2), normal(2))).rejects.toThrow(/outside/);
      }
      await expectAgreement((x) => x.gather(Int32Array.of(1, 0)), normal(2));
    });
  });
});
