import type { Field } from "@jumpcut/geometry/internal";
import { createResult, detailsOf, type SolveResult } from "../../result.ts";
import { twoSidedView } from "../../solution/two-sided.ts";
import { byLabel, type MaterialView, type Values } from "../../solution/view.ts";
import { directField, layerOf } from "./physics.ts";
import type { SolvationModel } from "./settings.ts";

/**
 * Turns a solver's result into the whole potential on two sides. Inside, the result is only the reaction
 * field, and outside it may have a layer of its own.
 */
export function wholePotential(
  result: SolveResult,
  model: SolvationModel,
  isExact = false,
): SolveResult {
  const details = detailsOf(result);
  const { box, regions, cells } = details.view;
  const [solvent, layer, reaction] = ["outside", "layer", "inside"].map(
    (own) => regions.find(({ name }) => name === own)?.material,
  );
  if (!solvent || !reaction) throw new Error("a molecule has two sides");
  const direct = directField(model, isExact);
  const sum =
    (part: "values" | "gradients"): Values =>
    (points) => {
      const terms = direct[part](points);
      return reaction.u[part](points).map((value, at) => value + terms[at]);
    };
  const border = layer && layerOf(model);
  const sides = {
    inside: { ...reaction, u: { values: sum("values"), gradients: sum("gradients") } },
    outside: border ? joined(border, layer, solvent) : solvent,
  };
  const { levelSet } = regions[regions.length - 1];
  const { summary, history, warnings } = result;
  const view = { ...twoSidedView({ box, levelSet }, sides), cells };
  return createResult({ ...details, view }, { summary, history, warnings });
}

/** One material, from those within a level set and beyond it. */
function joined(levelSet: Field, within: MaterialView, beyond: MaterialView): MaterialView {
  const either =
    (read: (material: MaterialView) => Values, width = 1): Values =>
    (points) => {
      const labels = Int32Array.from(levelSet.values(points), (level) => Number(level < 0));
      return byLabel([beyond, within], points, labels, (material, at) => read(material)(at), width);
    };
  return {
    u: { values: either(({ u }) => u.values), gradients: either(({ u }) => u.gradients, 3) },
    error: either(({ error }) => error),
  };
}
