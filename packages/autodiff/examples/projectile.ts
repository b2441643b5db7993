// Aims a throw through air at a target, by gradients through a simulation of its flight.

import { jit, type Tensor, tensor, valueAndGrad } from "@jumpcut/autodiff";

const GRAVITY = tensor([0, -9.81]);
const DRAG = 0.02;
const [SECONDS, STEPS] = [2, 50];

const acceleration = (velocity: Tensor): Tensor =>
  GRAVITY.sub(velocity.mul(velocity.square().sum().sqrt().mul(DRAG)));

/** Where a ball thrown from the origin is after `SECONDS`, by the midpoint rule. */
export function flight(launch: Tensor): Tensor {
  const dt = SECONDS / STEPS;
  let [position, velocity] = [tensor([0, 0]), launch];
  for (let step = 0; step < STEPS; step++) {
    const midway = velocity.add(acceleration(velocity).mul(dt / 2));
    position = position.add(midway.mul(dt));
    velocity = velocity.add(acceleration(midway).mul(dt));
  }
  return position;
}

const target = tensor([20, 3]);
const miss = jit(valueAndGrad((velocity: Tensor) => flight(velocity).sub(target).square().sum()));

export let launch: Tensor = tensor([5, 5]);
for (let step = 0; step < 60; step++) launch = launch.sub(miss(launch)[1].mul(0.15));
console.log(`Throw at ${launch} m/s to be at ${flight(launch)} m after ${SECONDS} s`);
