import { formatPoint, InputError } from "@jumpcut/geometry/internal";
import { elementAt } from "../functions/probes.ts";
import { cornersOf, type NodalFunction, shapesAt } from "../functions/trilinear.ts";
import { condense } from "../mesh/nodes.ts";
import { conditionOf } from "./laws.ts";
import { addSurfaces } from "./surface.ts";
import { type Grid, System } from "./system.ts";
import { addVolumes } from "./volume.ts";

/** The weak form, with what is nonlinear replaced by its tangent at `about`, and μ(u) frozen there. */
export function assemble(grid: Grid, about: NodalFunction): System {
  const system = new System(grid);
  const { mesh, atlas } = grid;
  addVolumes(system, about);
  addSurfaces(system, about);
  const loads = new Float64Array(8);
  for (const { key, at, strength } of mesh.geometry.model.sources) {
    const element = elementAt(atlas, mesh.geometry, at);
    if (element < 0) throw new InputError(`no material was found at ${formatPoint(at)}`, { key });
    shapesAt(atlas.local[0], atlas.local[1], atlas.local[2], loads);
    system.addLoad(
      element,
      loads.map((share) => share * strength),
    );
  }
  for (let conductor = mesh.count; conductor < mesh.cells.length; conductor++) {
    const condition = conditionOf(mesh.geometry, mesh.media[conductor]);
    if (condition?.kind === "total") system.addLoad(conductor, loads.fill(condition.total / 8));
  }
  return system;
}

const [CORNERS, OTHERS, FORCES] = [0, 1, 2].map(() => new Float64Array(8));

/** Hands `take` what the operator, applied to u, puts on the corners of each element, in parts. */
export function forEachForce(
  { grid, operator }: System,
  u: NodalFunction,
  take: (element: number, forces: Float64Array) => void,
): void {
  for (let element = 0; element < grid.mesh.cells.length; element++) {
    cornersOf(grid, u, element, CORNERS);
    operator.apply(element, CORNERS, FORCES);
    take(element, FORCES);
  }
  const { couplings, blocks } = operator;
  for (let at = 0; at < couplings.length; at += 3) {
    const block = 64 * couplings.data[at + 2];
    for (let side = 0; side < 2; side++) {
      cornersOf(grid, u, couplings.data[at + 1 - side], OTHERS);
      const [down, along] = side === 0 ? [8, 1] : [1, 8];
      for (let row = 0; row < 8; row++) {
        let sum = 0;
        for (let i = 0; i < 8; i++) sum += blocks.data[block + down * row + along * i] * OTHERS[i];
        FORCES[row] = sum;
      }
      take(couplings.data[at + side], FORCES);
    }
  }
}

/** load − operator · u, at the free nodes and the held ones. */
export function residualOf(system: System, u: NodalFunction, load = system.load): Float64Array {
  const { nodes } = system.grid;
  const { corners } = nodes;
  const residual = load.slice();
  forEachForce(system, u, (element, forces) => {
    for (let corner = 0; corner < 8; corner++)
      residual[corners[8 * element + corner]] -= forces[corner];
  });
  condense(nodes, residual);
  return residual;
}
