// What browser.test.ts bundles and runs in a page.

import {
  concat,
  grad,
  jit,
  mlp,
  openGpu,
  pmap,
  Random,
  type Tensor,
  tensor,
  toVector,
  valueAndGrad,
} from "jumpcut/autodiff";
import { field } from "jumpcut/geometry";
import { type SolveOptions, solve } from "jumpcut/nbm";

const random = new Random(1);
const network = mlp({ sizes: [3, 8, 8, 1], activation: "sin" });
const layers = network.init(random, "float32");
const rows = tensor(random.permutation(700).map((row) => row % 500));

const loss = valueAndGrad((weights: typeof layers, points: Tensor) => {
  const u = network.apply(weights, points).gather(rows);
  const parts = [u.tanh(), u.atan(), u.expm1(), u.square().log1p(), u.abs().add(1).pow(0.3)];
  return concat([...parts, u.maximum(0), u.max(0).reshape([1, 1])]).mean();
});

/** The largest difference from the interpreter, over two calls with batches of different lengths. */
async function gradientError(
  compiled: (...args: Parameters<typeof loss>) => unknown,
): Promise<number> {
  const errors: number[] = [];
  for (const count of [500, 1111]) {
    const points = random.normal([count, 3], { dtype: "float32" });
    const exact = toVector(loss(layers, points));
    errors.push(...toVector(await compiled(layers, points)).map((x, i) => Math.abs(x - exact[i])));
  }
  return Math.max(...errors);
}

const checks = {
  async webAssembly(): Promise<object> {
    const slopes = await pmap(grad((x: Tensor) => x.square().sum()))(tensor([1, 2, 3]));
    return { error: await gradientError(jit(loss)), slopes: slopes.toArray() };
  },

  async gpu(): Promise<object> {
    const device = await openGpu();
    return { name: device.name, error: await gradientError(jit(loss, { device })) };
  },

  formula: (): number => field("sqrt(x^2 + y^2)").values(Float64Array.of(3, 4, 0))[0],

  async sphere(options: SolveOptions): Promise<object> {
    const problem = {
      domain: { min: [-1, -1, -1], max: [1, 1, 1] },
      interface: "sqrt(x^2 + y^2 + z^2) - 0.5",
      inside: { mu: 2, exact: "exp(z)" },
      outside: { exact: "cos(x) * sin(y)" },
    } as const;
    return (await solve(problem, options)).summary;
  },
};

Object.assign(globalThis, { checks });
