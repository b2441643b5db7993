// Memory over many batch lengths, and the CPU that idle workers use. Prints JSON.

import { setTimeout } from "node:timers/promises";
import { type Layer, mlp, pmap, Random, type Tensor, valueAndGrad } from "@jumpcut/autodiff";

const CALLS = 10_000;
const IDLE_MILLISECONDS = 2000;

const random = new Random(0);
const network = mlp({ sizes: [3, 10, 10, 1], activation: "sin" });
const layers = network.init(random, "float32");
const points = random.normal([CALLS + 100, 3], { dtype: "float32" });
const step = pmap(
  valueAndGrad((weights: Layer[], x: Tensor) => network.apply(weights, x).square().mean()),
  { inAxes: [null, 0], reduce: "mean", threads: 2 },
);

const megabytes: Record<number, number> = {};
for (const [call, length] of random.permutation(CALLS).entries()) {
  await step(layers, points.slice(0, 100 + length));
  if ((call + 1) % (CALLS / 5) === 0) megabytes[call + 1] = process.memoryUsage.rss() / 2 ** 20;
}

await setTimeout(200);
const before = process.cpuUsage();
await setTimeout(IDLE_MILLISECONDS);
const { user, system } = process.cpuUsage(before);
// The process must now end by itself, with its workers still there.
console.log(JSON.stringify({ megabytes, idleShare: (user + system) / 1000 / IDLE_MILLISECONDS }));
