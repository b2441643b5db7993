import type { Field } from "@jumpcut/geometry/internal";
import { List } from "../lists.ts";
import type { SurfaceRule } from "./surface-rule.ts";

/** The way from some points to a level set's surface, straight along its gradient at each. */
export interface Landing {
  /** Of length 1, towards where the level set grows. */
  readonly normals: Float64Array;
  /** Not finite where there is no way. */
  readonly distances: Float64Array;
}

export function land(levelSet: Field, points: Float64Array): Landing {
  const [distances, normals] = [levelSet.values(points), levelSet.gradients(points)];
  const [slopes, feet] = [new Float64Array(distances.length), points.slice()];
  for (let i = 0, at = 0; i < slopes.length; i++, at += 3) {
    slopes[i] = Math.sqrt(normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2);
    distances[i] /= -slopes[i];
    for (let own = at; own < at + 3; own++) {
      normals[own] /= slopes[i];
      if (Number.isFinite(distances[i])) feet[own] += distances[i] * normals[own];
    }
  }
  const left = levelSet.values(feet);
  for (let i = 0; i < slopes.length; i++) distances[i] -= left[i] / slopes[i];
  return { normals, distances };
}

/** A facet stands for a surface that is within this share of a cell, and of its radius of curvature. */
const REACH = { cell: 0.25, radius: 0.5 };
/** As a share of a cell: the step of the differences that give the curvature. */
const STEP = 1e-3;

/**
 * Gives the points of a rule the normals and areas of the curved surfaces that their facets stand for,
 * and their offsets from them. `surfaces` has each point's, as a patch names it.
 */
export function landRule(rule: SurfaceRule, surfaces: Int32Array): void {
  const { curved } = rule.mesh.geometry;
  for (const surface of new Set(surfaces)) {
    if (surface < 0) continue;
    // For each facet that has points of this surface: its number in the rule, and the first of them.
    const [own, firsts] = [new List(Int32Array), new List(Int32Array)];
    const points = new List(Float64Array, rule.points.length);
    for (let i = 0; i < rule.facets.length; i++) {
      const before = points.length;
      for (let at = 3 * rule.starts[i]; at < 3 * rule.starts[i + 1]; at++)
        if (surfaces[(at / 3) | 0] === surface) points.push(rule.points[at]);
      if (points.length === before) continue;
      own.push(i);
      firsts.push(before / 3);
    }
    firsts.push(points.length / 3);
    const sizes = Float64Array.from(own.view(), (i) => cellSizeOf(rule, i));
    const { levelSet } = curved[surface >> 1];
    const curvatures = curvaturesAt(levelSet, points.view(), firsts.view(), sizes);
    const landing = land(levelSet, points.view());
    for (let i = 0; i < own.length; i++)
      landFacet(rule, own.data[i], surfaces, surface, landing, firsts.data[i], curvatures[i]);
  }
}

function cellSizeOf({ mesh, facets }: SurfaceRule, i: number): number {
  return mesh.cover.tree.sizeOf(mesh.cells[mesh.facets.inner[facets[i]]]);
}

function landFacet(
  rule: SurfaceRule,
  i: number,
  surfaces: Int32Array,
  surface: number,
  landing: Landing,
  first: number,
  curvature: number,
): void {
  const { normals, weights, offsets, slivers } = rule;
  const reach = Math.min(REACH.cell * cellSizeOf(rule, i), REACH.radius / Math.abs(curvature));
  const way = surface & 1 ? -1 : 1;
  for (let at = rule.starts[i], next = first - 1; at < rule.starts[i + 1]; at++) {
    if (surfaces[at] !== surface) continue;
    const distance = landing.distances[++next];
    let cosine = 0;
    for (let axis = 0; axis < 3; axis++)
      cosine += normals[3 * at + axis] * landing.normals[3 * next + axis];
    if (!(Math.abs(distance) < reach)) continue;
    for (let axis = 0; axis < 3; axis++)
      normals[3 * at + axis] = way * landing.normals[3 * next + axis];
    // The facet's shadow on the parallel surface through it, which widens on the way to the true one.
    const shadow = weights[at] * way * cosine;
    offsets[at] = way * distance;
    rule.curvatures[at] = way * curvature;
    weights[at] = shadow * (1 + distance * curvature);
    slivers[at] = shadow * offsets[at] * (1 + (distance * curvature) / 2);
  }
}

/** The divergence of the normal, at the mean of each group of points. */
function curvaturesAt(
  levelSet: Field,
  points: Float64Array,
  starts: Int32Array,
  sizes: Float64Array,
): Float64Array {
  const probes = new Float64Array(12 * sizes.length);
  for (let i = 0; i < sizes.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let at = starts[i]; at < starts[i + 1]; at++) sum += points[3 * at + axis];
      for (let probe = 0; probe < 4; probe++) {
        const step = probe === axis ? STEP * sizes[i] : 0;
        probes[12 * i + 3 * probe + axis] = sum / (starts[i + 1] - starts[i]) + step;
      }
    }
  }
  const g = levelSet.gradients(probes);
  const normal = (at: number, axis: number): number =>
    g[at + axis] / Math.sqrt(g[at] ** 2 + g[at + 1] ** 2 + g[at + 2] ** 2);
  return sizes.map((size, i) => {
    let sum = 0;
    for (let axis = 0; axis < 3; axis++)
      sum += normal(12 * i + 3 * axis, axis) - normal(12 * i + 9, axis);
    return sum / (STEP * size);
  });
}
