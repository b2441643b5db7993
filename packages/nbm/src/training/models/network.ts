import { mlp, resnet, type Tensor, zeros } from "@jumpcut/autodiff";
import type { CustomModel, NetworkOptions } from "../../options/network.ts";
import { optionError } from "../../options/parse.ts";
import { countTerms, type SingularTerms, singularSum } from "./singular.ts";

/** One side's network, with what a method adds to the options. */
export interface NetworkChoice extends NetworkOptions {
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
