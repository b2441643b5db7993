import { concat, type Tensor, treeLeaves, treeMap } from "@jumpcut/autodiff";
import { type BySide, bySide } from "../../problem/sides.ts";
import { applyNetwork, type ModelPair } from "../../training/models/pair.ts";
import type { Networks } from "../residuals/scheme.ts";

// Optimizers, checkpoints and all-reduces see both networks as one vector, the inside one first.
// These are engine operations, so the vector can stay on a GPU.

export function parametersOf(pair: ModelPair): BySide<unknown> {
  return bySide((side) => pair[side].parameters);
}

export function flatten(tree: unknown): Tensor {
  return concat(treeLeaves(tree).map((leaf) => leaf.reshape([leaf.size])));
}

/** The inverse of `flatten`, for the networks of `like`. */
export function unflatten(weights: Tensor, like: ModelPair): BySide<unknown> {
  let end = 0;
  return treeMap(({ size, shape }) => {
    end += size;
    return weights.slice(end - size, end).reshape(shape);
  }, parametersOf(like));
}

/** The models of `like` with other weights. */
export function withWeights(like: ModelPair, weights: Tensor): ModelPair {
  const parameters = unflatten(weights, like);
  return bySide((side) => ({ ...like[side], parameters: parameters[side] }));
}

export function networksOf(like: ModelPair, parameters: BySide<unknown>): Networks {
  return bySide((side) => (inputs) => applyNetwork(like[side].network, parameters[side], inputs));
}
