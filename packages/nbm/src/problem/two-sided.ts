import { boxOf } from "./box.ts";
import { variablesOf, WITH_U } from "./formulas.ts";
import { variablesOfMu } from "./materials.ts";
import { Names } from "./names.ts";
import { isPlaced, type Problem } from "./problem.ts";
import { parseProblem } from "./schema.ts";
import { SIDES } from "./sides.ts";

/** A part of a problem: its key, and a phrase for it such as "point sources". */
export interface Feature {
  readonly key: string;
  readonly what: string;
}

const SECTIONS = {
  regions: "regions",
  contacts: "contacts",
  walls: "conditions for each wall",
  sources: "point sources",
  outputs: "outputs",
} as const;

/** The first thing in a problem that needs more than two sides and held walls in 3D. */
export function beyondTwoSides(input: Problem): Feature | undefined {
  const problem = parseProblem(input);
  for (const [key, what] of Object.entries(SECTIONS)) {
    if (problem[key as keyof typeof SECTIONS] !== undefined) return { key, what };
  }
  const { domain, interface: shape } = problem;
  if (domain) boxOf(domain);
  if (domain?.min.length === 2) {
    return { key: "domain", what: domain.axisymmetric ? "an axisymmetric domain" : "a 2D domain" };
  }
  if (isPlaced(shape) && !("mesh" in shape)) {
    if ("image" in shape) return { key: "interface", what: "an image as a shape" };
    if (!("sdf" in shape))
      return {
        key: "interface",
        what: "box" in shape ? "a box as a shape" : "set operations on shapes",
      };
    if (shape.rotate) return { key: "interface.rotate", what: "a rotated sdf" };
  }
  const names = new Names(problem);
  for (const side of SIDES) {
    const [{ mu = 1, nonlinear }, key] = [problem[side] ?? {}, `${side}.mu`];
    if (variablesOf(names.parse(key, mu, variablesOfMu(names)), WITH_U).has("u")) {
      return { key, what: "a mu that depends on u" };
    }
    if (typeof nonlinear === "function")
      return { key: `${side}.nonlinear`, what: "a nonlinear term that is a function" };
  }
  return undefined;
}
