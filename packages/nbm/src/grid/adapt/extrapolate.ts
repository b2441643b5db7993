import { CENTROID, VOLUME } from "../cutting/moments.ts";
import { TERMS } from "../functions/polynomials.ts";
import { trilinearTerms } from "../functions/recover.ts";
import type { Transfer } from "../functions/transfer.ts";
import { type Space, shapesAt } from "../functions/trilinear.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { condense, hang } from "../mesh/nodes.ts";

/**
 * Richardson's extrapolation: adds to the fine polynomials `gain` times their excess over the coarse
 * ones, given as its mean on each fine element. Only the smooth part of an error keeps its shape
 * from one grid to the next, so the excess is first averaged onto the coarse nodes.
 */
export function extrapolate(
  fine: { readonly mesh: Mesh; readonly terms: Float64Array; readonly transfer: Transfer },
  coarse: Space,
  excess: Float32Array,
  gain: number,
): void {
  const { mesh, terms, transfer } = fine;
  const { nodes } = coarse;
  const { level, levels } = mesh.cover.tree;
  const [sums, totals] = [0, 1].map(() => new Float64Array(nodes.count));
  const [place, shapes, polynomial] = [3, 8, TERMS].map((length) => new Float64Array(length));
  for (let element = 0; element < mesh.count; element++) {
    const source = transfer.sources[element];
    if (source < 0) continue;
    const shape = mesh.shapeAt[element];
    for (let axis = 0; axis < 3; axis++) {
      const local = transfer.placeOf(element, axis, mesh.shapes[shape + CENTROID + axis]);
      place[axis] = Math.min(Math.max(local, 0), 1);
    }
    shapesAt(place[0], place[1], place[2], shapes);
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
  const smooth = trilinearTerms(coarse, { values: sums, rises: [] });
  for (let element = 0; element < mesh.count; element++) {
    transfer.read(smooth, element, polynomial);
    for (let term = 0; term < 8; term++) terms[TERMS * element + term] += polynomial[term];
  }
}
