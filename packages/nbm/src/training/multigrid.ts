import { grad, jit, pmap, type Tensor, tensor, valueAndGrad, zeros } from "@jumpcut/autodiff";
import { stridesOf } from "@jumpcut/geometry/internal";
import { residualPreconditioner } from "../grid/preconditioner.ts";
import { flatten, networksOf, unflatten } from "../models/flat.ts";
import { type ModelPair, pairSize } from "../models/pair.ts";
import type { Part } from "../points/partition.ts";
import { type BySide, pick } from "../problem/sides.ts";
import { joinArrays } from "../residuals/join.ts";
import type { Block } from "../residuals/scheme.ts";
import { type Lattice, nodeCount } from "../rows/lattice.ts";
import type { TrainingSet } from "../streaming/training-set.ts";
import { type Objective, penaltyOf, sumOverRanks } from "./objective.ts";

/**
 * The penalty on M r, where M is one multigrid V-cycle. M r is close to the networks' error at the
 * nodes, so this loss is as well conditioned as a fit to known values. M couples all the rows, so
 * a step has two passes: one for r, and one that pulls Mᵀ ∂penalty back to the weights.
 */
export function multigridObjective(
  set: TrainingSet,
  models: ModelPair,
  lattice: Lattice,
): Objective {
  const { scheme, threads, group } = set;
  const { equation, settings, dtype } = scheme;
  const cycle = residualPreconditioner(equation, lattice);
  const nodes = nodeCount(lattice);
  const observed = settings.observations?.length ?? 0;
  const parts = [...set.ownParts()];
  const blocks = [...parts.flatMap((index) => set.blocksOf(0, index)), ...set.common];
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
  const penalty = jit(valueAndGrad((errors: Tensor) => penaltyOf(settings, errors)));
  const onNodes = (
    map: (values: Float64Array) => Float64Array,
    values: Float64Array,
  ): Float64Array =>
    joinArrays(Float64Array, [map(values.subarray(0, nodes)), values.subarray(nodes)]);

  return async (weights) => {
    const residuals = new Float64Array(nodes + observed);
    const own = blocks.length > 0 ? (await forward(weights, blocks)).data() : [];
    for (let row = 0; row < own.length; row++) residuals[allPlaces[row]] = own[row];
    group?.sum(residuals);
    const [loss, slopes] = penalty(tensor(onNodes(cycle.apply, residuals)));
    const pull = onNodes(cycle.transpose, Float64Array.from(slopes.data()));
    const pulls = places.map((rows) => tensor(pick(pull, rows, 1), { dtype }));
    const gradient =
      blocks.length > 0
        ? await backward(weights, blocks, pulls)
        : zeros([pairSize(models)], { dtype });
    return flatten([sumOverRanks(set, gradient), loss.astype(dtype)]);
  };
}

/** The lattice's numbers for a brick's nodes. */
function nodesOf(brick: Part): Int32Array {
  if (!("block" in brick)) throw new Error("multigrid needs the parts of one whole lattice");
  const { start, shape } = brick.block;
  const [own, whole] = [stridesOf({ ...brick.lattice, shape }), stridesOf(brick.lattice)];
  return Int32Array.from({ length: own[2] * shape[2] }, (_, index) =>
    start.reduce(
      (node, first, axis) =>
        node + (first + (Math.floor(index / own[axis]) % shape[axis])) * whole[axis],
      0,
    ),
  );
}
