import { CENTROID, VOLUME } from "../cutting/moments.ts";
import { hatsAt } from "../functions/basis.ts";
import { Polynomials } from "../functions/polynomials.ts";
import { polynomialsOf, type Space } from "../functions/space.ts";
import type { Transfer } from "../functions/transfer.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { condense, hang } from "../mesh/nodes.ts";

/**
 * Richardson's extrapolation, for trilinear elements: adds to the fine polynomials `gain` times their
 * excess over the coarse ones, given as its mean on each fine element. Only the smooth part of an error
 * keeps its shape from one grid to the next, so the excess is first averaged onto the coarse nodes.
 */
export function extrapolate(
  fine: { readonly mesh: Mesh; readonly polynomials: Polynomials; readonly transfer: Transfer },
  coarse: Space,
  excess: Float32Array,
  gain: number,
): void {
  const { mesh, transfer } = fine;
  const { terms, width } = fine.polynomials;
  const { nodes } = coarse;
  const { level, levels } = mesh.cover.tree;
  const [sums, totals] = [0, 1].map(() => new Float64Array(nodes.count));
  const [place, shapes, polynomial] = [
    new Float64Array(3),
    new Float64Array(8),
    new Polynomials(width),
  ];
  for (let element = 0; element < mesh.count; element++) {
    const source = transfer.sources[element];
    if (source < 0) continue;
    const shape = mesh.shapeAt[element];
    for (let axis = 0; axis < 3; axis++) {
      const local = transfer.placeOf(element, axis, mesh.shapes[shape + CENTROID + axis]);
      place[axis] = Math.min(Math.max(local, 0), 1);
    }
    hatsAt(place[0], place[1], place[2], shapes);
    const volume = mesh.shapes[shape + VOLUME] * levels.volumes[level.data[mesh.cells[element]]];
    for (let corner = 0; corner < 8; corner++) {
      const node = nodes.corners[8 * source + corner];
      sums[node] += volume * shapes[corner] * excess[element];
      totals[node] += volume * shapes[corner];
    }
  }
  condense(nodes, sums);
  condense(nodes, totals);
  for (let node = 0; node < nodes.independent; node++) {
    // A held node is right on both grids.
    sums[node] = node < nodes.free && totals[node] > 0 ? (gain * sums[node]) / totals[node] : 0;
  }
  hang(nodes, sums);
  const smooth = polynomialsOf(coarse, { values: sums, rises: [] });
  for (let element = 0; element < mesh.count; element++) {
    transfer.read(smooth, element, polynomial);
    for (let term = 0; term < 8; term++) terms[width * element + term] += polynomial.terms[term];
  }
}
