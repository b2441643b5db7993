import { indicesWith, pick, rowCount } from "../fields/batches.ts";
import { type Field, field } from "../fields/field.ts";
import { closestOffset } from "../meshes/closest.ts";
import { isInSolid } from "../meshes/solid.ts";
import { type Body, type Plane, type Surface, substitute } from "./body.ts";

/** 1 for each point in the body, and 0 for the others. */
export function contains(body: Body, points: Float64Array): Uint8Array {
  const inside = new Uint8Array(rowCount(points));
  if (typeof body === "boolean") return inside.fill(+body);
  if ("body" in body) return contains(body.body, points).map((flag) => 1 - flag);
  if ("bodies" in body) {
    // Each operand is asked only about the points that the earlier ones left open.
    const neutral = +(body.kind === "all");
    inside.fill(neutral);
    for (const operand of body.bodies) {
      const open = indicesWith(inside, neutral);
      if (open.length === 0) break;
      const flags = contains(operand, open.length === inside.length ? points : pick(points, open));
      for (let i = 0; i < open.length; i++) inside[open[i]] = flags[i];
    }
  } else if (body.kind === "faceted") {
    for (let i = 0; i < inside.length; i++) inside[i] = +isInSolid(body.solid, points, 3 * i);
  } else {
    const levels = surfaceField(body).values(points);
    for (let i = 0; i < inside.length; i++) inside[i] = +(levels[i] < 0);
  }
  return inside;
}

/**
 * For each point, the index of the one body that holds it, or −1. The bodies must not overlap.
 * Intersections that start alike, as the branches of nested comparisons do, share those tests.
 */
export function whichContains(bodies: readonly Body[], points: Float64Array): Int32Array {
  const found = new Int32Array(rowCount(points)).fill(-1);
  const factors = bodies.map((body) =>
    typeof body === "object" && body.kind === "all" ? body.bodies : [body],
  );
  const descend = (candidates: readonly number[], depth: number, given: Int32Array): void => {
    const groups = new Map<Body, number[]>();
    for (const index of candidates) {
      const factor = factors[index][depth];
      if (factor === undefined) for (const point of given) found[point] = index;
      else if (!groups.get(factor)?.push(index)) groups.set(factor, [index]);
    }
    for (const [factor, group] of groups) {
      const inside = indicesWith(contains(factor, pick(points, given)), 1);
      for (let i = 0; i < inside.length; i++) inside[i] = given[inside[i]];
      if (inside.length > 0) descend(group, depth + 1, inside);
    }
  };
  if (bodies.length > 0) descend([...bodies.keys()], 0, indicesWith(found, -1));
  return found;
}

/** 1 for each point within about `reach` of one of the surfaces. */
export function isNear(
  surfaces: Iterable<Surface>,
  points: Float64Array,
  reach: number,
): Uint8Array {
  const near = new Uint8Array(rowCount(points));
  for (const surface of surfaces) {
    if (surface.kind === "faceted") {
      for (let i = 0; i < near.length; i++) {
        if (closestOffset(surface.solid.tree, points.subarray(3 * i, 3 * i + 3), reach))
          near[i] = 1;
      }
      continue;
    }
    const levelSet = surfaceField(surface);
    const [levels, slopes] = [levelSet.values(points), levelSet.gradients(points)];
    for (let i = 0; i < near.length; i++) {
      const squared = slopes[3 * i] ** 2 + slopes[3 * i + 1] ** 2 + slopes[3 * i + 2] ** 2;
      if (levels[i] ** 2 <= reach ** 2 * squared) near[i] = 1;
    }
  }
  return near;
}

/** A level set that is negative in the body: the minima and maxima of its surfaces' own. */
export function levelSetOf(whole: Body): Field {
  const body = substitute(whole, (surface) => surface);
  if (typeof body === "boolean") return field(body ? -1 : 1);
  if (!("body" in body || "bodies" in body)) return surfaceField(body);
  return {
    values: (points) => levelsOf(body, points, []).values,
    gradients: (points) => gradientsOf(body, points),
  };
}

interface Levels {
  readonly values: Float64Array;
  /** Which leaf gave each value. */
  readonly owners: Int32Array;
}

interface SignedLeaf {
  readonly levelSet: Field;
  readonly sign: number;
}

/** The level set times `sign`. Adds each leaf that it meets to `leaves`. */
function levelsOf(body: Body, points: Float64Array, leaves: SignedLeaf[], sign = 1): Levels {
  if (typeof body === "object" && "body" in body) return levelsOf(body.body, points, leaves, -sign);
  if (typeof body === "boolean" || !("bodies" in body)) {
    const levelSet = typeof body === "boolean" ? levelSetOf(body) : surfaceField(body);
    const values = levelSet.values(points);
    if (sign < 0) for (let i = 0; i < values.length; i++) values[i] = -values[i];
    return {
      values,
      owners: new Int32Array(values.length).fill(leaves.push({ levelSet, sign }) - 1),
    };
  }
  const upwards = body.kind === "all" ? sign : -sign;
  const best = levelsOf(body.bodies[0], points, leaves, sign);
  for (const operand of body.bodies.slice(1)) {
    const { values, owners } = levelsOf(operand, points, leaves, sign);
    for (let i = 0; i < values.length; i++) {
      if (upwards * values[i] <= upwards * best.values[i]) continue;
      best.values[i] = values[i];
      best.owners[i] = owners[i];
    }
  }
  return best;
}

function gradientsOf(body: Body, points: Float64Array): Float64Array {
  const leaves: SignedLeaf[] = [];
  const { owners } = levelsOf(body, points, leaves);
  const gradients = new Float64Array(points.length);
  for (const owner of new Set(owners)) {
    const [indices, { levelSet, sign }] = [indicesWith(owners, owner), leaves[owner]];
    const slopes = levelSet.gradients(pick(points, indices));
    for (let i = 0; i < indices.length; i++) {
      for (let axis = 0; axis < 3; axis++)
        gradients[3 * indices[i] + axis] = sign * slopes[3 * i + axis];
    }
  }
  return gradients;
}

function surfaceField(surface: Surface): Field {
  if (surface.kind !== "plane") return surface.levelSet;
  return {
    values: (points) => heightsAbove(surface, points),
    gradients: (points) => points.map((_, at) => surface.normal[at % 3]),
  };
}

function heightsAbove({ normal: [a, b, c], offset }: Plane, points: Float64Array): Float64Array {
  const heights = new Float64Array(rowCount(points));
  for (let i = 0; i < heights.length; i++) {
    heights[i] = a * points[3 * i] + b * points[3 * i + 1] + c * points[3 * i + 2] - offset;
  }
  return heights;
}
