import type { Equation } from "../problem/equation.ts";
import { indicesOf, SIDES } from "../problem/sides.ts";
import { type CellGeometry, measureCells } from "./cells.ts";
import { Numbering, type Sparse, SparseBuilder } from "./lists.ts";
import { faceSteps, type Nodes, positionsOf } from "./nodes.ts";
import { WALL } from "./rows.ts";

/**
 * The finite-volume balance of each cell, summed over the two sides s:
 *
 *     Σ kˢVˢ uˢ₀ + Σ_faces μˢAˢ/h (uˢ₀ − uˢ_face) = Σ fˢVˢ − ∫β
 *
 * A node holds the value u of its own side. That of the other side, its ghost, is written u + d.
 * The left side is then a symmetric seven-point stencil on u, plus a few terms in d.
 */
export interface Balance extends Omit<CellGeometry, "faces"> {
  /** Six for each cell. */
  readonly conductances: Float64Array;
  /** Σ kˢVˢ. */
  readonly reactions: Float64Array;
  /** The stencil's centre: reaction plus conductances, or 1 on a wall. */
  readonly diagonals: Float64Array;
  /** The nodes whose ghosts are needed. */
  readonly ghosts: Int32Array;
  /** The terms in d, with a row for each cell and a column for each ghost, the centre's last. */
  readonly ghostTerms: Sparse;
  /** For each cell, the ghost of its centre, or −1 if it needs none. */
  readonly centreGhosts: Int32Array;
}

export function balanceOf(equation: Equation, nodes: Nodes): Balance {
  const { faces, ...geometry } = measureCells(equation.levelSet, nodes);
  const { kinds, sides, crossings, parts } = geometry;
  const count = kinds.length;
  const weighted = (side: 0 | 1, term: "mu" | "k", length: number): Float64Array => {
    const { owners, centroids, measures } = (term === "mu" ? faces : parts)[SIDES[side]];
    const values = equation[SIDES[side]][term].values(centroids);
    const products = new Float64Array(length);
    for (let i = 0; i < owners.length; i++) products[owners[i]] = values[i] * measures[i];
    return products;
  };
  const links = [weighted(0, "mu", 6 * count), weighted(1, "mu", 6 * count)];
  const sinks = [weighted(0, "k", count), weighted(1, "k", count)];

  const steps = faceSteps(nodes.strides);
  const [ghosts, terms] = [new Numbering(), new SparseBuilder()];
  const conductances = new Float64Array(6 * count);
  const diagonals = new Float64Array(count);
  const centreGhosts = new Int32Array(count).fill(-1);
  for (let cell = 0; cell < count; cell++) {
    const own = links[sides[cell]];
    const other = links[1 - sides[cell]];
    let ownSum = sinks[sides[cell]][cell];
    let otherSum = sinks[1 - sides[cell]][cell];
    for (let face = 0, at = 6 * cell; face < 6; face++, at++) {
      conductances[at] = own[at] + other[at];
      ownSum += own[at];
      otherSum += other[at];
      // The link on the side that the neighbour is not on ends at the neighbour's ghost.
      const toGhost = (crossings[cell] >> face) & 1 ? own[at] : other[at];
      if (toGhost > 0) terms.push(ghosts.numberOf(nodes.centres[cell] + steps[face]), -toGhost);
    }
    if (otherSum !== 0) {
      centreGhosts[cell] = ghosts.numberOf(nodes.centres[cell]);
      terms.push(centreGhosts[cell], otherSum);
    }
    terms.endRow();
    diagonals[cell] = kinds[cell] === WALL ? 1 : ownSum + otherSum;
  }
  const ghostTerms = terms.toSparse();
  const reactions = sinks[0].map((sink, cell) => sink + sinks[1][cell]);
  return {
    ...geometry,
    conductances,
    reactions,
    diagonals,
    ghosts: ghosts.toArray(),
    ghostTerms,
    centreGhosts,
  };
}

/** The right side of each balance: Σ fˢVˢ − ∫β, or g on a wall. */
export function sourcesOf(equation: Equation, nodes: Nodes, balance: Balance): Float64Array {
  const { kinds, parts, patches } = balance;
  const sources = new Float64Array(kinds.length);
  for (const side of SIDES) {
    const { owners, centroids, measures } = parts[side];
    const values = equation[side].f.values(centroids);
    for (let i = 0; i < owners.length; i++) sources[owners[i]] += values[i] * measures[i];
  }
  equation.jump.flux.values(patches.centroids, patches.normals).forEach((flux, i) => {
    sources[patches.owners[i]] -= flux * patches.measures[i];
  });
  const walls = indicesOf(kinds, WALL);
  const wallPoints = positionsOf(
    nodes,
    walls.map((cell) => nodes.centres[cell]),
  );
  equation.boundary.values(wallPoints).forEach((value, i) => {
    sources[walls[i]] = value;
  });
  return sources;
}
