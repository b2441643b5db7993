import {
  type Body,
  type Field,
  levelSetOf,
  not,
  spacingOf,
  stridesOf,
} from "@jumpcut/geometry/internal";
import type { Equation } from "../problem/equation.ts";
import type { BySide } from "../problem/sides.ts";
import type { GridData } from "./grid-data.ts";
import type { MaterialView, Values, View } from "./view.ts";

/** Each side's u and ∇u at any points, also a little across the interface. */
export type SideFunctions = BySide<Field>;

/** The two sides as two regions: the outside, and over it the inside, if there is an interface. */
export function twoSidedView(
  { box, levelSet }: Pick<Equation, "box" | "levelSet">,
  { inside, outside }: BySide<MaterialView>,
): View {
  const body: Body = levelSet.constant === undefined && { kind: "curved", levelSet };
  const regions = [
    { name: "outside", body: not(body), levelSet: levelSetOf(not(body)), material: outside },
    { name: "inside", body, levelSet, material: inside },
  ];
  return {
    box,
    dimension: 3,
    regions: regions.filter((region) => region.body !== false),
    regionsAt: (points) => new Int32Array(levelSet.values(points).map((phi) => +(phi < 0))),
  };
}

/**
 * Interpolates a map of the error trilinearly, among the nodes on one side. An error is rough, and
 * an interpolant of higher order would overshoot it.
 */
export function errorOnSide(map: GridData, side: number): Values {
  const [spacing, strides] = [spacingOf(map), stridesOf(map)];
  const shares = [0, 0, 0];
  const at = (points: Float64Array, index: number): number => {
    let first = 0;
    for (let axis = 0; axis < 3; axis++) {
      const place = (points[3 * index + axis] - map.box.min[axis]) / spacing[axis];
      const cell = Math.max(0, Math.min(map.shape[axis] - 2, Math.floor(place)));
      shares[axis] = place - cell;
      first += cell * strides[axis];
    }
    let [sum, total] = [0, 0];
    for (let corner = 0; corner < 8; corner++) {
      let [node, weight] = [first, 1];
      for (let axis = 0; axis < 3; axis++) {
        const far = (corner >> axis) & 1;
        node += far * strides[axis];
        weight *= far ? shares[axis] : 1 - shares[axis];
      }
      // The other side counts only in a part so thin that it has no node of its own nearby.
      if (map.sides[node] !== side) weight *= 1e-12;
      sum += weight * map.values[node];
      total += weight;
    }
    return sum / total;
  };
  return (points) => new Float64Array(points.length / 3).map((_, index) => at(points, index));
}
