import {
  byAxis,
  indicesWith,
  type Lattice,
  nodeCount,
  spacingOf,
  stridesOf,
} from "@jumpcut/geometry/internal";
import type { Data, Equation } from "../../problem/equation.ts";
import { pointsAt, slabsOf, wholeBlock } from "../../problem/lattice.ts";
import { SIDES, type Side } from "../../problem/sides.ts";
import { type Balance, balanceOf, sourcesOf } from "../rows/balance.ts";
import { classifyBlock } from "../rows/classify.ts";
import { type Ghosts, locateGhosts, offsetsOf } from "../rows/ghosts.ts";
import { rowTimes } from "../rows/lists.ts";
import { LatticeNodes } from "../rows/nodes.ts";
import { type Regression, regress } from "../rows/regression.ts";
import { type Bias, CUT, UNCUT, WALL } from "../rows/rows.ts";
import { checkNodeCount } from "./limit.ts";
import { addLinks, multiply, type Stencil } from "./stencil.ts";

/**
 * The rows of a whole lattice with nodal unknowns, stored as a seven-point stencil S plus the terms
 * in the ghosts: A = S + (ghost terms)(ghost differences). It depends on φ, μ and k only.
 */
export interface GridSystem {
  readonly lattice: Lattice;
  readonly kinds: Uint8Array;
  readonly sides: Uint8Array;
  readonly stencil: Stencil;
  /** The nodes of the cut and wall rows, which are the cells of `balance`. */
  readonly irregular: Int32Array;
  readonly nodes: LatticeNodes;
  readonly balance: Balance;
  readonly ghosts: Ghosts;
  /** Its columns are the nodes of the lattice. */
  readonly regression: Regression;
}

export function discretize(equation: Equation, lattice: Lattice, bias: Bias = "slow"): GridSystem {
  checkNodeCount(lattice);
  const count = nodeCount(lattice);
  const [kinds, sides] = [new Uint8Array(count), new Uint8Array(count)];
  for (const block of slabsOf(lattice, 1 << 20)) {
    const slab = classifyBlock(equation.levelSet, lattice, block);
    kinds.set(slab.kinds, block.start[2] * stridesOf(lattice)[2]);
    sides.set(slab.sides, block.start[2] * stridesOf(lattice)[2]);
  }
  const irregular = Int32Array.from([...indicesWith(kinds, CUT), ...indicesWith(kinds, WALL)]);
  const nodes = new LatticeNodes(lattice, wholeBlock(lattice), irregular);
  const balance = balanceOf(equation, nodes);
  const ghosts = locateGhosts(equation, nodes, balance.ghosts);
  const regression = regress(equation.levelSet, nodes, ghosts, bias);
  const indices = nodes.indicesOf(regression.names);
  regression.differences.columns.forEach((name, entry, columns) => {
    columns[entry] = indices[name];
  });
  const layout = { lattice, kinds, sides, irregular, balance };
  return { ...layout, nodes, ghosts, regression, stencil: stencilOf(equation, layout) };
}

type Layout = Pick<GridSystem, "lattice" | "kinds" | "sides" | "irregular" | "balance">;

function stencilOf(equation: Equation, layout: Layout): Stencil {
  const { lattice, kinds, irregular, balance } = layout;
  const links = spacingOf(lattice).map((spacing, axis) =>
    uncutValues(layout, (side) => equation[side].mu, cellVolume(lattice) / spacing ** 2, axis),
  );
  const diagonal = uncutValues(layout, (side) => equation[side].k, cellVolume(lattice));
  const strides = stridesOf(lattice);
  irregular.forEach((node, cell) => {
    if (kinds[node] === WALL) return;
    strides.forEach((stride, axis) => {
      links[axis][node - stride] = balance.conductances[6 * cell + 2 * axis];
      links[axis][node] = balance.conductances[6 * cell + 2 * axis + 1];
    });
    diagonal[node] = balance.reactions[cell];
  });
  const stencil = { shape: lattice.shape, links, diagonal };
  addLinks(stencil, diagonal, 1);
  return stencil;
}

export function cellVolume(lattice: Lattice): number {
  return spacingOf(lattice).reduce((volume, spacing) => volume * spacing);
}

/** `scale` times each side's data at its uncut cells' centres, or at their faces across `axis`. */
function uncutValues(
  layout: Layout,
  dataOf: (side: Side) => Data,
  scale: number,
  axis?: number,
): Float64Array {
  const result = new Float64Array(layout.kinds.length);
  for (const side of SIDES) {
    const data = dataOf(side);
    if (data.constant === 0) continue;
    for (const nodes of uncutBatches(layout, side, axis)) {
      if (data.constant !== undefined) {
        for (let i = 0; i < nodes.length; i++) result[nodes[i]] = scale * data.constant;
        continue;
      }
      const values = data.values(nodePoints(layout.lattice, nodes, axis));
      for (let i = 0; i < nodes.length; i++) result[nodes[i]] = scale * values[i];
    }
  }
  return result;
}

const BATCH = 1 << 15;

/** A side's uncut nodes; given an axis, also the nodes just before them. Batches share an array. */
export function* uncutBatches(
  { lattice, kinds, sides }: Layout,
  side: Side,
  axis?: number,
): Generator<Int32Array> {
  const label = SIDES.indexOf(side);
  const stride = axis === undefined ? 0 : stridesOf(lattice)[axis];
  const batch = new Int32Array(BATCH);
  const collect = (start: number, end: number): number => {
    let count = 0;
    for (let node = start; node < end; node++) {
      const isUsed = kinds[node] === UNCUT || kinds[node + stride] === UNCUT;
      if (isUsed && sides[node] === label) batch[count++] = node;
    }
    return count;
  };
  for (let start = 0; start < kinds.length; start += BATCH) {
    const count = collect(start, Math.min(start + BATCH, kinds.length - stride));
    if (count > 0) yield batch.subarray(0, count);
  }
}

/** The positions of nodes, or given an axis those of the faces after them. */
export function nodePoints(lattice: Lattice, nodes: Int32Array, axis?: number): Float64Array {
  const start = byAxis((other) => (other === axis ? 0.5 : 0));
  return pointsAt(lattice, { start, shape: lattice.shape }, nodes);
}

/** What the data of an equation puts into its system. */
export interface Load {
  /** The right side of each balance, and g on the walls. */
  readonly sources: Float64Array;
  /** The part of each ghost's difference that does not depend on u. */
  readonly offsets: Float64Array;
}

export function loadOf(system: GridSystem, equation: Equation): Load {
  const sources = uncutValues(system, (side) => equation[side].f, cellVolume(system.lattice));
  sourcesOf(equation, system.nodes, system.balance).forEach((source, cell) => {
    sources[system.irregular[cell]] = source;
  });
  return { sources, offsets: offsetsOf(equation.jump, system.ghosts, system.regression) };
}

/** Adds the part of each ghost's difference that depends on u to `differences`. */
export function addDifferences(
  system: GridSystem,
  u: Float64Array,
  differences: Float64Array,
): Float64Array {
  for (let ghost = 0; ghost < differences.length; ghost++) {
    differences[ghost] += rowTimes(system.regression.differences, ghost, u);
  }
  return differences;
}

/** Writes the left side of each interior balance into `out`. */
export function multiplySystem(
  { stencil, irregular, balance }: GridSystem,
  u: Float64Array,
  differences: Float64Array,
  out: Float64Array,
): void {
  multiply(stencil, u, out);
  for (let cell = 0; cell < irregular.length; cell++) {
    out[irregular[cell]] += rowTimes(balance.ghostTerms, cell, differences);
  }
}
