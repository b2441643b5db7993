import { List } from "../lists.ts";
import type { Levels } from "./frame.ts";
import type { Topology } from "./mesh.ts";
import { FACES_AT, HANGING, HELD, type Nodes } from "./nodes.ts";

/** A bend is a second derivative in the root cell's coordinates. Times these, it is one in a level's. */
export function bendScales({ sizes, dimension }: Levels, level: number): number[] {
  return [0, 1, 2].map((axis) =>
    axis < dimension ? (sizes[3 * level + axis] / sizes[axis]) ** 2 : 1,
  );
}

/** The dofs of cubic elements: at each node its value, and its bend along each axis. */
export function withBends(topology: Topology, nodes: Nodes): Nodes {
  const { count } = nodes;
  const kinds = kindsOf(topology, nodes);
  const totals = [0, 0, 0];
  for (let i = 0; i < kinds.length; i++) totals[kinds[i]]++;
  const [free, independent] = [totals[0], totals[0] + totals[1]];
  // Within each kind the values come first, in their nodes' order, and a node's bends stay together.
  const numbers = new Int32Array(4 * count);
  const next = [0, free, independent];
  for (let node = 0; node < count; node++) numbers[4 * node] = next[kinds[4 * node]]++;
  for (let at = 0; at < numbers.length; at++) if (at & 3) numbers[at] = next[kinds[at]]++;

  const corners = new Int32Array(4 * nodes.corners.length);
  for (let slot = 0; slot < corners.length; slot++) {
    const node = nodes.corners[8 * (slot >> 5) + (slot & 7)];
    corners[slot] = numbers[4 * node + ((slot >> 3) & 3)];
  }
  const hanging = hangingOf(topology, nodes, numbers);
  return { size: 32, corners, free, independent, count: 4 * count, hanging };
}

/** Four for each node. A held wall gives the bends along it; a conductor and a plane's z have none. */
function kindsOf({ cells, held, cover }: Topology, nodes: Nodes): Uint8Array {
  const { corners, free, independent, count, hanging } = nodes;
  const kinds = new Uint8Array(4 * count);
  for (let node = 0; node < count; node++) {
    if (node >= free) kinds[4 * node] = HELD;
    if (cover.tree.levels.dimension === 2) kinds[4 * node + 3] = HELD;
  }
  for (let slot = 0; slot < corners.length; slot++) {
    const faces = cells[slot >> 3] < 0 ? 63 : held[slot >> 3] & FACES_AT[slot & 7];
    for (let axis = 0; faces && axis < 3; axis++)
      if (faces & ~(3 << (2 * axis))) kinds[4 * corners[slot] + 1 + axis] = HELD;
  }
  for (let node = independent; node < count; node++) {
    const [first, end] = [
      hanging.starts[node - independent],
      hanging.starts[node - independent + 1],
    ];
    for (let own = 1; own < 4; own++) {
      for (let at = first; kinds[4 * node + own] === HELD && at < end; at++)
        kinds[4 * hanging.masters[at] + own] = HELD;
    }
    kinds.fill(HANGING, 4 * node, 4 * node + 4);
  }
  return kinds;
}

/** Bends are linear along an edge, so they hang as values do. A value also sags, by an eighth of them. */
function hangingOf(
  { cells, cover: { tree } }: Topology,
  { corners, independent, count, hanging }: Nodes,
  numbers: Int32Array,
): Nodes["hanging"] {
  const sags = new Float64Array(3 * (count - independent));
  const scales = Array.from(tree.levels.volumes, (_, level) => bendScales(tree.levels, level));
  for (let slot = 0; slot < corners.length; slot++) {
    if (corners[slot] < independent) continue;
    const cell = cells[slot >> 3];
    for (let axis = 0; axis < tree.levels.dimension; axis++) {
      const isHalfway = (tree.index.data[3 * cell + axis] ^ (slot >> axis)) & 1;
      const isHalved = tree.levels.strides[3 * (tree.level.data[cell] - 1) + axis] > 0;
      if (isHalfway && isHalved)
        sags[3 * (corners[slot] - independent) + axis] =
          -scales[tree.level.data[cell] - 1][axis] / 8;
    }
  }
  const [starts, masters, weights] = [
    new List(Int32Array),
    new List(Int32Array),
    new List(Float64Array),
  ];
  const add = (node: number, own: number, factor: number): void => {
    for (let at = hanging.starts[node]; factor !== 0 && at < hanging.starts[node + 1]; at++) {
      masters.push(numbers[4 * hanging.masters[at] + own]);
      weights.push(factor * hanging.weights[at]);
    }
  };
  starts.push(0);
  for (let node = 0; node < count - independent; node++) {
    add(node, 0, 1);
    for (let axis = 0; axis < 3; axis++) add(node, 1 + axis, sags[3 * node + axis]);
    starts.push(masters.length);
  }
  for (let node = 0; node < count - independent; node++) {
    for (let own = 1; own < 4; own++) {
      add(node, own, 1);
      starts.push(masters.length);
    }
  }
  return { starts: starts.view(), masters: masters.view(), weights: weights.view() };
}
