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
interface Border {
  readonly points: Float64Array;
  readonly normals: Float64Array;
  readonly behind: Int32Array;
  readonly ahead: Int32Array;
  /** For each region, the points that have it on one side. */
  readonly byRegion: readonly number[][];
}

/**
 * Evaluates a model's data where it is used, so that bad data is refused before any work is done,
 * and returns warnings about what is allowed but likely a mistake.
 */
export function inspect(model: Model, exact?: readonly (Field | undefined)[]): string[] {
  const { regions, contacts, walls } = model;
  const places = new Places(model);
  const warnings = regions.flatMap((region, index) => {
    if (isMaterial(region)) return inspectMaterial(region, index, places, exact?.[index]);
    check(dataOf(region.surface), () =>
      places.border((other) => isMaterial(regions[other]), index),
    );
    return [];
  });
  for (const { between, value, resistance, flux } of contacts) {
    check([value, resistance, flux], () =>
      places.border((other) => other === between[0], between[1]),
    );
  }
  for (const [wall, condition] of walls.entries())
    check(dataOf(condition), () => places.wall(wall));
  return warnings;
}

function dataOf(condition: Condition | undefined): Datum[] {
  if (condition?.kind === "flux") return [condition.flux, condition.transfer, condition.ambient];
  return condition && "value" in condition ? [condition.value] : [];
}

/** Constants were checked when they were read, and data in u must wait for the solver. */
function check(data: readonly Datum[], where: () => Samples): void {
  const varying = data.filter(({ constant, slopes }) => constant === undefined && !slopes);
  if (varying.length === 0) return;
  const at = where();
  for (const datum of varying) datum.values(at);
}

function inspectMaterial(
  { name, key, zones }: Material,
  index: number,
  places: Places,
  exact?: Field,
): string[] {
  const isSide = key === name;
  if (isSide && !places.meets(index)) return [notFound(name)];
  exact?.values(places.within(index));
  return zones.flatMap(({ condition, mu, k, f }) => {
    const inZone = (): Samples => {
      const points = places.within(index);
      return { points: pick(points, indicesWith(contains(condition, points), 1)) };
    };
    check([mu, f], inZone);
    const reactions = k.constant === 0 ? [] : k.values(inZone());
    return reactions.some((value) => value < 0) ? [negativeReaction(key)] : [];
  });
}

/** Some points in each region, and on each surface and wall. They are found when first asked for. */
class Places {
  private readonly nodes: Float64Array;
  private knownOwners?: Int32Array;
  private knownBorder?: Border;

  constructor(private readonly model: Model) {
    const [xs, ys, zs] = coordinatesOf(latticeOf(model.box, SURVEY_RESOLUTION));
    this.nodes = nodesOf([xs, ys, model.dimension === 3 ? zs : [0]]);
  }

  private get owners(): Int32Array {
    this.knownOwners ??= regionsAt(this.model, this.nodes);
    return this.knownOwners;
  }

  meets(region: number): boolean {
    return this.owners.includes(region) || this.within(region).length > 0;
  }

  /** With those on its surface, which also find a region that lies between the nodes. */
  within(region: number): Float64Array {
    const rim = this.border(() => true, region).points;
    return Float64Array.from([...pick(this.nodes, indicesWith(this.owners, region)), ...rim]);
  }

  /** Where some regions meet the region `to`, with normals that point into it. */
  border(isFrom: (region: number) => boolean, to: number): Samples {
    this.knownBorder ??= borderOf(this.model, this.nodes);
    const { points, normals, behind, ahead, byRegion } = this.knownBorder;
    const indices = byRegion[to].filter((i) => isFrom(ahead[i] === to ? behind[i] : ahead[i]));
    const senses = indices.map((i) => (ahead[i] === to ? 1 : -1));
    return {
      points: pick(points, indices),
      normals: pick(normals, indices).map((part, at) => part * senses[Math.floor(at / 3)]),
    };
  }

  /** Where materials touch a wall. */
  wall(wall: number): Samples {
    const { box, regions } = this.model;
    const [axis, sense] = [wall >> 1, wall % 2 ? 1 : -1];
    const level = (wall % 2 ? box.max : box.min)[axis];
    const isOn = this.owners.map(
      (owner, i) => +(this.nodes[3 * i + axis] === level && isMaterial(regions[owner])),
    );
    const points = pick(this.nodes, indicesWith(isOn, 1));
    return { points, normals: points.map((_, at) => (at % 3 === axis ? sense : 0)) };
  }
}

/** Points on the surface of each region's own shape. Only those that part two regions are listed by region. */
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
  const byRegion = regions.map((): number[] => []);
  for (let i = 0; i < behind.length; i++) {
    if (behind[i] === ahead[i] || !sides.every((side) => inBox(side, i))) continue;
    byRegion[behind[i]].push(i);
    byRegion[ahead[i]].push(i);
  }
  return { points, normals, behind, ahead, byRegion };
}
