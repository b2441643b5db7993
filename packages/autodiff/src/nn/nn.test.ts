import { describe, expect, it } from "vitest";
import {
  celu,
  grad,
  huber,
  logCosh,
  logsumexp,
  mlp,
  type Network,
  parameterCount,
  Random,
  relu,
  resnet,
  sigmoid,
  softmax,
  type Tensor,
  tensor,
  vmap,
} from "../index.ts";

type Scalar = (x: number) => number;
const logistic: Scalar = (x) => 1 / (1 + Math.exp(-x));
const trueLogCosh: Scalar = (x) => {
  if (Math.abs(x) < 1e-6) return (x * x) / 2;
  return Math.abs(x) > 100 ? Math.abs(x) - Math.LN2 : Math.log(Math.cosh(x));
};

describe("elementwise functions", () => {
  const points = [-1e300, -700, -20, -2, -0.5, -1e-100, 0, 1e-9, 0.3, 2, 20, 20.5, 800, 1e300];
  it.each<[string, (x: Tensor) => Tensor, Scalar, Scalar]>([
    ["relu", relu, (x) => Math.max(x, 0), (x) => Number(x > 0)],
    ["celu", celu, (x) => (x > 0 ? x : Math.expm1(x)), (x) => Math.exp(Math.min(x, 0))],
    ["sigmoid", sigmoid, logistic, (x) => logistic(x) * logistic(-x)],
    ["logCosh", logCosh, trueLogCosh, Math.tanh],
    [
      "huber",
      (x) => huber(x, 2),
      (x) => (Math.abs(x) <= 2 ? (x * x) / 2 : 2 * (Math.abs(x) - 1)),
      (x) => Math.min(Math.max(x, -2), 2),
    ],
  ])("%s keeps its digits, and its slope's, from tiny to huge", (name, fn, value, slope) => {
    const values = fn(tensor(points)).data();
    const slopes = grad((x: Tensor) => fn(x).sum())(tensor(points)).data();
    // Far below 0, celu's slope is (eˣ − 1) + 1, which is accurate only next to 1.
    const floor = name === "celu" ? 1e-15 : 0;
    for (const [index, x] of points.entries()) {
      const allowed = (exact: number): number => 1e-12 * Math.abs(exact) + floor;
      expect(Math.abs(values[index] - value(x)), `${x}`).toBeLessThanOrEqual(allowed(value(x)));
      expect(Math.abs(slopes[index] - slope(x)), `${x}`).toBeLessThanOrEqual(allowed(slope(x)));
    }
    expect(fn(tensor(Number.NaN)).item()).toBeNaN();
  });
});

describe("softmax and logsumexp", () => {
  const logits = tensor([
    [1000, 1000 + Math.log(3)],
    [-Infinity, -1000],
  ]);
  const close = (values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 10));

  it("survive huge and masked logits, on any axis", () => {
    expect([...softmax(logits).data()]).toEqual(close([0.25, 0.75, 0, 1]));
    expect([...softmax(logits, 0).data()]).toEqual(close([1, 1, 0, 0]));
    expect(logsumexp(logits).toArray()).toEqual(close([1000 + Math.log(4), -1000]));
    expect(logsumexp(tensor([-Infinity, -Infinity])).item()).toBe(-Infinity);
  });

  it("are gradient and function", () => {
    const gradient = grad((x: Tensor) => logsumexp(x).sum())(logits);
    expect([...gradient.data()]).toEqual(close([0.25, 0.75, 0, 1]));
  });
});

describe("networks", () => {
  const count = (network: Network): number => parameterCount(network.init(new Random(0)));
  const residual = (width: number): Network => resnet({ inputs: 3, width, blocks: 3, outputs: 1 });

  it("have the parameter counts of the JAX-DIPS paper", () => {
    expect(count(mlp({ sizes: [3, 10, 10, 10, 10, 10, 1] }))).toBe(491);
    expect(count(mlp({ sizes: [3, 1, 1] })) + count(mlp({ sizes: [3, 10, 10, 1] }))).toBe(167);
    expect(count(residual(40)) + count(residual(80))).toBe(41_202);
  });

  it("compute what their definitions say", () => {
    const layers = [2, 3, 4, 5, 6].map((w) => ({ weights: tensor([[w]]), bias: tensor([1]) }));
    const layer = (w: number, x: number): number => Math.sin(w * x + 1);
    const plain = mlp({ sizes: [1, 1, 1, 1], activation: "sin" });
    expect(plain.apply(layers.slice(0, 3), tensor([0.3])).data()[0]).toBeCloseTo(
      4 * layer(3, layer(2, 0.3)) + 1,
      12,
    );
    const skipping = resnet({ inputs: 1, width: 1, blocks: 2, outputs: 1, activation: "sin" });
    const first = layer(2, 0.3) + layer(3, layer(2, 0.3));
    expect(skipping.apply(layers, tensor([0.3])).data()[0]).toBeCloseTo(
      6 * (first + layer(5, layer(4, first))) + 1,
      12,
    );
  });

  it("take inputs of any leading shape", () => {
    const random = new Random(3);
    const network = residual(4);
    const layers = network.init(random);
    const x = random.normal([2, 5, 3]);
    const whole = network.apply(layers, x);
    const each = vmap(vmap((point: Tensor) => network.apply(layers, point)))(x);
    expect(whole.shape).toEqual([2, 5, 1]);
    expect(whole.sub(each).abs().max().item()).toBeLessThan(1e-14);
  });

  it("refuse what they cannot build", () => {
    expect(() => mlp({ sizes: [3, 0, 1] })).toThrow(/positive layer sizes/);
    expect(() => mlp({ sizes: [3, 1], activation: "sine" as "sin" })).toThrow(/one of sin, tanh/);
    expect(() => mlp({ sizes: [3, 1] }).apply([], tensor([1, 2, 3]))).toThrow(/weights for 0/);
  });
});
