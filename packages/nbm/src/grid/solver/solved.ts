import { trimHeap, type Workspace } from "@jumpcut/autodiff/internal";
import type { Geometry } from "../cutting/geometry.ts";
import { heldFunction } from "../form/held.ts";
import type { Grid, System } from "../form/system.ts";
import { Atlas, atlasOf } from "../functions/atlas.ts";
import { recover } from "../functions/recover.ts";
import { Transfer } from "../functions/transfer.ts";
import type { NodalFunction } from "../functions/trilinear.ts";
import { buildMesh } from "../mesh/build.ts";
import type { Cover } from "../mesh/cover.ts";
import { hang, nodesOf } from "../mesh/nodes.ts";
import type { LinearSolver } from "./linear.ts";
import { firstGuess, newton } from "./newton.ts";

/** A polynomial on each element of some mesh. */
export interface Piecewise {
  readonly atlas: Atlas;
  readonly terms: Float64Array;
}

/** The problem, solved on one grid. */
export interface Solved extends Piecewise {
  readonly grid: Grid;
  readonly system: System;
  readonly solver: LinearSolver;
  readonly u: NodalFunction;
  /** From the mesh of the guess, if there was one. */
  readonly transfer?: Transfer;
}

export function gridOf(geometry: Geometry, cover: Cover): Grid {
  const mesh = buildMesh(geometry, cover);
  return { mesh, nodes: nodesOf(mesh), atlas: new Atlas(atlasOf(mesh)) };
}

/** A guess from another grid is off by about the error of the scheme, of which little may be left. */
const REDUCTION = { fromGuess: 1e-5, fromNothing: 1e-11 };

/** A solver that is not kept makes room for the polynomials, and can solve no more. */
export async function solveGrid(
  workspace: Workspace,
  grid: Grid,
  guess: Piecewise | undefined,
  onCycle: (residual: number) => Promise<void>,
  { keepsSolver } = { keepsSolver: true },
): Promise<Solved> {
  const u = guess ? heldFunction(grid) : firstGuess(grid);
  const transfer = guess && new Transfer(guess.atlas, grid.mesh);
  if (guess) transfer?.fill(guess.terms, grid, u);
  hang(grid.nodes, u.values);
  const reduction = guess ? REDUCTION.fromGuess : REDUCTION.fromNothing;
  const solver = await newton(workspace, grid, u, { reduction, onCycle });
  if (!keepsSolver) {
    solver.release();
    trimHeap();
  }
  const terms = recover(solver.system, u);
  solver.floating.level(u, terms);
  return { grid, atlas: grid.atlas, system: solver.system, solver, u, terms, transfer };
}
