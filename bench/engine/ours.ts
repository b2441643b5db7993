// Times one case in our engine, through its public API. Arguments: the case as JSON, and threads.

import { jit, type Layer, mlp, pmap, type Tensor, tensor, valueAndGrad } from "@jumpcut/autodiff";
import { medianMilliseconds } from "../support/measure.ts";
import { type Case, networkData, productData } from "./cases.ts";

const task: Case = JSON.parse(process.argv[2]);
const threads = Number(process.argv[3]);
const make = (values: Float64Array, shape: number[]): Tensor =>
  tensor(values, { shape, dtype: task.dtype });

function prepare(): () => Promise<number> {
  if ("size" in task) {
    const [a, b] = productData(task, make);
    const product = jit((x: Tensor, y: Tensor) => x.matmul(y), { threads });
    return async () => product(a, b).at(0).at(0).item();
  }
  const { x, layers } = networkData(task, make);
  const network = mlp({ sizes: task.sizes, activation: task.activation });
  const both = valueAndGrad((weights: Layer[], points: Tensor) =>
    network.apply(weights, points).square().mean(),
  );
  const step = threads > 1 ? pmap(both, { inAxes: [null, 0], reduce: "mean", threads }) : jit(both);
  return async () => {
    const [loss, gradient] = await step(layers, x);
    return loss.item() + gradient[0].weights.data()[0];
  };
}

const call = prepare();
const started = performance.now();
const check = await call();
const firstCall = performance.now() - started;
console.log(JSON.stringify({ milliseconds: await medianMilliseconds(call), check, firstCall }));
