import { Random, treeMap } from "@jumpcut/autodiff";
import { type Box, boundingBox, boxCentre, byAxis, longestSide } from "@jumpcut/geometry/internal";
import { type NetworkChoice, NO_NETWORK } from "../models/network.ts";
import {
  createModel,
  type Frame,
  type ModelPair,
  modelFunctions,
  type SideModel,
} from "../models/pair.ts";
import { mean } from "../models/start.ts";
import { bySide, SIDES, type Side } from "../problem/sides.ts";
import { type FitState, StencilFit } from "../training/levenberg.ts";
import type { Stencils } from "../training/stencils.ts";
import type { TrainingContext } from "../training/trainer.ts";
import { X } from "./knobs.ts";
import type { Layout } from "./layout.ts";
import { polesOf } from "./poles.ts";
import type { PointSets } from "./sampler.ts";

const NETWORK: NetworkChoice = {
  model: "mlp",
  depth: X("D", 2),
  width: 16,
  activation: "sin",
  frequency: X("FREQ", 1.5),
};
const WIDTH = { inside: X("WI", 16), outside: X("WO", 18) };
/** A side that reaches the walls has those to spend poles on as well. */
const POLES = { enclosed: X("PI", 100), reachingWalls: X("PO", 300) };
/** A network starts this small beside the solution. */
const STARTING_SIZE = 0.1;

/** Networks in the solution's own units, so that nothing depends on the user's. */
export async function startOf(
  context: TrainingContext,
  layout: Layout,
  points: PointSets,
  rows: readonly Stencils[],
): Promise<FitState> {
  const random = new Random(context.settings.seed);
  const blank = bySide((side) => blankModel(context, layout, side, points[side], random));

  // With an output layer of zeros the first step is a linear fit, which is the same in any units.
  const probe = new StencilFit(context, { models: withOutputs(blank, 0), unit: 1, damping: 1e-8 });
  probe.use(rows);
  await probe.step();
  const rough = modelFunctions(probe.models());
  const values = bySide((side) =>
    points[side].length > 0 ? rough[side].values(points[side]) : Float64Array.of(0),
  );
  const offsets = bySide((side) => mean(values[side]));
  const spreads = bySide((side) =>
    Math.sqrt(mean(values[side].map((u) => (u - offsets[side]) ** 2))),
  );
  // A solution that is constant on each side, or zero, still needs some scale.
  const unit =
    Math.max(...SIDES.flatMap((side) => [spreads[side], 1e-6 * Math.abs(offsets[side])])) || 1;

  const small = withOutputs(blank, STARTING_SIZE);
  const models = bySide((side) => {
    const amplitude = Math.max(spreads[side], unit / layout.boost[side]);
    return { ...small[side], frame: { ...small[side].frame, offset: offsets[side], amplitude } };
  });
  return { models, unit };
}

function blankModel(
  { equation, settings }: TrainingContext,
  layout: Layout,
  side: Side,
  points: Float64Array,
  random: Random,
): SideModel {
  const { box, levelSet } = equation;
  const reachesWalls = layout.reachesWalls[side];
  const extent = reachesWalls || points.length === 0 ? box : boundingBox(layout.outline.dense);
  const [centre, half] = [boxCentre(extent), longestSide(extent) / 2];
  const frame: Frame = { centre, scale: [half, half, half], offset: 0, amplitude: 1 };
  if (points.length === 0) return createModel(NO_NETWORK, frame, random);

  const local = (point: ArrayLike<number>): Box["min"] =>
    byAxis((axis) => (point[axis] - centre[axis]) / half);
  const poles = polesOf(
    levelSet,
    box,
    layout.outline,
    side,
    reachesWalls ? POLES.reachingWalls : POLES.enclosed,
    reachesWalls,
  );
  const singular = {
    poles: [...poles.depths].flatMap((depth, i) => [
      ...local(poles.points.subarray(3 * i)),
      depth / half,
    ]),
    ...(reachesWalls && { walls: { min: local(box.min), max: local(box.max) } }),
  };
  return createModel(
    { ...NETWORK, width: WIDTH[side], ...settings.networks[side], singular },
    frame,
    random,
  );
}

/** Scales the output layers of built-in networks. A user's own model starts as it was made. */
function withOutputs(models: ModelPair, factor: number): ModelPair {
  return bySide((side) => {
    const { network, parameters } = models[side];
    if (network.model !== "mlp" && network.model !== "resnet") return models[side];
    const [layers, strengths] = parameters as [unknown[], unknown];
    const last = treeMap((x) => x.mul(factor), layers.at(-1));
    return { ...models[side], parameters: [layers.with(-1, last), strengths] };
  });
}
