// An epoch on the 64³ sphere, beside a plain loss and gradient step on as many points.
import { availableParallelism } from "node:os";
import { type Layer, mlp, pmap, Random, type Tensor, valueAndGrad } from "@jumpcut/autodiff";
import { medianMilliseconds } from "./support/measure.ts";
import { publish, table } from "./support/publish.ts";
import { rounded, timeIsolated, typical } from "./training/steps.ts";

const RESOLUTION = 64;

function plainStep(threads: number): () => Promise<unknown> {
  const network = mlp({ sizes: [3, 10, 10, 10, 10, 10, 1], activation: "sin" });
  const random = new Random(0);
  const layers = network.init(random, "float32");
  const [points, targets] = [3, 1].map((width) =>
    random.uniform([RESOLUTION ** 3, width], { dtype: "float32" }),
  );
  const loss = (at: Layer[], x: Tensor, y: Tensor): Tensor =>
    network.apply(at, x).sub(y).square().mean();
  const step = pmap(valueAndGrad(loss), { inAxes: [null, 0, 0], reduce: "mean", threads });
  return () => step(layers, points, targets);
}

const rows = [];
for (const threads of new Set([1, availableParallelism()])) {
  const plain = await medianMilliseconds(plainStep(threads), 5000);
  const timing = timeIsolated("sphere", { resolution: RESOLUTION, steps: 150, threads });
  const epoch = 1000 * typical(timing);
  rows.push([
    threads,
    rounded(epoch),
    rounded(plain),
    (epoch / plain).toFixed(2),
    timing.megabytes,
  ]);
}
publish(
  "epoch",
  table(["threads", "epoch (ms)", "plain step (ms)", "ratio", "peak memory (MB)"], rows),
);
