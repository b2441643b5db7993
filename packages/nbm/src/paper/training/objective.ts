import {
  type Device,
  huber,
  logCosh,
  pmap,
  stopGradient,
  type Tensor,
  tensor,
  treeMap,
  valueAndGrad,
  zeros,
} from "@jumpcut/autodiff";
import type { Settings } from "../../options/settings.ts";
import { type BySide, bySide, type Side } from "../../problem/sides.ts";
import { type ModelPair, sizeOf } from "../../training/models/pair.ts";
import type { Pause } from "../../training/trainer.ts";
import type { Block } from "../residuals/scheme.ts";
import type { TrainingSet } from "../streaming/training-set.ts";
import { flatten, networksOf, unflatten } from "./flat.ts";

/** The residuals that one step looks at. */
export interface Selection {
  readonly batch: number;
  /** Under domain switching, the one side whose cells count and whose network learns. */
  readonly region?: Side;
}

/** From the weights to one vector: the gradient of the summed penalties, and last that sum. */
export type Objective = (weights: Tensor, selection: Selection, pause: Pause) => Promise<Tensor>;

/** Parts in flight for each thread: enough to even out their costs, and few enough to fit memory. */
const PARTS_PER_THREAD = 4;

/** The sum over the residuals of r², or of a robust loss that equals r² for small r. */
export function penaltyOf({ loss, lossScale }: Settings, residuals: Tensor): Tensor {
  if (loss === "mse") return residuals.square().sum();
  const robust = loss === "huber" ? huber : logCosh;
  return robust(residuals.div(lossScale))
    .sum()
    .mul(2 * lossScale ** 2);
}

/** Data-parallel: threads, or a GPU, sum over the blocks, and then the ranks sum their results. */
export function createObjective(set: TrainingSet, models: ModelPair, device?: Device): Objective {
  const { settings, dtype } = set.scheme;
  const lossOf = (parameters: BySide<unknown>, block: Block, region?: Side): Tensor => {
    const learning = bySide((side) =>
      (region ?? side) === side ? parameters[side] : treeMap(stopGradient, parameters[side]),
    );
    const residuals = block.residuals(networksOf(models, learning), block.data);
    if (!region) return penaltyOf(settings, residuals);
    return penaltyOf(
      settings,
      residuals.mul(region === "inside" ? block.inside : block.inside.neg().add(1)),
    );
  };
  const overBlocks = pmap(
    (weights: Tensor, block: Block, region: Side | undefined) => {
      const [loss, gradient] = valueAndGrad(lossOf)(unflatten(weights, models), block, region);
      return flatten([gradient, loss]).astype(dtype);
    },
    {
      inAxes: [null, "shards", null],
      reduce: "sum",
      threads: set.threads,
      devices: device && [device],
    },
  );

  return async (weights, { batch, region }, pause) => {
    let total: Tensor | undefined;
    let blocks = [...set.common];
    const flush = async (): Promise<void> => {
      if (blocks.length === 0) return;
      const sum = await overBlocks(weights, blocks, region);
      total = total ? tensor(total.add(sum).data()) : sum;
      blocks = [];
    };
    let gathered = 0;
    const share = Math.ceil(set.partition.partsPerBatch / (set.group?.size ?? 1));
    for await (const part of set.partsOf(batch)) {
      blocks.push(...part);
      // Reading a GPU's partial sums would stall it, so it takes all the parts at once.
      if (!device && ++gathered % (PARTS_PER_THREAD * set.threads) === 0 && gathered < share) {
        await flush();
        await pause(gathered / share);
      }
    }
    await flush();
    return sumOverRanks(set, total ?? zeros([sizeOf(models) + 1], { dtype }));
  };
}

export function sumOverRanks({ group }: TrainingSet, own: Tensor): Tensor {
  if (!group || group.size === 1) return own;
  const values = Float64Array.from(own.data());
  group.sum(values);
  return tensor(values, { dtype: own.dtype });
}
