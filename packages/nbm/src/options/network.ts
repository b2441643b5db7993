import type { DType, Random, Tensor } from "@jumpcut/autodiff";

/** A model of one side's solution, written in engine operations. */
export interface CustomModel<Parameters = unknown> {
  /** The starting parameters: tensors, in any nest of arrays and objects. */
  init(random: Random, dtype: DType): Parameters;
  /** Maps `[N, 3]` points, scaled to about [−1, 1], to `[N]` or `[N, 1]` values of size about 1. */
  apply(parameters: Parameters, points: Tensor): Tensor;
}

/** One side's network, as the options name it. */
export interface NetworkOptions {
  /** "none" has no parameters, for the inside of a problem with no interface. */
  readonly model: "mlp" | "resnet" | "none" | CustomModel;
  /** Hidden layers. */
  readonly depth: number;
  readonly width: number;
  readonly activation: "sin" | "tanh" | "celu";
}
