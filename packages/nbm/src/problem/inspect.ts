import {
  boxSize,
  byAxis,
  contains,
  coordinatesOf,
  type Field,
  indicesWith,
  levelSetOf,
  longestSide,
  nodesOf,
  pick,
} from "@jumpcut/geometry/internal";
import { WALL_SLACK } from "./domain.ts";
import { samplesAt } from "./formulas.ts";
import { latticeOf } from "./lattice.ts";
import {
  type Condition,
  type Datum,
  isMaterial,
  type Material,
  type Model,
  type Samples,
} from "./model.ts";
import { regionsAt, topmostAt } from "./regions.ts";
import { interfacePoints, negativeReaction, notFound, SURVEY_RESOLUTION } from "./survey.ts";

/** Points on a surface, with the region on each side. The normals point from `behind` to `ahead`. */
interface Border extends Samples {
  readonly normals: Float64Array;
  readonly behind: Int32Array;
  readonly ahead: Int32Array;
}

/**
 * Evaluates a model's data where it is used, so that bad data is refused before any work is done,
 * and returns warnings about what is allowed but likely a mistake.
 */
export function inspect(model: Model, exact?: readonly (Field | undefined)[]): string[] {
  const { box, dimension, regions } = model;
  const [xs, ys, zs] = coordinatesOf(latticeOf(box, SURVEY_RESOLUTION));
  const nodes = nodesOf([xs, ys, dimension === 3 ? zs : [0]]);
  const owners = regionsAt(model, nodes);
  const border = borderOf(model, nodes);
  const warnings = regions.flatMap((region, index) => {
    if (!isMaterial(region)) {
      for (const datum of dataOf(region.surface)) {
        check(
          datum,
          between(border, (other) => isMaterial(regions[other]), index),
        );
      }
      return [];
    }
    const rim = between(border, () => true, index).points;
    const points = Float64Array.from([...pick(nodes, indicesWith(owners, index)), ...rim]);
    exact?.[index]?.values(points);
    const isLost = points.length === 0 && region.key === region.name;
    return isLost ? [notFound(region.name)] : inspectZones(region, points);
  });
  for (const {
    between: [a, b],
    value,
    resistance,
    flux,
  } of model.contacts) {
    const at = between(border, (other) => other === a, b);
    for (const datum of at.points.length > 0 ? [value, resistance, flux] : []) check(datum, at);
  }
  model.walls.forEach((condition, wall) => {
    const [axis, sense] = [wall >> 1, wall % 2 ? 1 : -1];
    const level = (wall % 2 ? box.max : box.min)[axis];
    const isOn = owners.map(
      (owner, i) => +(nodes[3 * i + axis] === level && isMaterial(regions[owner])),
    );
    const points = pick(nodes, indicesWith(isOn, 1));
    const normals = points.map((_, at) => (at % 3 === axis ? sense : 0));
    for (const datum of dataOf(condition)) check(datum, { points, normals });
  });
  return warnings;
}

function dataOf(condition: Condition | undefined): Datum[] {
  if (condition?.kind === "flux") return [condition.flux, condition.transfer, condition.ambient];
  return condition && "value" in condition ? [condition.value] : [];
}

/** Data in u must wait for the solver's values of it. */
function check(datum: Datum, at: Samples): void {
  if (datum.constant === undefined && !datum.slopes) datum.values(at);
}

function inspectZones({ key, zones }: Material, all: Float64Array): string[] {
  return zones.flatMap(({ condition, mu, k, f }) => {
    const at = { points: pick(all, indicesWith(contains(condition, all), 1)) };
    check(mu, at);
    check(f, at);
    return k.values(at).some((value) => value < 0) ? [negativeReaction(key)] : [];
  });
}

/** Points on the surface of each region's own shape, where they part two regions. */
function borderOf(model: Model, nodes: Float64Array): Border {
  const { box, regions } = model;
  const found = regions.map(({ body }) =>
    interfacePoints({ box, levelSet: levelSetOf(body) }, nodes),
  );
  const points = Float64Array.from(found.flatMap((part) => [...part.points]));
  const normals = Float64Array.from(found.flatMap((part) => [...part.normals]));
  const reach = WALL_SLACK * longestSide(box);
  const sides = [-reach, reach].map((step) => points.map((x, at) => x + step * normals[at]));
  const [behind, ahead] = sides.map((side) => topmostAt(model, side));
  // A face that lies on a wall parts nothing.
  const inBox = (side: Float64Array, i: number): boolean =>
    byAxis((axis) => (side[3 * i + axis] - box.min[axis]) / (boxSize(box)[axis] || 1)).every(
      (t) => t >= 0 && t <= 1,
    );
  const isKept = behind.map(
    (own, i) => +(own !== ahead[i] && sides.every((side) => inBox(side, i))),
  );
  const kept = indicesWith(isKept, 1);
  return {
    points: pick(points, kept),
    normals: pick(normals, kept),
    behind: kept.map((i) => behind[i]),
    ahead: kept.map((i) => ahead[i]),
  };
}

/** The part of the border that leads from some regions into the region `to`. */
function between(border: Border, isFrom: (region: number) => boolean, to: number): Samples {
  const { behind, ahead } = border;
  const senses = behind.map(
    (own, i) => +(ahead[i] === to && isFrom(own)) - +(own === to && isFrom(ahead[i])),
  );
  const indices = indicesWith(senses.map(Math.abs), 1);
  const { points, normals } = samplesAt(border, indices);
  return {
    points,
    normals: normals?.map((part, at) => part * senses[indices[Math.floor(at / 3)]]),
  };
}
