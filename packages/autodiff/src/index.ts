export { arange, eye, full, linspace, ones, tensor, zeros } from "./core/create.ts";
export type { DType } from "./core/dtype.ts";
export type { Shape } from "./core/shape.ts";
export { Tensor } from "./core/tensor.ts";
export { treeLeaves, treeMap } from "./core/tree.ts";
export { einsum } from "./functions/einsum.ts";
export { type Gpu, openGpu } from "./gpu/device.ts";
export { checkGradient } from "./inspect/check-gradient.ts";
export { showGraph } from "./inspect/show-graph.ts";
export { joinMpi, type MpiJob } from "./mpi/job.ts";
export { celu, logsumexp, relu, sigmoid, softmax } from "./nn/activations.ts";
export { huber, logCosh } from "./nn/losses.ts";
export { type Layer, mlp, type Network, resnet } from "./nn/networks.ts";
export { type LbfgsState, lbfgsStart, lbfgsStep, type Objective } from "./optimize/lbfgs.ts";
export {
  type LevenbergMarquardt,
  type LevenbergMarquardtState,
  type LevenbergMarquardtStep,
  levenbergMarquardt,
} from "./optimize/levenberg-marquardt.ts";
export {
  adam,
  applyGradients,
  chain,
  clipByGlobalNorm,
  type Optimizer,
  rmsprop,
} from "./optimize/optimizers.ts";
export { exponentialDecay, polynomialDecay, type Schedule } from "./optimize/schedules.ts";
export { fromVector, parameterCount, toVector } from "./optimize/vector.ts";
export { stopGradient, where } from "./primitives/elementwise.ts";
export { scatterAdd } from "./primitives/indexing.ts";
export { concat, stack } from "./primitives/layout.ts";
export { cholesky, solve } from "./primitives/matrices.ts";
export { randomKey, randomNormal, randomUniform, splitKey } from "./random/keys.ts";
export { Random } from "./random/random.ts";
export { fromSafetensors, toSafetensors } from "./storage/safetensors.ts";
export { targetName } from "./targets/target.ts";
export { customVjp } from "./transforms/custom.ts";
export type { Device, Group } from "./transforms/device.ts";
export { grad, jvp, valueAndGrad, vjp } from "./transforms/grad.ts";
export { hessian, type Jacobian, jacobian } from "./transforms/jacobian.ts";
export { jit } from "./transforms/jit.ts";
export { pmap } from "./transforms/pmap.ts";
export { scan } from "./transforms/scan.ts";
export { vmap } from "./transforms/vmap.ts";
