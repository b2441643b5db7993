import { stridesOf } from "@jumpcut/geometry/internal";
import { DisjointSets } from "../../grid/lists.ts";
import { layerOf, type Paths, type Voxels } from "./voxels.ts";

/** Clears the pieces that do not reach through the image. Voxels are joined by their faces alone. */
export function pathsAlong(voxels: Voxels, axis: number): Paths {
  const { shape, phases } = voxels;
  const pieces = new DisjointSets(phases.length);
  const strides = stridesOf({ shape });
  for (let z = 0, at = 0; z < shape[2]; z++) {
    for (let y = 0; y < shape[1]; y++) {
      for (let x = 0; x < shape[0]; x++, at++) {
        if (phases[at] === 0) continue;
        if (x > 0 && phases[at - 1] > 0) pieces.join(at, at - 1);
        if (y > 0 && phases[at - strides[1]] > 0) pieces.join(at, at - strides[1]);
        if (z > 0 && phases[at - strides[2]] > 0) pieces.join(at, at - strides[2]);
      }
    }
  }
  const groups = voxels.isPeriodic ? winding(voxels, pieces, axis) : spanning(voxels, pieces, axis);
  const isKept = new Uint8Array(phases.length);
  for (const group of groups) for (const piece of group) isKept[piece] = 1;
  const kept = phases.slice();
  for (let at = 0; at < kept.length; at++)
    if (kept[at] > 0 && !isKept[pieces.find(at)]) kept[at] = 0;
  return { ...voxels, phases: kept, seeds: groups.map(([piece]) => piece) };
}

function spanning({ shape, phases }: Voxels, pieces: DisjointSets, axis: number): number[][] {
  const [low, high] = [0, shape[axis] - 1].map((index) => {
    const layer = layerOf(shape, axis, index).filter((at) => phases[at] > 0);
    return new Set(layer.map((at) => pieces.find(at)));
  });
  return [...low].filter((piece) => high.has(piece)).map((piece) => [piece]);
}

/** The pieces that join across the walls, in groups, where a loop through them gains a period along the axis. */
function winding({ shape, phases }: Voxels, pieces: DisjointSets, axis: number): number[][] {
  /** For each piece, those across a wall from it, and the periods that each way gains. */
  const ways = new Map<number, [piece: number, gain: number][]>();
  const seen = new Set<string>();
  const add = (from: number, to: number, gain: number): void => {
    if (!ways.get(from)?.push([to, gain])) ways.set(from, [[to, gain]]);
  };
  for (let wall = 0; wall < 3; wall++) {
    const [low, high] = [0, shape[wall] - 1].map((index) => layerOf(shape, wall, index));
    for (let i = 0; i < low.length; i++) {
      if (phases[low[i]] === 0 || phases[high[i]] === 0) continue;
      const [from, to] = [pieces.find(high[i]), pieces.find(low[i])];
      if (seen.has(`${wall} ${from} ${to}`)) continue;
      seen.add(`${wall} ${from} ${to}`);
      add(from, to, Number(wall === axis));
      add(to, from, -Number(wall === axis));
    }
  }
  const periods = new Map<number, number>();
  return [...ways.keys()].flatMap((first) => {
    if (periods.has(first)) return [];
    periods.set(first, 0);
    const group = [first];
    let winds = false;
    for (const piece of group) {
      for (const [other, gain] of ways.get(piece) ?? []) {
        const period = (periods.get(piece) ?? 0) + gain;
        if (!periods.has(other)) {
          group.push(other);
          periods.set(other, period);
        }
        winds ||= periods.get(other) !== period;
      }
    }
    return winds ? [group] : [];
  });
}
