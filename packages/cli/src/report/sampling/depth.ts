import {
  byAxis,
  indicesOf,
  indicesWith,
  longestSide,
  pick,
  stridesOf,
  surfacesOf,
} from "@jumpcut/geometry/internal";
import type { Sample, View } from "@jumpcut/nbm/internal";
import { LEVELS } from "../packing.ts";
import { type Axes, clamp } from "./lattice.ts";
import { THINNEST } from "./sheets.ts";

/** In cells. No corner of a cell that a surface cuts is farther from it. */
const DEEPEST = 2;

/** Whether each node belongs to a cell of a slice that is wider than a hair and has several regions. */
function nearBorders(axes: Axes, labels: Int32Array, hair: number): Uint8Array {
  const shape = byAxis((axis) => axes[axis].length);
  const strides = stridesOf({ shape });
  const width = (axis: number, cell: number): number => axes[axis][cell + 1] - axes[axis][cell];
  const near = new Uint8Array(labels.length);
  for (const [a, b] of [
    [0, 1],
    [0, 2],
    [1, 2],
  ]) {
    const [s, t] = [strides[a], strides[b]];
    for (let node = 0; node + s + t < labels.length; node++) {
      const label = labels[node];
      if (
        label === labels[node + s] &&
        label === labels[node + t] &&
        label === labels[node + s + t]
      )
        continue;
      const place = indicesOf({ shape }, node);
      if (!(width(a, place[a]) > hair && width(b, place[b]) > hair)) continue;
      near[node] = near[node + s] = near[node + t] = near[node + s + t] = 1;
    }
  }
  return near;
}

/**
 * How many cells deep each node lies in its region, from which a page finds the borders between
 * nodes. It is flat away from them, which packs to almost nothing, and never rounds to zero.
 */
export function depthsOf(
  { box, regions }: View,
  axes: Axes,
  { points, regions: labels }: Sample,
): Float64Array {
  const shape = byAxis((axis) => axes[axis].length);
  const spacings = axes.map((nodes) =>
    nodes.map((x, i) => Math.max(x - (nodes[i - 1] ?? x), (nodes[i + 1] ?? x) - x)),
  );
  const near = indicesWith(nearBorders(axes, labels, 3 * THINNEST * longestSide(box)), 1);
  const depths = new Float64Array(labels.length).fill(DEEPEST);
  regions.forEach(({ body, levelSet }, label) => {
    const members = near.filter((node) => labels[node] === label);
    if (members.length === 0) return;
    const own = pick(points, members);
    const levels = levelSet.values(own);
    // The level sets of planes and meshes are distances already, and a mesh's slope is slow to find.
    const isDistance = [...surfacesOf(body)].every(({ kind }) => kind !== "curved");
    const slopes = isDistance ? undefined : levelSet.gradients(own);
    members.forEach((node, i) => {
      const place = indicesOf({ shape }, node);
      const cell = byAxis((axis) => spacings[axis][place[axis]]);
      const rise = slopes
        ? Math.hypot(...byAxis((axis) => slopes[3 * i + axis] * cell[axis]))
        : Math.max(...cell);
      const depth = Math.abs(levels[i]) / rise;
      depths[node] = clamp(Number.isNaN(depth) ? 0 : depth, (2 * DEEPEST) / LEVELS, DEEPEST);
    });
  });
  return depths;
}
