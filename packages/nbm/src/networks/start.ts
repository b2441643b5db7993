import { mean } from "../grid/lists.ts";
import { threadsOf } from "../options/settings.ts";
import { type FitState, StencilFit } from "../training/levenberg.ts";
import { modelField, type SideModel } from "../training/models/pair.ts";
import type { Collocation } from "./collocation.ts";
import { withOutput } from "./models.ts";
import type { NetworkContext } from "./trainer.ts";

/** A network starts this small beside the solution. */
const STARTING_SIZE = 0.1;

/** Puts new models in the solution's own units, so that nothing depends on the user's. */
export async function scaledStart(
  context: NetworkContext,
  blank: readonly SideModel[],
  collocation: Collocation,
): Promise<FitState> {
  const { layout, settings, guess } = context;
  // With an output layer of zeros the first step is a linear fit, which is the same in any units.
  const probe = new StencilFit(context, {
    models: blank.map((model) => withOutput(model, 0)),
    unit: 1,
    damping: 1e-6,
  });
  probe.use(collocation.rows(guess));
  await probe.step();
  const values = probe.models().map((model, part) => {
    const points = collocation.points.bulk[part];
    if (points.length === 0) return Float64Array.of(0);
    return modelField(model, threadsOf(settings)).values(points);
  });
  const offsets = values.map(mean);
  const spreads = values.map((own, part) =>
    Math.sqrt(mean(own.map((u) => (u - offsets[part]) ** 2))),
  );
  // A solution that is constant in each part still needs some scale, and one that is zero is found.
  const size = Math.max(...spreads, ...offsets.map((offset) => 1e-3 * Math.abs(offset)));
  if (size === 0) return { models: probe.models(), unit: 1 };

  const models = blank.map((model, part) => {
    const amplitude = Math.max(spreads[part], size / layout.shapes[part].boost);
    return {
      ...withOutput(model, STARTING_SIZE),
      frame: { ...model.frame, offset: offsets[part], amplitude },
    };
  });
  return { models, unit: size };
}
