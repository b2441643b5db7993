// Functions unlike the solver's, as a user would write them. `torch_peer.py` has the same ones.

import { eye, logsumexp, relu, softmax, type Tensor } from "@jumpcut/autodiff";
import type { FunctionCase } from "./cases.ts";

interface Scalar {
  readonly parameters: Tensor[];
  readonly fn: (parameters: Tensor[]) => Tensor;
}

type Filled = (shape: number[], scale: number) => Tensor;

function classifier(filled: Filled): Scalar {
  const x = filled([128, 784], 1);
  const labels = eye(10, { dtype: x.dtype }).gather(Array.from({ length: 128 }, (_, i) => i % 10));
  return {
    parameters: [[784, 128], [128], [128, 10], [10]].map((shape) => filled(shape, 0.05)),
    fn: ([w1, b1, w2, b2]) => {
      const logits = relu(x.matmul(w1).add(b1)).matmul(w2).add(b2);
      return logsumexp(logits).sub(logits.mul(labels).sum(1)).mean();
    },
  };
}

function attention(filled: Filled): Scalar {
  const x = filled([8, 64, 64], 1);
  const heads = (w: Tensor): Tensor => x.matmul(w).reshape([8, 64, 4, 16]).transpose([0, 2, 1, 3]);
  return {
    parameters: [1, 2, 3, 4].map((n) => filled([64, 64], 0.1 * n)),
    fn: ([wq, wk, wv, wo]) => {
      const weights = softmax(
        heads(wq)
          .matmul(heads(wk).transpose([0, 1, 3, 2]))
          .mul(0.25),
      );
      const mixed = weights.matmul(heads(wv)).transpose([0, 2, 1, 3]).reshape([8, 64, 64]);
      return mixed.matmul(wo).square().mean();
    },
  };
}

function laplacian(filled: Filled): Scalar {
  return {
    parameters: [filled([64, 64, 64], 1)],
    fn: ([u]) => {
      const from = (i: number, j: number, k: number): Tensor =>
        u
          .slice(i, i + 62, 0)
          .slice(j, j + 62, 1)
          .slice(k, k + 62, 2);
      const around = from(0, 1, 1)
        .add(from(2, 1, 1))
        .add(from(1, 0, 1))
        .add(from(1, 2, 1));
      return around
        .add(from(1, 1, 0))
        .add(from(1, 1, 2))
        .sub(from(1, 1, 1).mul(6))
        .square()
        .mean();
    },
  };
}

function bodies(filled: Filled): Scalar {
  return {
    parameters: [filled([1000, 3], 1)],
    fn: ([x]) => x.reshape([-1, 1, 3]).sub(x).square().sum(-1).add(0.01).sqrt().pow(-1).mean(),
  };
}

export const SCALARS: Record<FunctionCase["kind"], (filled: Filled) => Scalar> = {
  classifier,
  attention,
  laplacian,
  bodies,
};
