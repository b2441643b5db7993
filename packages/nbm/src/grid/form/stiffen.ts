import { VOLUME } from "../cutting/moments.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { System } from "./system.ts";

/** A piece with this share of its cell is bulk, and those within so many links of it are its rim. */
const BULK = { share: 0.5, links: 2 };
/** As shares of a bend's entry on the diagonal. */
const STIFFNESS = { rim: 3e-2, rounding: 1e-14 };

/**
 * On a small piece of a cell the cubic functions are nearly dependent, which slows multigrid. At the rim
 * of a bulk their bends are tied to a guess's, which costs no accuracy once that is near the solution.
 * A thin layer needs its own bends, for the parabola across it.
 */
export function stiffenRims(system: System): void {
  const isRim = nearBulk(system.grid.mesh);
  stiffen(system, (element) => STIFFNESS.rim * isRim[element]);
}

/** Keeps the bends of a thin layer above the rounding of its penalties. */
export function stiffenAgainstRounding(system: System): void {
  stiffen(system, () => STIFFNESS.rounding);
}

/** Adds the load that makes those stiffnesses pull towards a guess, and not towards 0. */
export function addTies({ ties }: System, guess: Float64Array, load: Float64Array): void {
  for (let dof = 0; dof < ties.length; dof++) load[dof] += ties[dof] * guess[dof];
}

function stiffen(
  { grid: { mesh, dofs }, operator, ties }: System,
  shareOf: (element: number) => number,
): void {
  for (let element = 0; element < mesh.count; element++) {
    if (mesh.shapeAt[element] === 0) continue;
    const block = operator.own(element);
    for (let own = 8; own < dofs.size; own++) {
      const entry = block + (dofs.size + 1) * own;
      const dof = dofs.corners[dofs.size * element + own];
      const stiffness = shareOf(element) * Math.abs(operator.blocks.data[entry]);
      operator.blocks.data[entry] += stiffness;
      ties[dof] += stiffness;
    }
  }
}

function nearBulk({ count, links, shapes, shapeAt }: Mesh): Uint8Array {
  let isNear = new Uint8Array(count).map((_, i) =>
    Number(shapes[shapeAt[i] + VOLUME] > BULK.share),
  );
  for (let step = 0; step < BULK.links; step++) {
    const wider = isNear.slice();
    for (let at = 0; at < links.length; at++) wider[links[at]] |= isNear[links[at ^ 1]];
    isNear = wider;
  }
  return isNear;
}
