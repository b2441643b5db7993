import { InputError, isSameTerm, longestSide } from "@jumpcut/geometry/internal";
import type { Model, Variation, Written } from "./model.ts";
import { isTerm } from "./names.ts";
import type { Problem } from "./problem.ts";

/** A parameter's step, as a share of its value. Central differences then have about eight digits. */
const STEP = 1e-4;

/** For each parameter, the models at a little more and a little less of it, where those are valid. */
export function variationsOf(
  { parameters = {} }: Problem,
  model: Model,
  modelAt: (parameters: Record<string, number>) => Model,
): Variation[] {
  return Object.entries(parameters).map(([name, value]) => {
    // A zero tells nothing of its units, and may be a length.
    const scale = Math.abs(value) || Math.min(longestSide(model.box), 1);
    const sides = [STEP * scale, -STEP * scale].flatMap((step) => {
      try {
        return { step, model: modelAt({ ...parameters, [name]: value + step }) };
      } catch (error) {
        if (error instanceof InputError) return [];
        throw error;
      }
    });
    return { name, scale, sides };
  });
}

/** Whether two data are known to be the same, without evaluating them. */
export function isSame(one: Written | undefined, other: Written | undefined): boolean {
  if (one === other) return true;
  const [a, b] = [one?.source, other?.source];
  if (a === undefined || b === undefined) return false;
  return a === b || (isTerm(a) && isTerm(b) && isSameTerm(a, b));
}
