import type { Field } from "@jumpcut/geometry";
import { createResult, detailsOf, type SolveResult } from "../../result.ts";
import type { SolveOptions } from "../../solve.ts";

/** How to solve it. The method is "grid" unless told. */
export type SolvationControls = Pick<
  SolveOptions,
  "method" | "steps" | "threads" | "memory" | "onProgress" | "signal"
>;

export interface Energy {
  /** The electrostatic solvation energy, in kJ/mol. */
  readonly energy: number;
  /** The size of its error from the discretization, in kJ/mol. */
  readonly estimatedEnergyError: number;
}

/** Turns a solver's result, which inside is the reaction field, into the whole potential. */
export function withDirectField(reaction: SolveResult, direct: Field): SolveResult {
  const details = detailsOf(reaction);
  const sum =
    (u: Field, part: "values" | "gradients") =>
    (points: Float64Array): Float64Array => {
      const terms = direct[part](points);
      return u[part](points).map((value, at) => value + terms[at]);
    };
  const regions = details.view.regions.map((region) => {
    const { name, material } = region;
    if (name !== "inside" || !material) return region;
    const u = { values: sum(material.u, "values"), gradients: sum(material.u, "gradients") };
    return { ...region, material: { ...material, u } };
  });
  const { summary, history, warnings } = reaction;
  const view = { ...details.view, regions };
  return createResult({ ...details, view }, { summary, history, warnings });
}
