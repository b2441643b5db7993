import { type DType, Random } from "@jumpcut/autodiff";
import { boxCentre, byAxis, indicesWith, longestSide, pick } from "@jumpcut/geometry/internal";
import { mean } from "../../grid/lists.ts";
import type { Settings } from "../../options/settings.ts";
import type { Equation } from "../../problem/equation.ts";
import { latticeOf, latticePoints } from "../../problem/lattice.ts";
import { type BySide, bySide, sidesOf } from "../../problem/sides.ts";
import { type NetworkChoice, NO_NETWORK } from "../../training/models/network.ts";
import { createModel, type Frame, type ModelPair } from "../../training/models/pair.ts";
import { gridFunctions } from "../nodal/interpolate.ts";
import { solveGrid } from "../nodal/solve.ts";

/** The paper's network for the sphere. */
const PAPER_NETWORK: NetworkChoice = { model: "mlp", depth: 5, width: 10, activation: "sin" };
const RESNET_DEPTH = 6;
const COARSE_RESOLUTION = 12;

/** The networks that training on cut cells, or as a PINN, starts from. */
export function startingModels(
  equation: Equation,
  { networks, seed }: Settings,
  dtype: DType,
): ModelPair {
  const frames = framesOf(equation);
  const random = new Random(seed);
  const { constant } = equation.levelSet;
  return bySide((side) => {
    const isEmpty = constant !== undefined && constant < 0 !== (side === "inside");
    const usual = {
      ...PAPER_NETWORK,
      ...(networks[side].model === "resnet" && { depth: RESNET_DEPTH }),
    };
    return createModel(
      isEmpty ? NO_NETWORK : { ...usual, ...networks[side] },
      frames[side],
      random,
      dtype,
    );
  });
}

/**
 * Inputs span the box. Outputs are centred on each side's mean, and scaled by the spread about
 * those means, both from a very coarse grid solution, so that any units train alike.
 */
function framesOf(equation: Equation): BySide<Frame> {
  const { box, levelSet } = equation;
  const lattice = latticeOf(box, COARSE_RESOLUTION);
  const coarse = gridFunctions(solveGrid(equation, lattice).data);
  const nodes = latticePoints(lattice);
  const sides = sidesOf(levelSet, nodes);
  const values = bySide((side, label) =>
    coarse[side].values(pick(nodes, indicesWith(sides, label))),
  );
  const all = [...values.inside, ...values.outside];
  const means = bySide((side) => mean(values[side].length > 0 ? values[side] : all));
  const deviations = bySide((side) => values[side].map((u) => u - means[side]));
  const spread = Math.hypot(...deviations.inside, ...deviations.outside) / Math.sqrt(all.length);
  // A solution that is constant on each side, or zero, still needs some scale.
  const amplitude = Math.max(spread, 1e-6 * Math.hypot(means.inside, means.outside)) || 1;
  const scale = byAxis(() => longestSide(box) / 2);
  return bySide((side) => ({ centre: boxCentre(box), scale, offset: means[side], amplitude }));
}
