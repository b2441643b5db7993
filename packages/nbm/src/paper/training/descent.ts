import {
  adam,
  applyGradients,
  chain,
  clipByGlobalNorm,
  exponentialDecay,
  fromVector,
  type Gpu,
  jit,
  type Optimizer,
  parameterCount,
  polynomialDecay,
  rmsprop,
  type Schedule,
  type Tensor,
  tensor,
  toVector,
} from "@jumpcut/autodiff";
import type { Settings } from "../../options/settings.ts";
import type { Side } from "../../problem/sides.ts";
import type { ModelPair } from "../../training/models/pair.ts";
import type { Trainer } from "../../training/trainer.ts";
import { shuffle } from "../points/shuffle.ts";
import type { TrainingSet } from "../streaming/training-set.ts";
import { flatten, parametersOf, withWeights } from "./flat.ts";
import type { Objective } from "./objective.ts";
import { switchingSchedule } from "./switching.ts";

/** What a trainer on a training set is made from. */
export interface Task {
  readonly set: TrainingSet;
  readonly start: ModelPair;
  readonly objective: Objective;
  readonly epochs: number;
  readonly gpu?: Gpu;
}

interface Course {
  readonly weights: Tensor;
  readonly moments: unknown;
}

/** Adam or RMSprop: one update for each batch. The state is the weights, then the moments. */
export function descentTrainer(
  { set, start, objective, epochs, gpu }: Task,
  saved?: Float64Array,
): Trainer<Float64Array> {
  const { equation, settings, dtype } = set.scheme;
  const { batches } = set.partition;
  const steps = settings.steps ?? epochs * batches;
  const optimizer = optimizerOf(settings, steps);
  const regionOf = switchingSchedule(equation, settings);
  const insideCount = parameterCount(start.inside.parameters);

  const advance = (
    before: Course,
    sums: Tensor,
    rows: Tensor,
    region: Side | undefined,
  ): [Course, Tensor] => {
    const means = sums.div(rows);
    const [weights, moments] = applyGradients(
      optimizer,
      before.weights,
      means.slice(0, -1),
      before.moments,
    );
    // The other network has no gradient, but its momentum must not move it either.
    const [inside, outside] = [region === "outside", region === "inside"].map((isFixed) =>
      isFixed ? before.weights : weights,
    );
    const kept = region
      ? flatten([inside.slice(0, insideCount), outside.slice(insideCount)])
      : weights;
    return [{ weights: kept, moments }, means.at(-1)];
  };
  const update = gpu ? jit(advance, { device: gpu.resident }) : jit(advance);

  const first = flatten(parametersOf(start));
  let course: Course = { weights: first, moments: optimizer.init(first) };
  course = fromVector(saved ?? toVector(course), course);
  return {
    steps,
    adapter: gpu?.name,
    async step(index, pause) {
      const epoch = Math.floor(index / batches);
      const batch = shuffle(batches, (settings.seed % 2 ** 32) + epoch + 1)(index % batches);
      const region = regionOf(epoch);
      const sums = await objective(course.weights, { batch, region }, pause);
      const [next, loss] = await update(course, sums, tensor(set.rowsIn(batch), { dtype }), region);
      course = next;
      await gpu?.read(loss);
      return { loss: loss.item() };
    },
    async settle() {
      await gpu?.read(course);
    },
    models: () => withWeights(start, course.weights),
    save: () => toVector(course),
  };
}

function optimizerOf(settings: Settings, steps: number): Optimizer {
  const method = settings.optimizer === "rmsprop" ? rmsprop : adam;
  return chain(clipByGlobalNorm(settings.clipNorm), method(scheduleOf(settings, steps)));
}

function scheduleOf(settings: Settings, steps: number): Schedule | number {
  const { decay, learningRate, decayRate, decaySteps, decayPower } = settings;
  if (decay === "none") return learningRate;
  return decay === "exponential"
    ? exponentialDecay(learningRate, { rate: decayRate, every: decaySteps ?? 100 })
    : polynomialDecay(learningRate, { steps: decaySteps ?? steps, power: decayPower });
}
