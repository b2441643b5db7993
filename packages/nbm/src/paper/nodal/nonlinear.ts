import type { Equation } from "../../problem/equation.ts";
import { SIDES, type Side } from "../../problem/sides.ts";
import { cellVolume, type GridSystem, nodePoints, uncutBatches } from "./system.ts";

/** One side's share of some cells. */
interface Shares {
  readonly nodes: Int32Array;
  readonly centroids: Float64Array;
  readonly volumes: Float64Array;
  /** The ghost that holds this side's value, or −1 where the node itself does. */
  readonly ghosts: Int32Array;
  /** The cells of the balance; empty for uncut cells. */
  readonly cells: Int32Array;
}

function* sharesOf(system: GridSystem, side: Side): Generator<Shares> {
  const { lattice, balance, irregular } = system;
  for (const nodes of uncutBatches(system, side)) {
    const volumes = new Float64Array(nodes.length).fill(cellVolume(lattice));
    const ghosts = new Int32Array(nodes.length).fill(-1);
    yield {
      nodes,
      centroids: nodePoints(lattice, nodes),
      volumes,
      ghosts,
      cells: new Int32Array(0),
    };
  }
  const { owners: cells, centroids, measures: volumes } = balance.parts[side];
  const ghosts = cells.map((cell) =>
    SIDES[balance.sides[cell]] === side ? -1 : balance.centreGhosts[cell],
  );
  yield { nodes: cells.map((cell) => irregular[cell]), centroids, volumes, ghosts, cells };
}

/** Nodal values, with the differences of their ghosts. */
export interface State {
  readonly u: Float64Array;
  readonly differences: Float64Array;
}

/** Visits every share of a cell with its volume times N(u), or times N′(u). */
function forEachTerm(
  system: GridSystem,
  equation: Equation,
  { u, differences }: State,
  part: "values" | "derivatives",
  visit: (term: number, shares: Shares, index: number) => void,
): void {
  for (const side of SIDES) {
    const { nonlinear } = equation[side];
    if (!nonlinear) continue;
    for (const shares of sharesOf(system, side)) {
      const { nodes, ghosts, volumes, centroids } = shares;
      const values = volumes.map(
        (_, i) => u[nodes[i]] + (ghosts[i] < 0 ? 0 : differences[ghosts[i]]),
      );
      const terms = nonlinear[part](values, centroids);
      for (let i = 0; i < terms.length; i++) visit(volumes[i] * terms[i], shares, i);
    }
  }
}

/** Adds the nonlinear terms to the left side of each balance. */
export function addNonlinear(
  system: GridSystem,
  equation: Equation,
  state: State,
  out: Float64Array,
): void {
  forEachTerm(system, equation, state, "values", (term, { nodes }, i) => {
    out[nodes[i]] += term;
  });
}

/** The system whose matrix is the Jacobian at `state`: N′(u) acts as a further reaction. */
export function linearize(system: GridSystem, equation: Equation, state: State): GridSystem {
  const { stencil, balance } = system;
  const diagonal = stencil.diagonal.slice();
  const { starts, coefficients } = balance.ghostTerms;
  const ghostTerms = { ...balance.ghostTerms, coefficients: coefficients.slice() };
  forEachTerm(system, equation, state, "derivatives", (term, { nodes, ghosts, cells }, i) => {
    diagonal[nodes[i]] += term;
    // The centre's ghost is the last term of its row.
    if (ghosts[i] >= 0) ghostTerms.coefficients[starts[cells[i] + 1] - 1] += term;
  });
  return { ...system, stencil: { ...stencil, diagonal }, balance: { ...balance, ghostTerms } };
}
