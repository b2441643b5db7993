import { stridesOf } from "@jumpcut/geometry/internal";
import { rowTimes, SparseBuilder } from "../rows/lists.ts";
import { faceSteps } from "../rows/nodes.ts";
import { forEachLine, type Stencil } from "./stencil.ts";

/** Below this ratio of the largest link to the smallest, the plain cycle does well enough. */
const HIGH_CONTRAST = 100;
/** A link this many times the smallest on its axis ties its two nodes together. */
const STRONG = 10;

/** Shifts each island as a whole, in order or in reverse, so that its residuals sum to zero. */
export type IslandSweep = (u: Float64Array, rhs: Float64Array, reverse: boolean) => void;

/**
 * An island is a good conductor that does not touch the walls. Point relaxation cannot move its
 * level, and coarse lattices merge it with its neighbours, so it is relaxed as one unknown.
 */
export function islandSweep(stencil: Stencil): IslandSweep {
  const { links, diagonal } = stencil;
  const steps = stepsOf(stencil);
  const islands = findIslands(stencil);
  const members = new Uint8Array(islands.length > 0 ? diagonal.length : 0);
  // Row i is the operator times the function that is 1 on island i.
  const builder = new SparseBuilder();
  const energies = islands.map((nodes) => {
    for (const node of nodes) members[node] = 1;
    let energy = 0;
    for (const node of nodes) {
      let own = diagonal[node];
      for (let face = 0; face < 6; face++) {
        const link = links[face >> 1][Math.min(node, node + steps[face])];
        if (members[node + steps[face]]) own -= link;
        else builder.push(node + steps[face], -link);
      }
      builder.push(node, own);
      energy += own;
    }
    builder.endRow();
    for (const node of nodes) members[node] = 0;
    return energy;
  });
  const images = builder.toSparse();
  return (u, rhs, reverse) => {
    for (let turn = 0; turn < islands.length; turn++) {
      const island = reverse ? islands.length - 1 - turn : turn;
      const nodes = islands[island];
      let residual = -rowTimes(images, island, u);
      for (let i = 0; i < nodes.length; i++) residual += rhs[nodes[i]];
      for (let i = 0; i < nodes.length; i++) u[nodes[i]] += residual / energies[island];
    }
  };
}

function stepsOf({ shape }: Stencil): Int32Array {
  return faceSteps(stridesOf({ shape }));
}

const [WALL, UNSEEN, SEEN] = [0, 1, 2];

/** The sets of nodes that strong links connect, but for those that they tie to a wall. */
function findIslands(stencil: Stencil): Int32Array[] {
  const { shape, links } = stencil;
  const ranges = links.map((values) => rangeOf(stencil, values));
  if (ranges.every(([least, most]) => most < HIGH_CONTRAST * least)) return [];
  const thresholds = ranges.map(([least]) => STRONG * least);
  const steps = stepsOf(stencil);
  const states = new Uint8Array(stencil.diagonal.length);
  forEachLine(shape, (first) => states.fill(UNSEEN, first + 1, first + shape[0] - 1));
  const queue = new Int32Array(states.length);
  const islands: Int32Array[] = [];
  for (let seed = 0; seed < states.length; seed++) {
    if (states[seed] !== UNSEEN) continue;
    states[seed] = SEEN;
    queue[0] = seed;
    let size = 1;
    let isAfloat = true;
    for (let next = 0; next < size; next++) {
      for (let face = 0; face < 6; face++) {
        const neighbour = queue[next] + steps[face];
        if (links[face >> 1][Math.min(queue[next], neighbour)] < thresholds[face >> 1]) continue;
        if (states[neighbour] === WALL) isAfloat = false;
        if (states[neighbour] !== UNSEEN) continue;
        states[neighbour] = SEEN;
        queue[size++] = neighbour;
      }
    }
    if (isAfloat && size > 1) islands.push(queue.slice(0, size));
  }
  return islands;
}

function rangeOf({ shape }: Stencil, values: Float64Array): Float64Array {
  const range = Float64Array.of(Infinity, 0);
  forEachLine(shape, (first) => {
    for (let n = first + 1; n < first + shape[0] - 1; n++) {
      if (values[n] < range[0]) range[0] = values[n];
      if (values[n] > range[1]) range[1] = values[n];
    }
  });
  return range;
}
