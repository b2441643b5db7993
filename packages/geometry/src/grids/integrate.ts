import { cutCell, emptyCutCell } from "../cut-cells/cut-cell.ts";
import { type FieldSource, field } from "../fields/field.ts";
import { coordinatesOf, type Grid, spacingOf, stridesOf } from "./grid.ts";
import { cornerOffsets, cutMask } from "./masks.ts";

/** Integrals over each side and over the interface. */
export interface Integrals {
  inside: number;
  outside: number;
  interface: number;
}

const REGIONS = ["inside", "outside", "interface"] as const;

/** Points and their weights, with room for one plane of cells. */
interface Rule {
  readonly points: Float64Array;
  readonly weights: Float64Array;
  count: number;
}

/**
 * Integrates over the regions of a level set, to second order, with one point at the centroid of
 * each part of each cell. The default integrand gives the two volumes and the area.
 */
export function integrate(grid: Grid, integrand: FieldSource = 1): Integrals {
  const sampled = field(integrand);
  const totals = { inside: 0, outside: 0, interface: 0 };
  for (const rules of planeRules(grid)) {
    for (const region of REGIONS) {
      const { points, weights, count } = rules[region];
      const samples = sampled.values(points.subarray(0, 3 * count));
      for (let i = 0; i < count; i++) totals[region] += weights[i] * samples[i];
    }
  }
  return totals;
}

function* planeRules(grid: Grid): Generator<Record<keyof Integrals, Rule>> {
  const size = spacingOf(grid);
  const [, row, plane] = stridesOf(grid);
  const [xs, ys, zs] = coordinatesOf(grid).map((nodes, axis) =>
    nodes.subarray(0, -1).map((node) => node + size[axis] / 2),
  );
  const [cut, offsets, cell] = [cutMask(grid), cornerOffsets(stridesOf(grid)), emptyCutCell()];
  const [phi, centre, noOffset] = [8, 3, 3].map((length) => new Float64Array(length));
  const [inside, outside, surface] = REGIONS.map(
    (): Rule => ({
      points: new Float64Array(3 * plane),
      weights: new Float64Array(plane),
      count: 0,
    }),
  );
  const add = (rule: Rule, weight: number, offset: Float64Array): void => {
    if (weight === 0) return;
    for (let axis = 0; axis < 3; axis++) {
      rule.points[3 * rule.count + axis] = centre[axis] + offset[axis];
    }
    rule.weights[rule.count++] = weight;
  };
  const addCell = (i: number, j: number, k: number): void => {
    const node = i + row * j + plane * k;
    centre[0] = xs[i];
    centre[1] = ys[j];
    centre[2] = zs[k];
    if (!cut.has(node)) {
      add(grid.values[node] < 0 ? inside : outside, size[0] * size[1] * size[2], noOffset);
      return;
    }
    for (let corner = 0; corner < 8; corner++) phi[corner] = grid.values[node + offsets[corner]];
    cutCell(phi, size, cell, (i + j + k) % 2 === 1);
    add(inside, cell.inside.volume, cell.inside.centroid);
    add(outside, cell.outside.volume, cell.outside.centroid);
    add(surface, cell.interface.area, cell.interface.centroid);
  };

  for (let k = 0; k < zs.length; k++) {
    inside.count = outside.count = surface.count = 0;
    for (let j = 0; j < ys.length; j++) for (let i = 0; i < xs.length; i++) addCell(i, j, k);
    yield { inside, outside, interface: surface };
  }
}
