import { InputError } from "@jumpcut/geometry/internal";
import { WALL_NAMES } from "./model.ts";
import type { Problem, WallCondition, WallName } from "./problem.ts";

export interface StatedWall {
  readonly key: string;
  readonly condition: WallCondition;
}

/** Whether the wall xmin is the axis of an axisymmetric problem. */
function hasAxis({ domain }: Problem): boolean {
  return domain?.axisymmetric === true && domain.min[0] === 0;
}

export function isOfKind(wall: StatedWall | undefined, kind: "periodic" | "open"): boolean {
  const condition = wall?.condition ?? "insulated";
  return typeof condition === "string" ? condition === kind : kind in condition;
}

/** The key of `walls` that a wall takes its condition from: the most specific that is given. */
function sourceOf(walls: Problem["walls"], wall: number): WallName {
  const own = WALL_NAMES[wall];
  return [own, own[0] as WallName].find((name) => walls?.[name] !== undefined) ?? "others";
}

/** The walls that each name stands for. */
export function wallsByName({ walls }: Problem, dimension: number): Map<string, number[]> {
  const all = Array.from({ length: 2 * dimension }, (_, wall) => wall);
  const others = all.filter((wall) => sourceOf(walls, wall) === "others");
  return new Map([
    ...all.map((wall): [string, number[]] => [WALL_NAMES[wall], [wall]]),
    ...[..."xyz".slice(0, dimension)].map((name, axis): [string, number[]] => [
      name,
      [2 * axis, 2 * axis + 1],
    ]),
    ["others", others],
  ]);
}

/** What `walls` says of each wall. */
export function statedWalls(problem: Problem, dimension: number): (StatedWall | undefined)[] {
  const { walls = {}, boundary } = problem;
  if (problem.walls && boundary !== undefined) {
    const remedy = 'write it in walls, as "others: { value: … }"';
    throw new InputError(`boundary cannot go with walls; ${remedy}`, { key: "boundary" });
  }
  const depth = (["zmin", "zmax", "z"] as const).find((name) => walls[name] !== undefined);
  if (dimension === 2 && depth) {
    throw new InputError(`walls.${depth} is given, but a 2D problem has no such wall`, {
      key: `walls.${depth}`,
    });
  }
  const stated = Array.from({ length: 2 * dimension }, (_, wall) => {
    const name = sourceOf(walls, wall);
    return walls[name] && { key: `walls.${name}`, condition: walls[name] };
  });
  checkPeriodic(stated, problem);
  if (hasAxis(problem)) {
    const key = "walls.xmin";
    if ((walls.xmin ?? "insulated") !== "insulated") {
      throw new InputError(`${key} is the axis, which takes no condition; leave it out`, { key });
    }
    stated[0] = { key, condition: "insulated" };
  } else if (problem.domain?.axisymmetric && stated[0] && isOfKind(stated[0], "open")) {
    const { key } = stated[0];
    throw new InputError(
      `${key}: xmin faces the axis, so it cannot be open; start the domain at x = 0`,
      { key },
    );
  }
  return stated;
}

function checkPeriodic(stated: readonly (StatedWall | undefined)[], { domain }: Problem): void {
  stated.forEach((own, wall) => {
    if (!own || !isOfKind(own, "periodic")) return;
    const [{ key }, opposite, axis] = [own, stated[wall ^ 1], "xyz"[wall >> 1]];
    if (key === `walls.${WALL_NAMES[wall]}`) {
      throw new InputError(`${key} cannot be periodic alone; write "${axis}: periodic"`, { key });
    }
    if (opposite && opposite.key !== key && !isOfKind(opposite, "periodic")) {
      const message = `${opposite.key} has a condition, but ${key} makes both ${axis} walls periodic`;
      throw new InputError(`${message}; keep one of them`, { key: opposite.key });
    }
    if (domain?.axisymmetric && axis === "x") {
      throw new InputError(`${key}: x is a radius, so it cannot be periodic`, { key });
    }
  });
}
