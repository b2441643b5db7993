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
import { type Condition, constantDatum, type Datum, type Model } from "../../problem/model.ts";
import type { Scheme, Voxels } from "./voxels.ts";

/** The grid method, with a trilinear element on each voxel. */
export const byElements: Scheme = async (voxels, axis, { reduction, threads, onCycle }) => {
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
    addScaled(
      u.values,
      1,
      await solver.solve(residualOf(system, u), {
        reduction,
        floor: 1e-14 * spacing[axis],
        onCycle,
      }),
    );
  } finally {
    workspace.release();
  }
  const volume = model.box.max.reduce((all, length) => all * (length || 1), 1);
  const ramp = (along: number): NodalFunction => ({
    values: new Float64Array(u.values.length),
    rises: byAxis((own) => (own === along ? model.box.max[own] : 0)),
  });
  return [0, 1, 2].map((along) => {
    if (along === axis) return workOf(system, u, u) / volume;
    return voxels.isPeriodic && along < model.dimension
      ? workOf(system, u, ramp(along)) / volume
      : 0;
  });
};

/** One material, so that u is continuous from label to label. */
function modelOf({ shape, spacing, phases, mu, isPeriodic }: Voxels, axis: number): Model {
  const dimension = shape[2] > 1 ? 3 : 2;
  const max = byAxis((own) => (own < dimension ? shape[own] * spacing[own] : 0));
  const values: Datum["values"] = ({ points }) => {
    const found = new Float64Array(points.length / 3);
    for (let i = 0; i < found.length; i++) {
      let at = 0;
      for (let own = 2; own >= 0; own--)
        at = at * shape[own] + Math.floor(points[3 * i + own] / spacing[own]);
      found[i] = mu[phases[at]];
    }
    return found;
  };
  const zero = constantDatum("image", 0);
  const walls = Array.from({ length: 2 * dimension }, (_, wall): Condition => {
    const rise = wall >> 1 === axis ? max[axis] : 0;
    if (isPeriodic) return { kind: "periodic", offset: rise };
    return rise > 0
      ? { kind: "value", value: constantDatum("image", (wall & 1) * rise) }
      : { kind: "insulated" };
  });
  const named = { key: "image", body: true };
  return {
    ...{ box: { min: [0, 0, 0], max }, dimension, axisymmetric: false, walls },
    regions: [
      { ...named, name: "", surface: { kind: "insulated" } },
      {
        ...named,
        name: "image",
        zones: [{ condition: true, mu: { key: "image", values }, k: zero, f: zero }],
      },
    ],
    ...{ contacts: [], sources: [], outputs: [] },
  };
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
