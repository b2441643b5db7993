import { grad, jit, pmap, type Tensor, tensor, valueAndGrad, zeros } from "@jumpcut/autodiff";
import { pick, stridesOf } from "@jumpcut/geometry/internal";
import { joinArrays } from "../../grid/lists.ts";
import { type Lattice, nodeCount, wholeBlock } from "../../problem/lattice.ts";
import type { BySide } from "../../problem/sides.ts";
import { type ModelPair, sizeOf } from "../../training/models/pair.ts";
import { residualPreconditioner } from "../nodal/preconditioner.ts";
import type { Part } from "../points/partition.ts";
import { type Block, balancedWeight, type Scheme } from "../residuals/scheme.ts";
import { classifyBlock } from "../rows/classify.ts";
import { UNCUT } from "../rows/rows.ts";
import type { TrainingSet } from "../streaming/training-set.ts";
import { flatten, networksOf, unflatten } from "./flat.ts";
import { type Objective, penaltyOf, sumOverRanks } from "./objective.ts";

/**
 * Weights beside `balanced` rows of weight 1. Adam does best with the rough part of the error
 * weighted most, since a network learns the smooth part first.
 */
const WEIGHTS = { cycle: 3, uncut: 30, others: 10 };

/**
 * The penalty on M r, where M is one multigrid V-cycle, plus that on the weighted r itself. M r is
 * close to the error at the nodes, and shows smooth errors that leave almost no residual. M couples
 * all rows, so a step has two passes: one for r, and one that pulls ∂loss/∂r back to the weights.
 */
export async function multigridObjective(
  set: TrainingSet,
  models: ModelPair,
  lattice: Lattice,
): Promise<Objective> {
  const { scheme, threads, group } = set;
  const { settings, dtype } = scheme;
  const nodes = nodeCount(lattice);
  const observed = settings.observations?.length ?? 0;
  const parts = [...set.ownParts()];
  const blocks: Block[] = [];
  for await (const part of set.partsOf(0)) blocks.push(...part);
  blocks.push(...set.common);
  // The place of each block's rows among all: nodes in order, and then the observations.
  const places = [
    ...parts.map((index) => nodesOf(set.partition.part(0, index))),
    ...set.common.map(() => Int32Array.from({ length: observed }, (_, row) => nodes + row)),
  ];
  const allPlaces = joinArrays(Int32Array, places);

  const residualsOf = (parameters: BySide<unknown>, block: Block): Tensor =>
    block.residuals(networksOf(models, parameters), block.data);
  const forward = pmap(
    (weights: Tensor, block: Block) => residualsOf(unflatten(weights, models), block),
    {
      inAxes: [null, "shards"],
      reduce: "concat",
      threads,
    },
  );
  const backward = pmap(
    (weights: Tensor, block: Block, pull: Tensor) =>
      flatten(
        grad((at: BySide<unknown>) => residualsOf(at, block).mul(pull).sum())(
          unflatten(weights, models),
        ),
      ),
    { inAxes: [null, "shards", "shards"], reduce: "sum", threads },
  );
  const lossOf = preconditionedLoss(scheme, lattice, nodes + observed);

  return async (weights) => {
    const residuals = new Float64Array(nodes + observed);
    const own = blocks.length > 0 ? (await forward(weights, blocks)).data() : [];
    for (let row = 0; row < own.length; row++) residuals[allPlaces[row]] = own[row];
    group?.sum(residuals);
    const [loss, pull] = lossOf(residuals);
    const pulls = places.map((rows) => tensor(pick(pull, rows, 1), { dtype }));
    const gradient =
      blocks.length > 0
        ? await backward(weights, blocks, pulls)
        : zeros([sizeOf(models)], { dtype });
    return flatten([sumOverRanks(set, gradient), loss.astype(dtype)]);
  };
}

/** From the Jacobi-scaled residuals of the nodes, and of any further rows, to the loss and its gradient. */
function preconditionedLoss(
  scheme: Scheme,
  lattice: Lattice,
  count: number,
): (residuals: Float64Array) => [Tensor, Float64Array] {
  const { equation, settings, cell } = scheme;
  const cycle = residualPreconditioner(equation, lattice);
  const { kinds } = classifyBlock(equation.levelSet, lattice, wholeBlock(lattice));
  const uncut = WEIGHTS.uncut * balancedWeight(equation, cell);
  const weights = tensor(
    new Float64Array(count).map((_, row) => (kinds[row] === UNCUT ? uncut : WEIGHTS.others)),
  );
  const penalty = jit(
    valueAndGrad(([residuals, errors]: Tensor[]) =>
      penaltyOf(settings, residuals.mul(weights)).add(
        penaltyOf(settings, errors.mul(WEIGHTS.cycle)),
      ),
    ),
  );
  return (residuals) => {
    const errors = cycle.apply(residuals.subarray(0, kinds.length));
    const [loss, slopes] = penalty([tensor(residuals), tensor(errors)]);
    const [gradient, byErrors] = slopes.map((slope) => new Float64Array(slope.data()));
    const throughCycle = cycle.transpose(byErrors);
    for (let node = 0; node < kinds.length; node++) gradient[node] += throughCycle[node];
    return [loss, gradient];
  };
}

/** The lattice's numbers for a brick's nodes. */
function nodesOf(brick: Part): Int32Array {
  if (!("block" in brick)) throw new Error("multigrid needs the parts of one whole lattice");
  const { start, shape } = brick.block;
  const [own, whole] = [stridesOf(brick.block), stridesOf(brick.lattice)];
  return Int32Array.from({ length: own[2] * shape[2] }, (_, index) =>
    start.reduce(
      (node, first, axis) =>
        node + (first + (Math.floor(index / own[axis]) % shape[axis])) * whole[axis],
      0,
    ),
  );
}
