// Finds the amplitude, damping and frequency of a damped wave from noisy samples, with L-BFGS.

import {
  fromVector,
  jit,
  lbfgsStart,
  lbfgsStep,
  linspace,
  type Objective,
  Random,
  type Tensor,
  tensor,
  toVector,
  valueAndGrad,
} from "@jumpcut/autodiff";

type Wave = Record<"amplitude" | "damping" | "frequency", Tensor>;

const times = linspace(0, 4, 400);
const curve = ({ amplitude, damping, frequency }: Wave): Tensor =>
  amplitude.mul(times.mul(damping).neg().exp()).mul(times.mul(frequency).cos());

const truth = { amplitude: tensor(2), damping: tensor(0.5), frequency: tensor(3) };
const samples = curve(truth).add(new Random(1).normal(times.shape, { deviation: 0.02 }));

const misfit = jit(valueAndGrad((wave: Wave) => curve(wave).sub(samples).square().mean()));
const guess = { amplitude: tensor(1), damping: tensor(1), frequency: tensor(2) };
const objective: Objective = (point) => {
  const [value, gradient] = misfit(fromVector(point, guess));
  return { value: value.item(), gradient: toVector(gradient) };
};

let state = await lbfgsStart(objective, toVector(guess));
for (let step = 0; step < 100 && !state.stalled; step++) state = await lbfgsStep(objective, state);

export const fitted: Wave = fromVector(state.point, guess);
console.log(fitted);
