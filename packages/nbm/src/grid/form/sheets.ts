import type { Zone } from "../../problem/model.ts";
import { roughnessOf, spread } from "../functions/roughness.ts";
import { cornersOf, interpolate, type NodalFunction } from "../functions/trilinear.ts";
import { SurfaceRule } from "../mesh/facets.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { conditionOf, type Law, lawOf } from "./laws.ts";
import { offsetsOf } from "./offsets.ts";
import type { Grid, System } from "./system.ts";

/** Facets between one medium and one other thing, with the data at their points. */
export interface Sheet {
  readonly rule: SurfaceRule;
  readonly law: Law;
  /** How far each point is from the true surface. */
  readonly offsets: Float64Array;
  /** The inner side, and the outer one if that is a material. */
  readonly sides: readonly Side[];
}

interface Side {
  readonly elements: Int32Array;
  /** The rule's points, in the coordinates of this side's cells. */
  readonly local: Float64Array;
  readonly mu: Float64Array;
  readonly u: Float64Array;
}

export function sheetOf(grid: Grid, list: readonly number[], about: NodalFunction): Sheet {
  const { facets, geometry, media } = grid.mesh;
  const rule = new SurfaceRule(grid.mesh, list);
  const points = rule.points.view();
  const normals = rule.normals.view();
  const medium = media[facets.inner[list[0]]];
  const across = facets.across[list[0]];
  const sideOf = (elements: Int32Array, local: Float64Array, zone: Zone): Side => {
    const u = valuesOn(grid, rule, elements, local, about);
    return { elements, local, u, mu: zone.mu.values({ points, u }) };
  };
  const sides = [sideOf(facets.inner, rule.local.view(), geometry.media[medium].zone as Zone)];
  const beyond = geometry.media[across]?.zone;
  if (beyond) sides.push(sideOf(facets.outer, outerLocal(grid.mesh, rule), beyond));
  const { u, mu } = sides[0];
  const offsets = offsetsOf(grid.mesh, rule);
  const feet = points.slice();
  for (let at = 0; at < feet.length; at++) feet[at] += offsets[(at / 3) | 0] * normals[at];
  const material = geometry.media[medium].region;
  const law = lawOf(geometry, medium, across, { points, feet, normals, u, material }, mu);
  return { rule, law, sides, offsets };
}

function outerLocal({ facets, cells, cover: { tree } }: Mesh, rule: SurfaceRule): Float64Array {
  const local = rule.local.view().slice();
  const { sizes, dimension } = tree.levels;
  for (let i = 0; i < rule.facets.length; i++) {
    const from = cells[facets.inner[rule.facets[i]]];
    const to = cells[facets.outer[rule.facets[i]]];
    const wall = facets.wraps[rule.facets[i]];
    for (let axis = 0; (from !== to || wall >= 0) && axis < dimension; axis++) {
      const ratio = sizes[3 * tree.level.data[from] + axis] / sizes[3 * tree.level.data[to] + axis];
      const shift = tree.index.data[3 * from + axis] * ratio - tree.index.data[3 * to + axis];
      for (let at = 3 * rule.starts[i] + axis; at < 3 * rule.starts[i + 1]; at += 3) {
        local[at] = wall >> 1 === axis ? 1 - (wall & 1) : shift + ratio * local[at];
      }
    }
  }
  return local;
}

/** A function at a rule's points, on the side of the given elements. */
export function valuesOn(
  grid: Grid,
  { facets, starts }: SurfaceRule,
  elements: Int32Array,
  local: Float64Array,
  u: NodalFunction,
): Float64Array {
  const values = new Float64Array(local.length / 3);
  const corners = new Float64Array(8);
  for (let i = 0; i < facets.length; i++) {
    cornersOf(grid, u, elements[facets[i]], corners);
    for (let at = starts[i]; at < starts[i + 1]; at++) {
      values[at] = interpolate(corners, local[3 * at], local[3 * at + 1], local[3 * at + 2]);
    }
  }
  return values;
}

/** Notes where a condition's data has a step. */
export function addSteps({ grid: { mesh }, steps }: System, { rule, sides }: Sheet): void {
  const condition = conditionOf(mesh.geometry, mesh.facets.across[rule.facets[0]]);
  if (condition?.kind !== "flux") return;
  const at = { points: rule.points.view(), normals: rule.normals.view(), u: sides[0].u };
  const { flux, transfer, ambient } = condition;
  if ([flux, transfer, ambient].every(({ constant }) => constant !== undefined)) return;
  // One u for each patch, so that only the data varies across it.
  const u = at.u.map((_, i) => at.u[i - (i % 4)]);
  const inflowAt = (points: Float64Array): Float64Array => {
    const [q, h, a] = [flux, transfer, ambient].map((datum) => datum.values({ ...at, points, u }));
    return q.map((own, i) => own + h[i] * (a[i] - u[i]));
  };
  const rough = roughnessOf(
    inflowAt(at.points),
    inflowAt(spread(at.points, 4)),
    rule.weights.data,
    4,
  );
  for (let i = 0; i < rule.facets.length; i++) {
    for (let patch = rule.starts[i] / 4; patch < rule.starts[i + 1] / 4; patch++) {
      steps[mesh.facets.inner[rule.facets[i]]] += rough[patch];
    }
  }
}
