import { coordinatesOf, type Lattice, stridesOf } from "@jumpcut/geometry/internal";
import { BandedMatrix } from "./banded.ts";
import { islandSweep } from "./islands.ts";
import { forEachLine, multiplyLine, relax, type Stencil } from "./stencil.ts";
import { axisTransfer, Transfer } from "./transfer.ts";

/** Moves `u` towards the solution for `rhs`. The walls of `u` are zero, and stay so. */
type Improve = (u: Float64Array, rhs: Float64Array) => void;

/** Writes an approximate solution for `rhs`, with zero walls, into `u`. */
export type Cycle = (rhs: Float64Array, u: Float64Array) => void;

/** Small enough to factor at once; coarser lattices would blur inclusions into the walls. */
const DIRECT_NODES = 1000;
/** An axis is halved only if its cells are not much longer than the shortest. */
const ANISOTROPY = 1.5;

/** One multigrid W-cycle from zero. It is a fixed linear operator, and it is symmetric. */
export function multigrid(stencil: Stencil, lattice: Lattice): Cycle {
  const improve = levelOf(stencil, coordinatesOf(lattice));
  return (rhs, u) => improve(u.fill(0), rhs);
}

function isSmall({ shape }: Stencil): boolean {
  return (shape[0] - 2) * (shape[1] - 2) * (shape[2] - 2) <= DIRECT_NODES;
}

function levelOf(stencil: Stencil, positions: readonly Float64Array[]): Improve {
  if (isSmall(stencil)) return directLevel(stencil);
  const spacings = positions.map((along) => (along.length > 3 ? along[1] - along[0] : Infinity));
  const steps = spacings.map((spacing) => (spacing <= ANISOTROPY * Math.min(...spacings) ? 2 : 1));
  const transfer = new Transfer(positions.map((along, axis) => axisTransfer(along, steps[axis])));
  const coarse = transfer.coarsen(stencil);
  const improveCoarse = levelOf(
    coarse,
    transfer.axes.map((axis) => axis.positions),
  );
  // A second visit is cheap only where the next level is much smaller.
  const visits = isSmall(coarse) || steps.includes(1) ? 1 : 2;

  const sweepIslands = islandSweep(stencil);
  const correction = new Float64Array(coarse.diagonal.length);
  const coarseRhs = new Float64Array(coarse.diagonal.length);
  const line = new Float64Array(stencil.shape[0]);
  return (u, rhs) => {
    relax(stencil, u, rhs, 0);
    sweepIslands(u, rhs, false);
    coarseRhs.fill(0);
    forEachLine(stencil.shape, (first, j, k) => {
      multiplyLine(stencil, u, first, line, 0);
      for (let i = 1; i < line.length - 1; i++) line[i] = rhs[first + i] - line[i];
      transfer.restrictLine(line, 0, j, k, coarseRhs);
    });
    correction.fill(0);
    for (let visit = 0; visit < visits; visit++) improveCoarse(correction, coarseRhs);
    transfer.prolong(correction, u);
    sweepIslands(u, rhs, true);
    relax(stencil, u, rhs, 1);
  };
}

function directLevel({ shape, links, diagonal }: Stencil): Improve {
  const nodes: number[] = [];
  forEachLine(shape, (first) => {
    for (let i = 1; i < shape[0] - 1; i++) nodes.push(first + i);
  });
  const unknowns = new Map(nodes.map((node, unknown) => [node, unknown]));
  const matrix = new BandedMatrix(nodes.length, (shape[0] - 2) * (shape[1] - 2));
  nodes.forEach((node, unknown) => {
    matrix.add(unknown, unknown, diagonal[node]);
    stridesOf({ shape }).forEach((stride, axis) => {
      const before = unknowns.get(node - stride);
      if (before !== undefined) matrix.add(unknown, before, -links[axis][node - stride]);
    });
  });
  matrix.factor();
  const values = new Float64Array(nodes.length);
  return (u, rhs) => {
    for (let i = 0; i < nodes.length; i++) values[i] = rhs[nodes[i]];
    matrix.solve(values);
    for (let i = 0; i < nodes.length; i++) u[nodes[i]] = values[i];
  };
}
