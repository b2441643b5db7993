import { type NodalFunction, rampAt, risesOf, type Space, scalesOf } from "../functions/space.ts";
import { append } from "../lists.ts";
import { wallNormals } from "../mesh/frame.ts";
import { FACES_AT, hang } from "../mesh/nodes.ts";

/** The second derivative at one end of an edge of the cubic through four values, a third of it apart. */
const BEND = [18, -45, 36, -9];

/** The function that has the walls' values at the held nodes, and `level` elsewhere. */
export function heldFunction(
  space: Space,
  level = 0,
  model = space.mesh.geometry.model,
): NodalFunction {
  const { mesh, nodes, dofs } = space;
  const rises = risesOf(model);
  const values = new Float64Array(dofs.count).fill(level, 0, nodes.free);
  const counts = new Uint8Array(dofs.independent - dofs.free);
  model.walls.forEach((condition, wall) => {
    if (condition?.kind !== "value") return;
    for (const [material, slots] of heldOn(space, wall)) {
      const points = pointsOf(space, slots);
      const normals = wallNormals(wall, points);
      const given = condition.value.values({ points, normals, material });
      for (let i = 0, next = 0; i < slots.length; i++) {
        const element = Math.floor(slots[i] / dofs.size);
        const own = slots[i] % dofs.size;
        let value = own < 8 ? given[next++] : 0;
        for (let axis = 0; own < 8 && axis < rises.length; axis++)
          value -= rises[axis] * rampAt(mesh, element, own, axis);
        for (let step = 0; own >= 8 && step < 4; step++)
          value += (BEND[step] * given[next++]) / scalesOf(space, element)[own];
        // Where two walls meet, a node takes their mean.
        const dof = dofs.corners[slots[i]];
        values[dof] += (value - values[dof]) / ++counts[dof - dofs.free];
      }
    }
  });
  hang(dofs, values);
  return { values, rises };
}

/** By material, one place among the elements' dofs for each that a wall gives. */
function heldOn({ mesh, dofs }: Space, wall: number): Map<number, number[]> {
  const { cells, media, geometry } = mesh;
  const { index, level, levels } = mesh.cover.tree;
  const slots = new Map<number, number[]>();
  const isSeen = new Uint8Array(dofs.independent - dofs.free);
  const axis = wall >> 1;
  const onWall = new Int32Array(mesh.count)
    .map((_, element) => element)
    .filter((element) => {
      const last = levels.counts[3 * level.data[cells[element]] + axis] - 1;
      return index.data[3 * cells[element] + axis] === (wall & 1) * last;
    });
  // Along a cut cell's edge the data may have a kink, so whole cells go first.
  const isWhole = (element: number): number => Number(mesh.shapeAt[element] === 0);
  for (const element of onWall.sort((a, b) => isWhole(b) - isWhole(a) || a - b)) {
    const { region } = geometry.media[media[element]];
    for (let own = 0; own < Math.min(dofs.size, 8 + 8 * levels.dimension); own++) {
      const slot = dofs.size * element + own;
      const held = dofs.corners[slot] - dofs.free;
      if (held < 0 || held >= isSeen.length || isSeen[held]) continue;
      if (!(FACES_AT[own & 7] & (1 << wall)) || own >> 3 === 1 + axis) continue;
      isSeen[held] = 1;
      append(slots, region, slot);
    }
  }
  return slots;
}

/** The corner of each value, and four points along the edge of each bend. */
function pointsOf({ mesh, dofs }: Space, slots: readonly number[]): Float64Array {
  const points: number[] = [];
  for (const slot of slots) {
    const cell = mesh.cells[Math.floor(slot / dofs.size)];
    const own = slot % dofs.size;
    for (let step = 0; step < (own < 8 ? 1 : 4); step++) {
      for (let axis = 0; axis < 3; axis++) {
        const way = own >> 3 === 1 + axis ? step / 3 : 0;
        points.push(mesh.cover.tree.coordinate(cell, axis, (own >> axis) & 1 ? 1 - way : way));
      }
    }
  }
  return Float64Array.from(points);
}
