import { type Field, indicesWith, longestSide, pick, pointAt } from "@jumpcut/geometry/internal";
import { firstOutside } from "./domain.ts";
import type { Equation } from "./equation.ts";
import { latticeOf, latticePoints } from "./lattice.ts";
import { lengthAt, projectToInterface } from "./projection.ts";
import { type BySide, SIDES, sidesOf } from "./sides.ts";

/** Odd, to meet the centre and the middle planes, where formulas tend to be singular. */
export const SURVEY_RESOLUTION = 21;

export function notFound(side: string): string {
  return `no point of the domain was found ${side}; check the sign and size of the interface`;
}

export function negativeReaction(key: string): string {
  return `${key}.k is negative, so the problem may have no solution or many`;
}

/**
 * Evaluates all data where it is used, so that bad data is refused before any work is done, and
 * returns warnings about what is allowed but likely a mistake.
 */
export function survey(equation: Equation, exact?: BySide<Field>): string[] {
  const { box, levelSet } = equation;
  const nodes = latticePoints(latticeOf(box, SURVEY_RESOLUTION));
  const sides = sidesOf(levelSet, nodes);
  const surface = interfacePoints(equation, nodes);
  const warnings: string[] = [];
  SIDES.forEach((side, label) => {
    const points = Float64Array.from([
      ...pick(nodes, indicesWith(sides, label)),
      ...surface.points,
    ]);
    if (points.length === 0 && levelSet.constant === undefined) {
      warnings.push(notFound(side));
    }
    const { mu, k, f } = equation[side];
    for (const data of [mu, exact?.[side], f]) data?.values(points);
    if (k.values(points).some((value) => value < 0)) {
      warnings.push(negativeReaction(side));
    }
  });
  equation.jump.value.values(surface.points, surface.normals);
  equation.jump.flux.values(surface.points, surface.normals);
  const onWall = Uint8Array.from(sides, (_, node) =>
    Number(box.min.some((low, axis) => [low, box.max[axis]].includes(nodes[3 * node + axis]))),
  );
  equation.boundary.values(pick(nodes, indicesWith(onWall, 1)));
  return warnings;
}

/** The projections of nearby nodes, which also find inclusions that lie between the nodes. */
export function interfacePoints(
  { box, levelSet }: Pick<Equation, "box" | "levelSet">,
  nodes: Float64Array,
): { points: Float64Array; normals: Float64Array } {
  if (levelSet.constant !== undefined) return { points: NONE, normals: NONE };
  const reach = longestSide(box) / (SURVEY_RESOLUTION - 1);
  const [levels, gradients] = [levelSet.values(nodes), levelSet.gradients(nodes)];
  const near = Uint8Array.from(
    levels,
    (level, i) => +(Math.abs(level) < reach * lengthAt(gradients, i)),
  );
  const { points, normals, misses } = projectToInterface(
    levelSet,
    pick(nodes, indicesWith(near, 1)),
    reach,
  );
  const found = Uint8Array.from(misses, (miss, i) =>
    Number(miss < 1e-9 * reach && firstOutside(box, pointAt(points, i)) < 0),
  );
  return {
    points: pick(points, indicesWith(found, 1)),
    normals: pick(normals, indicesWith(found, 1)),
  };
}

const NONE = new Float64Array(0);
