import { indicesWith, pick } from "@jumpcut/geometry/internal";
import { mean } from "../../grid/lists.ts";
import { optionError } from "../../options/parse.ts";
import type { Settings } from "../../options/settings.ts";
import type { Equation } from "../../problem/equation.ts";
import { latticeOf, latticePoints } from "../../problem/lattice.ts";
import { bySide, type Side, sidesOf } from "../../problem/sides.ts";

/** The paper's Algorithm 2: for each epoch, the side that trains alone, or undefined for both. */
export function switchingSchedule(
  equation: Equation,
  { switching, switchInterval }: Pick<Settings, "switching" | "switchInterval">,
): (epoch: number) => Side | undefined {
  if (switching === "none") return () => undefined;
  const [fast, slow] = sidesByDiffusion(equation);
  return (epoch) => {
    const phase = epoch % switchInterval;
    const region = switching === "whole-fast" ? phase : Math.floor(switchInterval / 2) - phase;
    if (region === 0) return undefined;
    return region > 0 ? fast : slow;
  };
}

/** The side with the larger mean μ, and then the other. */
function sidesByDiffusion(equation: Equation): [Side, Side] {
  const nodes = latticePoints(latticeOf(equation.box, 32));
  const sides = sidesOf(equation.levelSet, nodes);
  const mu = bySide((side, label) => {
    const points = pick(nodes, indicesWith(sides, label));
    if (points.length > 0) return mean(equation[side].mu.values(points));
    throw optionError("switching", `switching needs two sides, but no point was found ${side}`);
  });
  return mu.inside > mu.outside ? ["inside", "outside"] : ["outside", "inside"];
}
