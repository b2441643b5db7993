// What a release exports keeps working in every later one. Add to these lists on purpose, and never
// take from them.

import * as autodiff from "jumpcut/autodiff";
import * as geometry from "jumpcut/geometry";
import * as nbm from "jumpcut/nbm";
import { expect, it } from "vitest";
import { succeed } from "./testing/command.ts";

const EXPORTS = {
  autodiff: `Random Tensor adam applyGradients arange celu chain checkGradient cholesky
    clipByGlobalNorm concat customVjp einsum exponentialDecay eye fromSafetensors
    fromVector full grad hessian huber jacobian jit joinMpi jvp lbfgsStart lbfgsStep
    levenbergMarquardt linspace logCosh logsumexp mlp ones openGpu parameterCount pmap
    polynomialDecay randomKey randomNormal randomUniform relu resnet rmsprop scan
    scatterAdd showGraph sigmoid softmax solve splitKey stack stopGradient targetName
    tensor toSafetensors toVector treeLeaves treeMap valueAndGrad vjp vmap where zeros`,
  geometry: `InputError advect curvatures difference extractSurface field integrate interpolate
    intersection loadShape normals parseFormula parseMesh parsePqr readImage
    reinitialize sampleGrid transform union`,
  nbm: `InputError effective fit loadSolution solvate solve`,
};

const SOLVER_FLAGS = `activation batch-size bias cell-size clip-norm decay decay-power decay-rate
  decay-steps depth derivatives device epochs extrapolation inside-activation
  inside-depth inside-model inside-points inside-width interface-points json
  learning-rate levels loss loss-scale memory method model observation-weight
  observations optimizer out outside-activation outside-depth outside-model
  outside-points outside-width points precision preconditioner preset seed set
  steps switch-interval switching threads tolerance wall-points width`;

const FLAGS = {
  solve: `${SOLVER_FLAGS} force over resolution resume`,
  eval: `gradient json out points set`,
  export: `json resolution set to`,
  fit: `force json memory observations out set target threads tolerance unknowns`,
  convergence: `${SOLVER_FLAGS} resolutions`,
  geometry: `json object resolution`,
  solvate: `force inside-dielectric ion-radius json margin memory method no-report nonlinear
    out outside-dielectric parts probe salt spacing steps temperature threads
    tolerance`,
  effective: `axis force json mu out scheme shape threads walls`,
  samples: `json`,
  init: `force json out`,
};

const sorted = (words: string): string[] => words.split(/\s+/).sort();

it.each(Object.entries({ autodiff, geometry, nbm }))(
  "jumpcut/%s exports just these",
  (name, all) => {
    expect(Object.keys(all).sort()).toEqual(sorted(EXPORTS[name]));
  },
);

it.each(Object.entries(FLAGS))("jumpcut %s has just these flags", async (command, flags) => {
  const listed = (await succeed(`help ${command}`)).match(/(?<=^ {2}(-\w, )?--)[a-z-]+/gm) ?? [];
  expect(listed.sort()).toEqual(sorted(`${flags} help`));
});
