import { indicesWith } from "@jumpcut/geometry/internal";
import type { Data, Equation } from "../../problem/equation.ts";
import { SIDES } from "../../problem/sides.ts";
import { type CellGeometry, measureCells, type Pieces } from "./cells.ts";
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
  const links = SIDES.map((side) => integrals(equation[side].mu, faces[side], 6 * count));
  const sinks = SIDES.map((side) => integrals(equation[side].k, parts[side], count));

  const steps = faceSteps(nodes.strides);
  const [ghosts, terms] = [new Numbering(), new SparseBuilder()];
  const conductances = new Float64Array(6 * count);
  const [reactions, diagonals] = [new Float64Array(count), new Float64Array(count)];
  const centreGhosts = new Int32Array(count).fill(-1);
  for (let cell = 0; cell < count; cell++) {
    const own = links[sides[cell]];
    const other = links[1 - sides[cell]];
    let ownSum = sinks[sides[cell]][cell];
    let otherSum = sinks[1 - sides[cell]][cell];
    reactions[cell] = ownSum + otherSum;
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
  return {
    ...geometry,
    conductances,
    reactions,
    diagonals,
    ghosts: ghosts.toArray(),
    ghostTerms: terms.toSparse(),
    centreGhosts,
  };
}

/** The data at each piece's centroid times its measure, in the place of its owner. */
function integrals(data: Data, pieces: Pieces, length: number): Float64Array {
  return addPieces(new Float64Array(length), pieces, data.values(pieces.centroids));
}

function addPieces(
  sums: Float64Array,
  { owners, measures }: Pieces,
  values: Float64Array,
  sign = 1,
): Float64Array {
  for (let i = 0; i < owners.length; i++) sums[owners[i]] += sign * values[i] * measures[i];
  return sums;
}

/** The right side of each balance: Σ fˢVˢ − ∫β, or g on a wall. */
export function sourcesOf(equation: Equation, nodes: Nodes, balance: Balance): Float64Array {
  const { kinds, parts, patches } = balance;
  const sources = new Float64Array(kinds.length);
  for (const side of SIDES)
    addPieces(sources, parts[side], equation[side].f.values(parts[side].centroids));
  addPieces(sources, patches, equation.jump.flux.values(patches.centroids, patches.normals), -1);
  const walls = indicesWith(kinds, WALL);
  const centres = walls.map((cell) => nodes.centres[cell]);
  const values = equation.boundary.values(positionsOf(nodes, centres));
  for (let i = 0; i < walls.length; i++) sources[walls[i]] = values[i];
  return sources;
}
