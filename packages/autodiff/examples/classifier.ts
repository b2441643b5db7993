// Tells the three arms of a spiral apart with a small network, trained by Adam.

import {
  adam,
  applyGradients,
  eye,
  grad,
  jit,
  type Layer,
  logsumexp,
  mlp,
  Random,
  stack,
  type Tensor,
} from "@jumpcut/autodiff";

const ARMS = 3;
const random = new Random(1);

/** Points `[count, 2]`, and the arm of each as a one-hot row. */
function spiral(count: number): { points: Tensor; labels: Tensor } {
  const arm = random.uniform([count], { max: ARMS }).floor();
  const radius = random.uniform([count], { min: 0.1 });
  const twist = radius.mul(4).add(random.normal([count], { deviation: 0.15 }));
  const angle = arm.mul((2 * Math.PI) / ARMS).add(twist);
  const points = stack([radius.mul(angle.cos()), radius.mul(angle.sin())], 1);
  return { points, labels: eye(ARMS).gather(arm) };
}

const network = mlp({ sizes: [2, 16, 16, ARMS], activation: "tanh" });
const training = spiral(300);

function crossEntropy(layers: Layer[]): Tensor {
  const logits = network.apply(layers, training.points);
  return logsumexp(logits).sub(logits.mul(training.labels).sum(1)).mean();
}

const optimizer = adam(0.02);
let layers = network.init(random);
let state = optimizer.init(layers);
const step = jit((current: Layer[], moments: typeof state) =>
  applyGradients(optimizer, current, grad(crossEntropy)(current), moments),
);
for (let count = 0; count < 300; count++) [layers, state] = step(layers, state);

const unseen = spiral(1000);
const logits = network.apply(layers, unseen.points);
export const accuracy: number = logits.mul(unseen.labels).sum(1).equal(logits.max(1)).mean().item();
console.log(`${(100 * accuracy).toFixed(1)}% of new points are classified right`);
