import { formatPoint, InputError } from "@jumpcut/geometry/internal";
import { mediumAt } from "../functions/probes.ts";
import { gather, type NodalFunction, rampAt } from "../functions/space.ts";
import type { Guess } from "../functions/transfer.ts";
import { condense } from "../mesh/nodes.ts";
import type { Invariants } from "./invariants.ts";
import { conditionOf } from "./laws.ts";
import { addTies, stiffenAgainstRounding, stiffenRims } from "./stiffen.ts";
import { addSurfaces } from "./surface.ts";
import { type Grid, System } from "./system.ts";
import { addVolumes } from "./volume.ts";

/**
 * The weak form, with what is nonlinear replaced by its tangent at `about`, and μ(u) frozen there.
 * With a guess at u, it also makes up for the flatness of the facets.
 */
export function assemble(
  grid: Grid,
  about: NodalFunction,
  guess?: Guess,
  kept?: Invariants,
): System {
  const system = new System(grid);
  const { mesh, atlas, basis } = grid;
  addVolumes(system, about);
  if (basis.order === 3) stiffenRims(system);
  addSurfaces(system, about, guess, kept);
  if (basis.order === 3) stiffenAgainstRounding(system);
  if (guess) addTies(system, guess.values, system.load);
  const addPoint = (element: number, local: Float64Array, strength: number): void => {
    basis.loads.start("sum").add(local, 0, 1, 0, 0, 0, strength);
    system.addLoad(element, basis.loads.finish());
  };
  for (const { key, at, strength } of mesh.geometry.model.sources) {
    const element = atlas.locate(...at, mediumAt(mesh.geometry, at));
    if (element < 0) throw new InputError(`no material was found at ${formatPoint(at)}`, { key });
    addPoint(element, atlas.local, strength);
  }
  for (let conductor = mesh.count; conductor < mesh.cells.length; conductor++) {
    const condition = conditionOf(mesh.geometry, mesh.media[conductor]);
    if (condition?.kind === "total") addPoint(conductor, new Float64Array(3), condition.total);
  }
  return system;
}

const [DOFS, FORCES] = [new Float64Array(32), new Float64Array(32)];

/** Hands `take` what the operator, applied to u, puts on the dofs of each element, in parts. */
export function forEachForce(
  { grid, operator }: System,
  u: NodalFunction,
  take: (element: number, forces: Float64Array) => void,
): void {
  for (let element = 0; element < grid.mesh.cells.length; element++) {
    gather(grid, u, element, DOFS);
    if (isZero(DOFS, operator.size)) continue;
    operator.apply(element, DOFS, FORCES);
    take(element, FORCES);
  }
  const { couplings } = operator;
  for (let at = 0; at < couplings.length; at += 3) {
    for (let side = 0; side < 2; side++) {
      gather(grid, u, couplings.data[at + 1 - side], DOFS);
      if (isZero(DOFS, operator.size)) continue;
      operator.multiply(couplings.data[at + 2], side === 1, DOFS, FORCES);
      take(couplings.data[at + side], FORCES);
    }
  }
}

function isZero(values: Float64Array, count: number): boolean {
  for (let i = 0; i < count; i++) if (values[i] !== 0) return false;
  return true;
}

/** load − operator · u, at the free dofs and the held ones. */
export function residualOf(system: System, u: NodalFunction, load = system.load): Float64Array {
  const { dofs } = system.grid;
  const { corners, size } = dofs;
  const residual = load.slice();
  forEachForce(system, u, (element, forces) => {
    for (let i = 0; i < size; i++) residual[corners[size * element + i]] -= forces[i];
  });
  condense(dofs, residual);
  return residual;
}

/** The same, for the ramp of a periodic axis. */
export function rampResidualOf(
  system: System,
  u: NodalFunction,
  axis: number,
  load = system.rampLoads[axis],
): number {
  const { mesh } = system.grid;
  let residual = load;
  forEachForce(system, u, (element, forces) => {
    for (let corner = 0; corner < 8; corner++)
      residual -= forces[corner] * rampAt(mesh, element, corner, axis);
  });
  return residual;
}
