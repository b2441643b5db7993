import { zeros } from "../core/create.ts";
import type { DType } from "../core/dtype.ts";
import { checkOptions } from "../core/options.ts";
import type { Tensor } from "../core/tensor.ts";
import type { Random } from "../random/random.ts";
import { celu, relu, sigmoid } from "./activations.ts";

const ACTIVATIONS = {
  sin: (x: Tensor): Tensor => x.sin(),
  tanh: (x: Tensor): Tensor => x.tanh(),
  celu,
  relu,
  sigmoid,
};

export type Activation = keyof typeof ACTIVATIONS | ((x: Tensor) => Tensor);

/** The map x ↦ x · weights + bias. */
export type Layer = { readonly weights: Tensor; readonly bias: Tensor };

/** A network holds no weights: `init` draws them, and `apply` takes them. */
export interface Network {
  init(random: Random, dtype?: DType): Layer[];
  /** Maps `[..., inputs]` to `[..., outputs]`. */
  apply(layers: readonly Layer[], x: Tensor): Tensor;
}

interface Start {
  /** "tanh" unless told. */
  readonly activation?: Activation;
  /** Multiplies the first layer's starting weights: more for a target with finer detail. */
  readonly frequency?: number;
}

const START = ["activation", "frequency"];

/** A multilayer perceptron. `sizes` lists the inputs, each hidden layer and the linear outputs. */
export function mlp(options: Start & { readonly sizes: readonly number[] }): Network {
  checkOptions("mlp", options, ["sizes", ...START]);
  const { sizes, ...start } = options;
  const activate = activationOf(start);
  return network("mlp", sizes, start, (hidden, x) =>
    hidden.reduce((features, layer) => activate(dense(layer, features)), x),
  );
}

interface ResnetOptions extends Start {
  readonly inputs: number;
  readonly width: number;
  readonly blocks: number;
  readonly outputs: number;
}

/**
 * A residual network: `blocks` pairs of hidden layers, each with a connection round it, and a linear
 * output. The very first layer changes the width, so its block's connection starts after it.
 */
export function resnet(options: ResnetOptions): Network {
  checkOptions("resnet", options, ["inputs", "width", "blocks", "outputs", ...START]);
  const { inputs, width, blocks, outputs, ...start } = options;
  if (!Number.isInteger(blocks) || blocks < 1) {
    throw new RangeError(`resnet: blocks must be a positive integer, but is ${blocks}`);
  }
  const activate = activationOf(start);
  const sizes = [inputs, ...Array<number>(2 * blocks).fill(width), outputs];
  return network("resnet", sizes, start, (hidden, x) => {
    let features = x;
    for (let index = 0; index < hidden.length; index += 2) {
      const inner = activate(dense(hidden[index], features));
      features = (index === 0 ? inner : features).add(activate(dense(hidden[index + 1], inner)));
    }
    return features;
  });
}

function network(
  name: string,
  sizes: readonly number[],
  start: Start,
  applyHidden: (hidden: readonly Layer[], x: Tensor) => Tensor,
): Network {
  if (sizes.length < 2 || !sizes.every((size) => Number.isInteger(size) && size > 0)) {
    throw new RangeError(`${name}: needs two or more positive layer sizes, not [${sizes}]`);
  }
  const count = sizes.length - 1;
  return {
    init: (random, dtype) => startingLayers(sizes, start, random, dtype),
    apply(layers, x) {
      if (layers.length !== count) {
        throw new Error(`${name}: has ${count} layers, but was given weights for ${layers.length}`);
      }
      return dense(layers[count - 1], applyHidden(layers.slice(0, -1), x));
    },
  };
}

function dense({ weights, bias }: Layer, x: Tensor): Tensor {
  return x.matmul(weights).add(bias);
}

function activationOf({ activation = "tanh" }: Start): (x: Tensor) => Tensor {
  if (typeof activation === "function") return activation;
  if (Object.hasOwn(ACTIVATIONS, activation)) return ACTIVATIONS[activation];
  const known = Object.keys(ACTIVATIONS).join(", ");
  throw new RangeError(`Unknown activation "${activation}": use a function, or one of ${known}`);
}

/**
 * Weights have variance 1/inputs, so that each layer's sums have about the size of its inputs. As
 * in SIREN, a sine network's first layer also gets random phases, to start with sines and cosines.
 */
function startingLayers(
  sizes: readonly number[],
  { activation, frequency = 1 }: Start,
  random: Random,
  dtype: DType | undefined,
): Layer[] {
  return sizes.slice(1).map((outputs, index) => {
    const isFirstHidden = index === 0 && sizes.length > 2;
    const bound = (isFirstHidden ? frequency : 1) * Math.sqrt(3 / sizes[index]);
    return {
      weights: random.uniform([sizes[index], outputs], { min: -bound, max: bound, dtype }),
      bias:
        isFirstHidden && activation === "sin"
          ? random.uniform([outputs], { min: -Math.PI, max: Math.PI, dtype })
          : zeros([outputs], { dtype }),
    };
  });
}
