// Times a loop or a composition of transforms. The argument is the case, as JSON.

import {
  grad,
  jit,
  type Layer,
  mlp,
  Random,
  scan,
  type Tensor,
  tensor,
  vmap,
} from "@jumpcut/autodiff";
import { medianTime, timeOf } from "./clock.ts";

export interface LoopCase {
  readonly kind: keyof typeof KINDS;
  readonly length: number;
}

type Pendulum = [angle: Tensor, speed: Tensor];

const random = new Random(0);

function swing([angle, speed]: Pendulum, push: Tensor): Pendulum {
  const faster = speed.add(push.sub(angle.sin()).mul(0.01));
  return [angle.add(faster.mul(0.01)), faster];
}

/** The gradient of a pendulum's last angle by the push at each step. */
function pendulum(
  length: number,
  simulate: (start: Pendulum, pushes: Tensor) => Pendulum,
): () => unknown {
  const slope = jit(grad((pushes: Tensor) => simulate([tensor(1), tensor(0)], pushes)[0]));
  const pushes = random.normal([length]);
  return () => slope(pushes);
}

type Loss = (layers: Layer[]) => Tensor;

function network(
  length: number,
  transform: (loss: Loss) => (layers: Layer[]) => unknown,
): () => unknown {
  const model = mlp({ sizes: [3, 10, 10, 10, 10, 10, 1], activation: "sin" });
  const [layers, x] = [
    model.init(random, "float32"),
    random.normal([length, 3], { dtype: "float32" }),
  ];
  const step = transform((weights) => model.apply(weights, x).square().mean());
  return () => step(layers);
}

function points(
  length: number,
  transform: (f: (x: Tensor) => Tensor) => (x: Tensor) => Tensor,
): () => unknown {
  const [each, x] = [transform((point) => point.sin().square().sum()), random.normal([length, 3])];
  return () => each(x);
}

const KINDS = {
  scan: (length: number) =>
    pendulum(
      length,
      (start, pushes) => scan((now, push) => [swing(now, push), null], start, pushes)[0],
    ),
  unrolled: (length: number) =>
    pendulum(length, (start, pushes) =>
      Array.from({ length }, (_, t) => pushes.at(t)).reduce(swing, start),
    ),
  "jit(grad(f))": (length: number) => network(length, (f) => jit(grad(f))),
  "grad(jit(f))": (length: number) => network(length, (f) => grad(jit(f))),
  "jit(vmap(f))": (length: number) => points(length, (f) => jit(vmap(f))),
  "vmap(jit(f))": (length: number) => points(length, (f) => vmap(jit(f))),
};

const { kind, length }: LoopCase = JSON.parse(process.argv[2]);
const call = KINDS[kind](length);
const firstCall = timeOf(call);
console.log(JSON.stringify({ milliseconds: medianTime(call), firstCall }));
