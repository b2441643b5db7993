import { threadsOf } from "../options/settings.ts";
import { bySide, SIDES } from "../problem/sides.ts";
import { type FitState, StencilFit } from "../training/levenberg.ts";
import { mean } from "../training/mean.ts";
import { type ModelPair, modelFunctions } from "../training/models/pair.ts";
import type { TrainingContext } from "../training/trainer.ts";
import type { Collocation } from "./collocation.ts";
import type { Layout } from "./layout.ts";
import { withOutput } from "./models.ts";

/** A network starts this small beside the solution. */
const STARTING_SIZE = 0.1;

/** Puts new models in the solution's own units, so that nothing depends on the user's. */
export async function scaledStart(
  context: TrainingContext,
  { boost }: Layout,
  blank: ModelPair,
  collocation: Collocation,
): Promise<FitState> {
  // With an output layer of zeros the first step is a linear fit, which is the same in any units.
  const probe = new StencilFit(context, {
    models: bySide((side) => withOutput(blank[side], 0)),
    unit: 1,
    damping: 1e-6,
  });
  probe.use(collocation.rows());
  await probe.step();
  const { points } = collocation;
  const rough = modelFunctions(probe.models(), threadsOf(context.settings));
  const values = bySide((side) =>
    points[side].length > 0 ? rough[side].values(points[side]) : Float64Array.of(0),
  );
  const offsets = bySide((side) => mean(values[side]));
  const spreads = bySide((side) =>
    Math.sqrt(mean(values[side].map((u) => (u - offsets[side]) ** 2))),
  );
  // A solution that is constant on each side still needs some scale, and one that is zero is found.
  const size = Math.max(
    ...SIDES.flatMap((side) => [spreads[side], 1e-3 * Math.abs(offsets[side])]),
  );
  if (size === 0) return { models: probe.models(), unit: 1 };

  const models = bySide((side) => {
    const amplitude = Math.max(spreads[side], size / boost[side]);
    return {
      ...withOutput(blank[side], STARTING_SIZE),
      frame: { ...blank[side].frame, offset: offsets[side], amplitude },
    };
  });
  return { models, unit: size };
}
