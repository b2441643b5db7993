import { type DType, mlp, type Random, resnet, type Tensor, zeros } from "@jumpcut/autodiff";
import { optionError } from "../../options/parse.ts";
import { countTerms, type SingularTerms, singularSum } from "./singular.ts";

/** A model of one side's solution, written in engine operations. */
export interface CustomModel<Parameters = unknown> {
  /** The starting parameters: tensors, in any nest of arrays and objects. */
  init(random: Random, dtype: DType): Parameters;
  /** Maps `[N, 3]` points, scaled to about [−1, 1], to `[N]` or `[N, 1]` values of size about 1. */
  apply(parameters: Parameters, points: Tensor): Tensor;
}

/** One side's network, as the options name it. */
export interface NetworkChoice {
  /** "none" has no parameters, for the inside of a problem with no interface. */
  readonly model: "mlp" | "resnet" | "none" | CustomModel;
  /** Hidden layers. */
  readonly depth: number;
  readonly width: number;
  readonly activation: "sin" | "tanh" | "celu";
  /** Multiplies the first layer's starting weights. */
  readonly frequency?: number;
  /** With these, the parameters are a pair: the network's, and the terms' strengths. */
  readonly singular?: SingularTerms;
}

export const NO_NETWORK: NetworkChoice = { model: "none", depth: 0, width: 1, activation: "sin" };

export function buildNetwork({ singular, ...choice }: NetworkChoice): CustomModel {
  const network = plainNetwork(choice);
  if (!singular) return network;
  return {
    init: (random, dtype) => [
      network.init(random, dtype),
      zeros([countTerms(singular)], { dtype }),
    ],
    apply: ([layers, strengths]: [unknown, Tensor], points) =>
      network
        .apply(layers, points)
        .reshape([-1])
        .add(singularSum(singular, strengths, points)),
  };
}

function plainNetwork({ model, depth, width, ...start }: NetworkChoice): CustomModel {
  if (typeof model !== "string") return model;
  if (model === "none") {
    return { init: () => [], apply: (_, { shape, dtype }) => zeros([shape[0]], { dtype }) };
  }
  if (model === "mlp") return mlp({ sizes: [3, ...Array<number>(depth).fill(width), 1], ...start });
  if (depth === 0 || depth % 2 === 1) {
    throw optionError(
      "depth",
      `a resnet's blocks have two layers, so its depth cannot be ${depth}`,
    );
  }
  return resnet({ inputs: 3, width, blocks: depth / 2, outputs: 1, ...start });
}
