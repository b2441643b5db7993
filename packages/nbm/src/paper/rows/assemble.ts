import { nodeCount, pick, type Vec3 } from "@jumpcut/geometry/internal";
import type { Equation } from "../../problem/equation.ts";
import { type Block, type Lattice, wholeBlock } from "../../problem/lattice.ts";
import { bySide } from "../../problem/sides.ts";
import { type Balance, balanceOf, sourcesOf } from "./balance.ts";
import {
  fitSideOf,
  type Ghosts,
  type JumpWeights,
  locateGhosts,
  offsetsOf,
  ruleOf,
} from "./ghosts.ts";
import { Numbering, rowTimes, type Sparse, SparseBuilder } from "./lists.ts";
import { faceSteps, LatticeNodes, type Nodes, positionsOf, SeparateNodes } from "./nodes.ts";
import { regress } from "./regression.ts";
import type { Bias, CellRows, RowOptions } from "./rows.ts";

/**
 * The rows of cells that stand alone, at any centres. `sizes` holds the three sides of all cells,
 * or of each. A centre on a wall gives the row u − g.
 */
export function cellRows(
  equation: Equation,
  centres: Float64Array,
  sizes: Vec3 | Float64Array,
  options: RowOptions = {},
): CellRows {
  return assemble(equation, new SeparateNodes(equation.box, centres, sizes), options);
}

export interface LatticeRowOptions extends RowOptions {
  /** The whole lattice by default. */
  readonly block?: Block;
  /** Indices within the block, in the order of the rows; all of them by default. */
  readonly nodes?: Int32Array;
}

/** The rows of a lattice, or of some of its nodes. A point that rows share appears once. */
export function latticeRows(
  equation: Equation,
  lattice: Lattice,
  options: LatticeRowOptions = {},
): CellRows {
  const { block = wholeBlock(lattice) } = options;
  const indices = options.nodes ?? new Int32Array(nodeCount(block)).map((_, i) => i);
  return assemble(equation, new LatticeNodes(lattice, block, indices), options);
}

/** The columns come in four groups: values inside and outside, then derivatives likewise. */
const DERIVATIVE = 2;

/** Numbers the columns within their groups. Until all are known, a column is 4 · number + group. */
class Columns {
  readonly groups = Array.from({ length: 4 }, () => new Numbering());

  of(group: number, key: number): number {
    return 4 * this.groups[group].numberOf(key) + group;
  }

  /** Replaces provisional columns by their final numbers. */
  settle(columns: Int32Array): void {
    const firsts = [0];
    for (const { size } of this.groups) firsts.push(firsts[firsts.length - 1] + size);
    for (let e = 0; e < columns.length; e++)
      columns[e] = firsts[columns[e] & 3] + (columns[e] >> 2);
  }
}

/** Each ghost's difference from its node, over provisional columns. */
interface Extrapolation extends JumpWeights {
  readonly differences: Sparse;
}

function assemble(equation: Equation, nodes: Nodes, options: RowOptions): CellRows {
  const { bias = "slow", extrapolation = "regression" } = options;
  const balance = balanceOf(equation, nodes);
  const ghosts = locateGhosts(equation, nodes, balance.ghosts);
  const columns = new Columns();
  // Centres come first, so that a lattice's points keep their order.
  for (let cell = 0; cell < nodes.centres.length; cell++)
    columns.of(balance.sides[cell], nodes.centres[cell]);
  const rule =
    extrapolation === "neural"
      ? byDerivatives(ghosts, bias, columns)
      : byRegression(equation, nodes, ghosts, bias, columns);
  const matrix = substitute(nodes, balance, rule.differences, columns);
  columns.settle(matrix.columns);

  const { kinds, sides, diagonals, ghostTerms, parts } = balance;
  const offsets = offsetsOf(equation.jump, ghosts, rule);
  const targets = sourcesOf(equation, nodes, balance);
  for (let cell = 0; cell < targets.length; cell++)
    targets[cell] = (targets[cell] - rowTimes(ghostTerms, cell, offsets)) / diagonals[cell];
  return {
    ...matrix,
    points: bySide((_, side) => positionsOf(nodes, columns.groups[side].toArray())),
    targets,
    kinds,
    sides,
    diagonals,
    parts: bySide((side) => {
      const { owners, centroids, measures } = parts[side];
      return { rows: owners, centroids, volumes: measures };
    }),
    derivatives: bySide((_, side) => {
      const used = columns.groups[DERIVATIVE + side].toArray();
      return { points: pick(ghosts.points, used), normals: pick(ghosts.normals, used) };
    }),
  };
}

/** Puts the ghosts' differences into the balances, and divides each by its diagonal. */
function substitute(nodes: Nodes, balance: Balance, differences: Sparse, columns: Columns): Sparse {
  const { sides, crossings, conductances, diagonals, ghostTerms } = balance;
  const steps = faceSteps(nodes.strides);
  const matrix = new SparseBuilder(7 * sides.length + 6 * ghostTerms.columns.length);
  for (let cell = 0; cell < sides.length; cell++) {
    const centre = nodes.centres[cell];
    matrix.add(columns.of(sides[cell], centre), 1);
    for (let face = 0; face < 6; face++) {
      const coefficient = -conductances[6 * cell + face] / diagonals[cell];
      const side = sides[cell] ^ ((crossings[cell] >> face) & 1);
      if (coefficient !== 0) matrix.add(columns.of(side, centre + steps[face]), coefficient);
    }
    for (let term = ghostTerms.starts[cell]; term < ghostTerms.starts[cell + 1]; term++) {
      const ghost = ghostTerms.columns[term];
      const factor = ghostTerms.coefficients[term] / diagonals[cell];
      for (let e = differences.starts[ghost]; e < differences.starts[ghost + 1]; e++) {
        matrix.add(differences.columns[e], factor * differences.coefficients[e]);
      }
    }
    matrix.endRow();
  }
  return matrix.toSparse();
}

function byRegression(
  { levelSet }: Equation,
  nodes: Nodes,
  ghosts: Ghosts,
  bias: Bias,
  columns: Columns,
): Extrapolation {
  const regression = regress(levelSet, nodes, ghosts, bias);
  const { names, sides, differences } = regression;
  const known = new Int32Array(names.length).fill(-1);
  const renamed = differences.columns;
  for (let e = 0; e < renamed.length; e++) {
    const node = renamed[e];
    if (known[node] < 0) known[node] = columns.of(sides[node], names[node]);
    renamed[e] = known[node];
  }
  return regression;
}

/** The paper's Approach II: each ghost refers to one derivative, which the caller evaluates. */
function byDerivatives(ghosts: Ghosts, bias: Bias, columns: Columns): Extrapolation {
  const count = ghosts.names.length;
  const [values, fluxes] = [new Float64Array(count), new Float64Array(count)];
  const differences = new SparseBuilder();
  for (let ghost = 0; ghost < count; ghost++) {
    const side = fitSideOf(ghosts, ghost, bias);
    const rule = ruleOf(ghosts, ghost, side);
    values[ghost] = rule.value;
    fluxes[ghost] = rule.flux;
    differences.push(columns.of(DERIVATIVE + side, ghost), rule.slope);
    differences.endRow();
  }
  return { differences: differences.toSparse(), values, fluxes };
}
