import { z } from "zod";
import type { CustomModel } from "./network.ts";
import type { Stencil } from "./stencil.ts";

const count = (least: number, most: number): z.ZodInt => z.int().min(least).max(most);
const positive = (): z.ZodNumber => z.number().positive();
const listOf = (columns: number): z.ZodArray<z.ZodArray<z.ZodNumber>> =>
  z.array(z.array(z.number()).length(columns)).min(1);

const customModel = z.custom<CustomModel>((value) => {
  const { init, apply } = Object(value);
  return typeof value === "object" && typeof init === "function" && typeof apply === "function";
});

const network = {
  model: z
    .union([z.enum(["mlp", "resnet"]), customModel], "mlp, resnet, or { init, apply }")
    .describe("The kind of network"),
  depth: count(0, 64).describe("Hidden layers; a resnet has two in each block"),
  width: count(1, 1024).describe("Neurons in each hidden layer"),
  activation: z.enum(["sin", "tanh", "celu"]).describe("The hidden layers' activation"),
};

const oneNetwork = z.strictObject(network).partial();

const networks = {
  ...network,
  inside: oneNetwork.describe("The inside network, where it differs"),
  outside: oneNetwork.describe("The outside network, where it differs"),
};

const run = {
  method: z
    .enum(["neural", "grid", "pinn"])
    .describe(
      "Finite elements on an adaptive grid, neural networks, or a PINN for comparison (default: the grid, then networks where they do better)",
    ),
  preset: z
    .enum(["paper"])
    .describe(
      "The recipe of the neural bootstrapping paper: its networks on a lattice, with Adam for 10,000 epochs",
    ),
  resolution: count(4, 8192).describe(
    "Use a uniform grid, or a lattice of training points, with this many nodes along an axis, walls included",
  ),
  steps: count(1, 1e7).describe("The most optimizer steps for networks"),
  epochs: count(1, 1e7).describe("The most passes over the training points, in place of steps"),
  tolerance: positive()
    .lt(1)
    .describe(
      "Stop once the estimated relative error of u, and of each output, is this small (grid: default 1e-3)",
    ),
  derivatives: z
    .boolean()
    .describe("Find every output's derivative by every parameter, on the grid"),
  seed: count(0, Number.MAX_SAFE_INTEGER).describe(
    "Seeds the networks' weights and training points (default 0)",
  ),
};

const SIZE = "a number of GB, or a size such as 500MB";

const hardware = {
  threads: count(1, 256).describe("CPU threads (default: all cores)"),
  device: z.enum(["cpu", "gpu"]).describe("Where to train networks (default cpu)"),
  precision: z
    .enum(["float32", "float64"])
    .describe("Arithmetic of training (default: float32 where the cells are large enough for it)"),
  memory: z
    .union([z.number().min(0, SIZE), z.string().regex(/^\d+(\.\d+)? ?([MG]B?)?$/i, SIZE)], SIZE)
    .describe(
      "In GB or as 500MB: the most that the grid may take (default 4), or the cache for training networks (default 1)",
    ),
};

const points = {
  points: z
    .union(
      [z.enum(["scattered", "lattice", "random"]), listOf(3)],
      "scattered, lattice, random, or a list of [x, y, z]",
    )
    .describe(
      "Where to train: each point is the centre of a small cell on which the equation must hold (default scattered)",
    ),
  insidePoints: count(0, 1e7).describe("Number of points inside the interface"),
  outsidePoints: count(0, 1e7).describe("Number of points outside the interface"),
  wallPoints: count(1, 1e7).describe("Number of points on the walls"),
  interfacePoints: count(0, 1e7).describe("Number of points on the interface"),
  cellSize: positive().describe("The side of the cells off a lattice, in the problem's units"),
  levels: count(1, 8).describe("Cells at each point, each half the size of the last (default 1)"),
  batchSize: count(1, 2 ** 40).describe("Points in each shuffled mini-batch (default: all)"),
  observations: listOf(4).describe("Measured values to fit too, each [x, y, z, u]"),
  observationWeight: positive().describe("An observation's weight beside a wall value (default 1)"),
};

const rows = {
  extrapolation: z
    .enum(["regression", "neural"])
    .describe("Normal derivatives in cut cells: by least squares (default), or from the network"),
  bias: z
    .enum(["slow", "fast"])
    .describe(
      "Take that derivative on the side with the smaller (default) or the larger mu; with the grid, solve the paper's rows",
    ),
  preconditioner: z
    .enum(["balanced", "jacobi", "multigrid"])
    .describe(
      "Scaling of residuals: Jacobi with uncut cells weighted up (default), plain, or a V-cycle",
    ),
  stencil: z
    .custom<Stencil>((value) => typeof value === "function", "a function")
    .describe("Your own discretization: a function from a cell to its row"),
  loss: z.enum(["mse", "huber", "log-cosh"]).describe("The penalty on residuals (default mse)"),
  lossScale: positive().describe(
    "Where huber and log-cosh turn linear, relative to the solution's size (default 1)",
  ),
};

const optimizer = {
  optimizer: z
    .enum(["lm", "adam", "lbfgs", "rmsprop"])
    .describe("Default: lm (Levenberg–Marquardt) on scattered points, and adam on others"),
  learningRate: positive().describe("The first learning rate (default 0.01)"),
  decay: z
    .enum(["exponential", "polynomial", "none"])
    .describe("How the learning rate falls (default exponential)"),
  decayRate: positive().max(1).describe("Exponential decay's factor (default 0.975)"),
  decaySteps: count(1, 1e9).describe(
    "Steps for each such factor (default 100), or for polynomial decay to end (default: all)",
  ),
  decayPower: positive().describe("Polynomial decay's power (default 1)"),
  clipNorm: positive().describe("The longest gradient that is passed on (default 1)"),
  switching: z
    .enum(["none", "whole-fast", "fast-whole-slow"])
    .describe("Domain switching: the order of epochs on both sides and on one (default none)"),
  switchInterval: count(2, 1e6).describe("Epochs in one round of domain switching (default 3)"),
};

/** Every option of `solve`. Defaults depend on one another, so `resolveSettings` fills them in. */
export const optionsSchema = z
  .strictObject({
    ...run,
    ...hardware,
    ...networks,
    ...points,
    ...rows,
    ...optimizer,
    paper: z.strictObject(networks).partial().describe("The networks to use under preset: paper"),
  })
  .partial();

/** The choices of method, which a problem's `solver:` section and the command line share. */
export type SolverOptions = z.input<typeof optionsSchema>;
