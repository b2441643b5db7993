import { trimHeap, type Workspace } from "@jumpcut/autodiff/internal";
import { nonlinearityOf } from "../../problem/model.ts";
import type { Pause } from "../../training/pause.ts";
import type { Geometry } from "../cutting/geometry.ts";
import { assemble } from "../form/assemble.ts";
import { heldFunction } from "../form/held.ts";
import { Invariants } from "../form/invariants.ts";
import type { Grid, System } from "../form/system.ts";
import { Atlas, atlasOf } from "../functions/atlas.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { recover } from "../functions/recover.ts";
import { mendSmallPieces } from "../functions/small-pieces.ts";
import { type NodalFunction, polynomialsOf, spaceOf } from "../functions/space.ts";
import { type Guess, Transfer } from "../functions/transfer.ts";
import { buildMesh } from "../mesh/build.ts";
import type { Cover } from "../mesh/cover.ts";
import { hang } from "../mesh/nodes.ts";
import type { LinearSolver } from "./linear.ts";
import { firstGuess, type Linearize, newton } from "./newton.ts";

/** A polynomial on each element of some mesh. */
export interface Piecewise {
  readonly atlas: Atlas;
  readonly polynomials: Polynomials;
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
  return { ...spaceOf(mesh), atlas: new Atlas(atlasOf(mesh)) };
}

/** The same, with pauses while the cells are cut, which is most of the work. */
export async function buildGrid(geometry: Geometry, cover: Cover, pause: Pause): Promise<Grid> {
  for (const batch of geometry.uncutAmong(cover.leaves())) {
    geometry.cut(batch);
    await pause();
  }
  const grid = gridOf(geometry, cover);
  await pause();
  return grid;
}

export interface SolveGridOptions {
  readonly guess?: Piecewise;
  readonly pause: Pause;
  readonly onCycle?: (residual: number) => void;
  /** A solver that is not kept makes room for the polynomials, and can solve no more. Default: true. */
  readonly keepsSolver?: boolean;
}

/** A guess from another grid is off by about the error of the scheme, of which little may be left. */
const REDUCTION = { fromGuess: { 1: 1e-5, 3: 1e-3 }, fromNothing: 1e-11 };

export async function solveGrid(
  workspace: Workspace,
  grid: Grid,
  options: SolveGridOptions,
): Promise<Solved> {
  const { geometry, facets } = grid.mesh;
  const kept = nonlinearityOf(geometry.model).any ? new Invariants() : undefined;
  // On a grid that is too coarse for its curves, a guess is further off.
  const fromGuess = (geometry.isLanded ? 1 : 0.1) * REDUCTION.fromGuess[grid.basis.order];
  const pass = { ...options, kept, reduction: fromGuess };
  if (options.guess) return solveOnce(workspace, grid, pass);
  if (!facets.surfaces.some((surface) => surface >= 0))
    return solveOnce(workspace, grid, { ...pass, reduction: REDUCTION.fromNothing });
  // The slivers of curved surfaces need a guess, and a rough solve without them gives one.
  const { atlas, polynomials } = await solveOnce(workspace, grid, { ...pass, keepsSolver: false });
  return solveOnce(workspace, grid, { ...pass, guess: { atlas, polynomials } });
}

interface Pass extends SolveGridOptions {
  readonly reduction: number;
  readonly kept?: Invariants;
}

async function solveOnce(
  workspace: Workspace,
  grid: Grid,
  { guess, reduction, kept, pause, onCycle, keepsSolver = true }: Pass,
): Promise<Solved> {
  const linearizer =
    (from?: Guess): Linearize =>
    async (about) => {
      await pause();
      const system = assemble(grid, about, from, kept);
      await pause();
      return system;
    };
  const u = guess ? heldFunction(grid) : await firstGuess(grid, linearizer());
  const from = guess && {
    transfer: new Transfer(guess.atlas, grid.mesh),
    polynomials: guess.polynomials,
  };
  from?.transfer.fill(from.polynomials, grid, u);
  hang(grid.dofs, u.values);
  const linearize = linearizer(from && { ...from, values: u.values.slice() });
  const solver = await newton(workspace, linearize, u, {
    reduction,
    onCycle(residual) {
      onCycle?.(residual);
      return pause();
    },
  });
  if (!keepsSolver) {
    solver.release();
    trimHeap();
  }
  const polynomials = polynomialsOf(grid, u);
  if (grid.basis.order === 1) recover(solver.system, polynomials);
  solver.floating.level(u, mendSmallPieces(grid.mesh, polynomials));
  const { system } = solver;
  return { grid, atlas: grid.atlas, system, solver, u, polynomials, transfer: from?.transfer };
}
