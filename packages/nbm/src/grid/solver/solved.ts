import { trimHeap, type Workspace } from "@jumpcut/autodiff/internal";
import type { Geometry } from "../cutting/geometry.ts";
import { heldFunction } from "../form/held.ts";
import type { Grid, System } from "../form/system.ts";
import { Atlas, atlasOf } from "../functions/atlas.ts";
import type { Polynomials } from "../functions/polynomials.ts";
import { recover } from "../functions/recover.ts";
import { mendSmallPieces } from "../functions/small-pieces.ts";
import { type NodalFunction, polynomialsOf, spaceOf } from "../functions/space.ts";
import { Transfer } from "../functions/transfer.ts";
import { buildMesh } from "../mesh/build.ts";
import type { Cover } from "../mesh/cover.ts";
import { hang } from "../mesh/nodes.ts";
import type { LinearSolver } from "./linear.ts";
import { firstGuess, newton } from "./newton.ts";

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

/** A guess from another grid is off by about the error of the scheme, of which little may be left. */
const REDUCTION = { fromGuess: { 1: 1e-5, 3: 1e-3 }, fromNothing: 1e-11 };

/** A solver that is not kept makes room for the polynomials, and can solve no more. */
export async function solveGrid(
  workspace: Workspace,
  grid: Grid,
  guess: Piecewise | undefined,
  onCycle: (residual: number) => Promise<void>,
  { keepsSolver } = { keepsSolver: true },
): Promise<Solved> {
  const u = guess ? heldFunction(grid) : firstGuess(grid);
  const from = guess && {
    transfer: new Transfer(guess.atlas, grid.mesh),
    polynomials: guess.polynomials,
  };
  from?.transfer.fill(from.polynomials, grid, u);
  hang(grid.dofs, u.values);
  // The slivers of curved surfaces need a guess, and a rough solve without them gives one.
  const isRough = !guess && grid.mesh.facets.surfaces.some((surface) => surface >= 0);
  // On a grid that is too coarse for its curves, a guess is further off.
  const share = grid.mesh.geometry.isLanded ? 1 : 0.1;
  const reduction =
    guess || isRough ? share * REDUCTION.fromGuess[grid.basis.order] : REDUCTION.fromNothing;
  const solver = await newton(
    workspace,
    grid,
    u,
    { reduction, onCycle },
    from && { ...from, values: u.values.slice() },
  );
  if (isRough || !keepsSolver) {
    solver.release();
    trimHeap();
  }
  const polynomials = polynomialsOf(grid, u);
  if (grid.basis.order === 1) recover(solver.system, polynomials);
  solver.floating.level(u, mendSmallPieces(grid.mesh, polynomials));
  const { atlas } = grid;
  if (isRough) return solveGrid(workspace, grid, { atlas, polynomials }, onCycle, { keepsSolver });
  return { grid, atlas, system: solver.system, solver, u, polynomials, transfer: from?.transfer };
}
