import { Workspace } from "@jumpcut/autodiff/internal";
import { byAxis } from "@jumpcut/geometry/internal";
import { latticeCover } from "../../grid/adapt/survey.ts";
import { Geometry } from "../../grid/cutting/geometry.ts";
import { assemble, forEachForce, residualOf } from "../../grid/form/assemble.ts";
import { heldFunction } from "../../grid/form/held.ts";
import type { System } from "../../grid/form/system.ts";
import { gather, type NodalFunction } from "../../grid/functions/space.ts";
import { addScaled } from "../../grid/lists.ts";
import { latticeOf } from "../../grid/mesh/frame.ts";
import { MIXED, type Octree } from "../../grid/mesh/octree.ts";
import { LinearSolver } from "../../grid/solver/linear.ts";
import { gridOf } from "../../grid/solver/solved.ts";
import { cornerValuesOf } from "./corners.ts";
import { modelOf } from "./model.ts";
import { contrastOf, type Scheme } from "./voxels.ts";

/** Up to this ratio of μ, one solve is enough. */
const MILD_CONTRAST = 1e3;

/** The grid method, with a trilinear element on each voxel. */
export const byElements: Scheme = async (voxels, axis, controls) => {
  const { reduction, threads, onCycle, keepsValues } = controls;
  const { shape, spacing, phases } = voxels;
  const model = modelOf(voxels, axis);
  const lattice = latticeOf(model, shape, reduction);
  // The later region's medium comes first.
  const fill = ({ level, index: { data } }: Octree, cell: number): number =>
    level.data[cell] < lattice.level
      ? MIXED
      : Number(
          phases[
            data[3 * cell] + shape[0] * (data[3 * cell + 1] + shape[1] * data[3 * cell + 2])
          ] === 0,
        );
  const geometry = new Geometry(model, lattice, 1, fill);
  const grid = gridOf(geometry, latticeCover(geometry));
  const u = heldFunction(grid);
  const system = assemble(grid, u);
  const workspace = new Workspace(threads);
  try {
    const solver = new LinearSolver(system, workspace);
    for (const own of reductionsFor(contrastOf(voxels), reduction)) {
      const iteration = { reduction: own, floor: 1e-14 * spacing[axis], onCycle };
      addScaled(u.values, 1, await solver.solve(residualOf(system, u), iteration));
    }
  } finally {
    workspace.release();
  }
  const volume = model.box.max.reduce((all, length) => all * (length || 1), 1);
  const ramp = (along: number): NodalFunction => ({
    values: new Float64Array(u.values.length),
    rises: byAxis((own) => (own === along ? model.box.max[own] : 0)),
  });
  const fluxes = [0, 1, 2].map((along) => {
    if (along === axis) return workOf(system, u, u) / volume;
    return voxels.isPeriodic && along < model.dimension
      ? workOf(system, u, ramp(along)) / volume
      : 0;
  });
  const values = keepsValues ? cornerValuesOf(voxels, grid, u) : undefined;
  return { fluxes, unknowns: u.values.length, values };
};

/**
 * The cycle hardly moves the level of a good conductor that lies in a poor one, so that error shows
 * only once the residual has fallen by the contrast. Rounding stops one run of conjugate gradients
 * before that, and so they start again from the true residual.
 */
function reductionsFor(contrast: number, reduction: number): number[] {
  const further = MILD_CONTRAST / contrast;
  return further < 1 ? [reduction, Math.max(further, reduction)] : [reduction];
}

/** ∫ μ∇u·∇v. */
function workOf(system: System, u: NodalFunction, v: NodalFunction): number {
  const corners = new Float64Array(8);
  let sum = 0;
  forEachForce(system, u, (element, forces) => {
    gather(system.grid, v, element, corners);
    for (let i = 0; i < 8; i++) sum += forces[i] * (corners[i] - corners[0]);
  });
  return sum;
}
