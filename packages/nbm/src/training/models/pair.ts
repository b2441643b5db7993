import {
  type DType,
  fromVector,
  parameterCount,
  Random,
  type Tensor,
  tensor,
  toVector,
  treeMap,
} from "@jumpcut/autodiff";
import { expressionField, type Field, InputError, type Vec3 } from "@jumpcut/geometry/internal";
import { optionError } from "../../options/parse.ts";
import { type BySide, bySide } from "../../problem/sides.ts";
import type { SideFunctions } from "../../solution/two-sided.ts";
import { buildNetwork, type NetworkChoice } from "./network.ts";

/** The units in which a network works: u(x) = offset + amplitude · network((x − centre) / scale). */
export type Frame = {
  readonly centre: Vec3;
  readonly scale: Vec3;
  readonly offset: number;
  readonly amplitude: number;
};

/** One side's solution. */
export interface SideModel {
  readonly network: NetworkChoice;
  readonly frame: Frame;
  /** A tree of tensors; for the built-in networks, a list of layers. */
  readonly parameters: unknown;
}

export type ModelPair = BySide<SideModel>;

export function createModel(
  network: NetworkChoice,
  frame: Frame,
  random: Random,
  dtype: DType = "float64",
): SideModel {
  return { network, frame, parameters: withType(buildNetwork(network).init(random, dtype), dtype) };
}

/** A network's `[N]` outputs at `[N, 3]` points, both in the units of its frame. */
export function applyNetwork(network: NetworkChoice, parameters: unknown, inputs: Tensor): Tensor {
  const outputs = buildNetwork(network).apply(parameters, inputs);
  const [count] = inputs.shape;
  if (outputs?.size !== count) {
    const shape = `[${outputs?.shape}]`;
    throw optionError(
      "model",
      `model.apply must give one value for each of ${count} points, not ${shape}`,
    );
  }
  return outputs.reshape([count]);
}

/** u at `[N, 3]` float64 points, both in the problem's units. */
function applyModel({ network, frame, parameters }: SideModel, points: Tensor): Tensor {
  const inputs = points.sub(tensor(frame.centre)).div(tensor(frame.scale));
  return applyNetwork(network, parameters, inputs).mul(frame.amplitude).add(frame.offset);
}

/** Points as a network's inputs. They are shifted in float64, so that a far box loses no digits. */
export function inputsOf({ centre, scale }: Frame, points: Float64Array, dtype: DType): Tensor {
  const inputs = new Float64Array(points.length);
  for (let axis = 0; axis < 3; axis++) {
    const [shift, factor] = [centre[axis], 1 / scale[axis]];
    for (let at = axis; at < points.length; at += 3) inputs[at] = (points[at] - shift) * factor;
  }
  return tensor(inputs, { shape: [points.length / 3, 3], dtype });
}

/** A network as a function of space, in float64 whatever it was trained in. */
export function modelField(model: SideModel, threads: number): Field {
  const exact = { ...model, parameters: withType(model.parameters, "float64") };
  return expressionField((points) => applyModel(exact, points), threads);
}

export function modelFunctions(pair: ModelPair, threads: number): SideFunctions {
  return bySide((side) => modelField(pair[side], threads));
}

/** The networks of a run: one for each side, or for each part. */
export type Models = ModelPair | readonly SideModel[];

export function parametersOf(models: Models): unknown[] {
  return Object.values(models).map(({ parameters }) => parameters);
}

export function sizeOf(models: Models): number {
  return parameterCount(parametersOf(models));
}

function withType<Tree>(tree: Tree, dtype: DType): Tree {
  return treeMap((leaf) => leaf.astype(dtype), tree);
}

/** A model as plain data. A user's own model is code, so only its weights are kept. */
export type StoredModel = {
  readonly network: Omit<NetworkChoice, "model"> & {
    readonly model: Extract<NetworkChoice["model"], string> | "custom";
  };
  readonly frame: Frame;
  readonly weights: Float64Array;
};

export function storeModel({ network, frame, parameters }: SideModel): StoredModel {
  const model = typeof network.model === "string" ? network.model : "custom";
  return { network: { ...network, model }, frame, weights: toVector(parameters) };
}

/** The inverse of `storeModel`. `chosen` supplies the code of a user's own model. */
export function restoreModel(
  { network, frame, weights }: StoredModel,
  chosen: Partial<NetworkChoice> = {},
  dtype: DType = "float64",
): SideModel {
  const model = network.model === "custom" ? chosen.model : network.model;
  if (!model)
    throw new InputError("these weights belong to a custom model, whose code is not stored");
  const blank = createModel({ ...network, model }, frame, new Random(0), dtype);
  return { ...blank, parameters: fromVector(weights, blank.parameters) };
}
