import { type NodalFunction, rampAt, risesOf, type Space } from "../functions/trilinear.ts";
import { FACES_AT, hang } from "../mesh/nodes.ts";

/** The function that has the walls' values at the held nodes, and `level` elsewhere. */
export function heldFunction(space: Space, level = 0): NodalFunction {
  const { mesh, nodes } = space;
  const rises = risesOf(mesh);
  const values = new Float64Array(nodes.count).fill(level, 0, nodes.free);
  const counts = new Uint8Array(nodes.count);
  mesh.geometry.model.walls.forEach((condition, wall) => {
    if (condition?.kind !== "value") return;
    for (const [material, slots] of heldOn(space, wall)) {
      const points = new Float64Array(3 * slots.length);
      const normals = new Float64Array(points.length);
      for (let i = 0; i < slots.length; i++) {
        for (let axis = 0; axis < 3; axis++) {
          points[3 * i + axis] = mesh.cover.tree.coordinate(
            mesh.cells[slots[i] >> 3],
            axis,
            (slots[i] >> axis) & 1,
          );
        }
        normals[3 * i + (wall >> 1)] = 2 * (wall & 1) - 1;
      }
      const given = condition.value.values({ points, normals, material });
      slots.forEach((slot, i) => {
        const node = nodes.corners[slot];
        for (let axis = 0; axis < rises.length; axis++) {
          given[i] -= rises[axis] * rampAt(mesh, slot >> 3, slot & 7, axis);
        }
        // Where two walls meet, a node takes their mean.
        values[node] += (given[i] - values[node]) / ++counts[node];
      });
    }
  });
  hang(nodes, values);
  return { values, rises };
}

/** By material, one corner for each held node on a wall, as 8 · element + corner. */
function heldOn({ mesh, nodes }: Space, wall: number): Map<number, number[]> {
  const { cells, media, geometry } = mesh;
  const { index, level, levels } = mesh.cover.tree;
  const slots = new Map<number, number[]>();
  const isSeen = new Uint8Array(nodes.independent - nodes.free);
  const axis = wall >> 1;
  for (let element = 0; element < mesh.count; element++) {
    const last = levels.counts[3 * level.data[cells[element]] + axis] - 1;
    if (index.data[3 * cells[element] + axis] !== (wall & 1) * last) continue;
    const { region } = geometry.media[media[element]];
    for (let slot = 8 * element; slot < 8 * element + 8; slot++) {
      const held = nodes.corners[slot] - nodes.free;
      if (held < 0 || !(FACES_AT[slot & 7] & (1 << wall)) || isSeen[held] !== 0) continue;
      isSeen[held] = 1;
      if (!slots.get(region)?.push(slot)) slots.set(region, [slot]);
    }
  }
  return slots;
}
